import { type Expr, isConstant, known, type Spline } from './expression.js';
import { combine, tabulate } from './numbers.js';

/** The value of the piecewise cubic whose cells start at `first`. */
export function splineValue(coefficients: Float64Array, first: number, cells: number, position: number): number {
  const inside = Math.min(Math.max(position, 0), cells);
  const cell = Math.min(Math.floor(inside), cells - 1);
  const [u, at] = [inside - cell, 4 * (first + cell)];
  return coefficients[at] + u * (coefficients[at + 1] + u * (coefficients[at + 2] + u * coefficients[at + 3]));
}

/**
 * Interpolates values at positions 0, 1, 2, ...: one row of them for each time that the routine runs, or one for all.
 * Each cell takes the cubic through its four nearest values, or the straight line through its own two.
 */
export function spline(rows: readonly Float64Array[], position: Expr, shape: 'cubic' | 'linear'): Expr {
  const cells = (rows[0]?.length ?? 2) - 1;
  const coefficients = new Float64Array(4 * cells * rows.length);
  rows.forEach((values, row) => {
    for (let i = 0; i < cells; i++) {
      const [b, c, at] = [values[i], values[i + 1], 4 * (row * cells + i)];
      const isLine = shape === 'linear' || i === 0 || i === cells - 1;
      const [a, d] = isLine ? [2 * b - c, 2 * c - b] : [values[i - 1], values[i + 2]];
      coefficients[at] = b;
      coefficients[at + 1] = c - a / 3 - b / 2 - d / 6;
      coefficients[at + 2] = (a + c) / 2 - b;
      coefficients[at + 3] = (d - a) / 6 + (b - c) / 2;
    }
  });
  const first = known(rows.length === 1 ? 0 : tabulate(rows.length, (row) => row * cells));
  if (!isConstant(position)) return { kind: 'spline', position, first, cells, coefficients };
  return known(combine((start, at) => splineValue(coefficients, start, cells, at), [first.value, position.value]));
}

/** The derivative with respect to the position. */
export function splineSlope(original: Spline): Spline {
  const { coefficients } = original;
  return {
    ...original,
    coefficients: coefficients.map((_, i) => (i % 4 === 3 ? 0 : ((i % 4) + 1) * coefficients[i + 1])),
  };
}
