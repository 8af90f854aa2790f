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

export const oneRegressor: Regression = {
  products({ paths, squashed: [xs], value, deflator, paidSoFar, hedge, totals, hedges, typical }) {
    // Named sums, unlike an array's entries, need no checks of bounds.
    let [w0, w1, w2, w3, w4, w5, w6, w7, w8, w9, w10] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let [v0, v1, v2, v3, v4, v5, y0, y1, y2, y3, y4, y5] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let [g0, g1, g2, g3, g4, g5, g6] = [0, 0, 0, 0, 0, 0, 0];
    let [vv, yv, gv0, gv1, gy0, gy1, gg0, gg1, gg2] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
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
      w0 += p0;
      w1 += p1;
      w2 += p2;
      w3 += p3;
      w4 += p4;
      w5 += p5;
      w6 += p1 * x5;
      w7 += p2 * x5;
      w8 += p3 * x5;
      w9 += p4 * x5;
      w10 += p5 * x5;
      v0 += p0 * v;
      v1 += p1 * v;
      v2 += p2 * v;
      v3 += p3 * v;
      v4 += p4 * v;
      v5 += p5 * v;
      y0 += p0 * y;
      y1 += p1 * y;
      y2 += p2 * y;
      y3 += p3 * y;
      y4 += p4 * y;
      y5 += p5 * y;
      g0 += p0 * g;
      g1 += p1 * g;
      g2 += p2 * g;
      g3 += p3 * g;
      g4 += p4 * g;
      g5 += p5 * g;
      g6 += p1 * x5 * g;
      vv += p0 * v * v;
      yv += p0 * v * y;
      gv0 += p0 * g * v;
      gv1 += p1 * g * v;
      gy0 += p0 * g * y;
      gy1 += p1 * g * y;
      gg0 += p0 * g * g;
      gg1 += p1 * g * g;
      gg2 += p2 * g * g;
    }
    const sums: Record<string, number[]> = {
      '': [w0, w1, w2, w3, w4, w5, w6, w7, w8, w9, w10],
      v: [v0, v1, v2, v3, v4, v5],
      y: [y0, y1, y2, y3, y4, y5],
      g: [g0, g1, g2, g3, g4, g5, g6],
      vv: [vv],
      yv: [yv],
      gv: [gv0, gv1],
      gy: [gy0, gy1],
      gg: [gg0, gg1, gg2],
    };
    return (i, j) => sums[FIGURES[i][0] + FIGURES[j][0]][FIGURES[i][1] + FIGURES[j][1]];
  },

  evaluate({ paths, squashed: [xs] }, [c0, c1, c2, c3, c4, c5], into) {
    for (let k = 0; k < paths.length; k++) {
      const x = xs[k];
      into[k] = c0 + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * c5))));
    }
  },
};
