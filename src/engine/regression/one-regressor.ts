// The regression for one regressor x, several times faster. Its basis is 1 to x⁵, so every product that it needs is a
// power of x times two of 1, v (exercise), y (going on) and g (the hedging gain), and one pass sums them all.
import type { Regression } from './induction.js';

/** Each figure as a factor and a power of x. */
const FIGURES = [
  ...[0, 1, 2, 3, 4, 5].map((power) => ['', power] as const),
  ...([
    ['v', 0],
    ['y', 0],
    ['g', 0],
    ['g', 1],
  ] as const),
];

/** Where the sums for two factors start; each next one has one more power of x. */
const FIRST: Record<string, number> = { '': 0, v: 11, y: 17, g: 23, vv: 30, yv: 31, gv: 32, gy: 34, gg: 36, yy: 39 };

export const oneRegressor: Regression = {
  products({ paths, squashed: [xs], value, deflator, paidSoFar, hedge, totals, hedges, typical }) {
    const sums = new Float64Array(40);
    for (let k = 0; k < paths.length; k++) {
      const path = paths[k];
      const x = xs[k];
      const v = value[path];
      const perDeflator = 1 / deflator[path];
      const y = perDeflator * (totals[path] - paidSoFar[path]);
      const g = perDeflator * (hedges[path] - hedge[path]);
      const weight = typical / (typical + Math.abs(v));
      const p0 = weight * weight;
      const p1 = p0 * x;
      const p2 = p1 * x;
      const p3 = p2 * x;
      const p4 = p3 * x;
      const p5 = p4 * x;
      const x5 = x * x * (x * x) * x;
      sums[0] += p0;
      sums[1] += p1;
      sums[2] += p2;
      sums[3] += p3;
      sums[4] += p4;
      sums[5] += p5;
      sums[6] += p1 * x5;
      sums[7] += p2 * x5;
      sums[8] += p3 * x5;
      sums[9] += p4 * x5;
      sums[10] += p5 * x5;
      sums[11] += p0 * v;
      sums[12] += p1 * v;
      sums[13] += p2 * v;
      sums[14] += p3 * v;
      sums[15] += p4 * v;
      sums[16] += p5 * v;
      sums[17] += p0 * y;
      sums[18] += p1 * y;
      sums[19] += p2 * y;
      sums[20] += p3 * y;
      sums[21] += p4 * y;
      sums[22] += p5 * y;
      sums[23] += p0 * g;
      sums[24] += p1 * g;
      sums[25] += p2 * g;
      sums[26] += p3 * g;
      sums[27] += p4 * g;
      sums[28] += p5 * g;
      sums[29] += p1 * x5 * g;
      sums[30] += p0 * v * v;
      sums[31] += p0 * v * y;
      sums[32] += p0 * g * v;
      sums[33] += p1 * g * v;
      sums[34] += p0 * g * y;
      sums[35] += p1 * g * y;
      sums[36] += p0 * g * g;
      sums[37] += p1 * g * g;
      sums[38] += p2 * g * g;
      sums[39] += p0 * y * y;
    }
    return (i, j) => sums[FIRST[FIGURES[i][0] + FIGURES[j][0]] + FIGURES[i][1] + FIGURES[j][1]];
  },

  evaluate({ paths, squashed: [xs] }, [c0, c1, c2, c3, c4, c5], into) {
    for (let k = 0; k < paths.length; k++) {
      const x = xs[k];
      into[k] = c0 + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * c5))));
    }
  },
};
