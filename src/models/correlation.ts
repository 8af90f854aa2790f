import { type Expr, known, ONE, ZERO } from '../formula/expression.js';
import { invalid } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import { range } from './model.js';

export type Matrix = number[][];

/** Correlations typed to a few decimals can leave a singular matrix this far below zero. */
const ROUNDING = 1e-9;

/**
 * L with L Lᵀ = the positive semidefinite matrix, row i holding i + 1 entries. A vanishing pivot gives a zero column.
 * There is no pivoting, so that a small change in the matrix makes a small change in each path.
 */
export function cholesky(matrix: Matrix): Matrix {
  const factor: Matrix = [];
  for (const [i, row] of matrix.entries()) {
    factor.push([]);
    for (let j = 0; j <= i; j++) {
      let rest = row[j];
      for (let k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
      if (j < i) factor[i].push(factor[j][j] > 0 ? rest / factor[j][j] : 0);
      else factor[i].push(rest > 1e-13 * row[i] ? Math.sqrt(rest) : 0);
    }
  }
  return factor;
}

const shifted = (matrix: Matrix, by: number): Matrix =>
  matrix.map((row, i) => row.map((x, j) => (i === j ? x + by : x)));

const firstFailure = (matrix: Matrix, shift: number): number =>
  cholesky(shifted(matrix, shift)).findIndex((row, i) => !(row[i] > 0));

function smallestEigenvalue(matrix: Matrix): number {
  let [low, high] = [0, matrix.length];
  for (let i = 0; i < 50; i++) {
    const middle = (low + high) / 2;
    if (firstFailure(matrix, middle) < 0) high = middle;
    else low = middle;
  }
  return -high;
}

/** Checks a correlation matrix between the named things, and factors it. None means independence. */
export function correlationFactor(matrix: Matrix | undefined, names: readonly string[], path: string): Matrix {
  const size = names.length;
  if (!matrix) return range(size).map((i) => range(i + 1).map((j) => Number(i === j)));
  if (matrix.length !== size) throw invalid(path, `must have ${size} rows, not ${matrix.length}`);
  matrix.forEach((row, i) => {
    if (row.length !== size) throw invalid(`${path}.${i}`, `must have ${size} entries, not ${row.length}`);
    if (Math.abs(row[i] - 1) > ROUNDING) throw invalid(`${path}.${i}.${i}`, `must be 1, not ${row[i]}`);
    const j = row.findIndex((value, column) => column < i && Math.abs(value - matrix[column][i]) > ROUNDING);
    if (j >= 0) throw invalid(`${path}.${i}.${j}`, `is ${row[j]}, but its mirror image is ${matrix[j][i]}`);
  });
  const failed = firstFailure(matrix, ROUNDING);
  if (failed >= 0) {
    const eigenvalue = rounded(smallestEigenvalue(matrix));
    const suspects = names.slice(0, failed + 1).join(', ');
    throw invalid(
      path,
      `not positive semidefinite (smallest eigenvalue ${eigenvalue}); check the pairs among ${suspects}`,
    );
  }
  // Rows of unit length: beside a vanishing pivot, rounding could otherwise change a variance.
  const factor = cholesky(matrix);
  const isTrue = factor.every((row) => Math.abs(Math.hypot(...row) - 1) < ROUNDING);
  return (isTrue ? factor : cholesky(shifted(matrix, ROUNDING))).map((row) => row.map((x) => x / Math.hypot(...row)));
}

/** The factor as expressions. Without a matrix they are literal, and so cost the kernel nothing. */
export function factorExpressions(matrix: Matrix | undefined, names: readonly string[], path: string): Expr[][] {
  return correlationFactor(matrix, names, path).map((row, i) =>
    row.map((value, j) => (matrix && i > 0 ? known(value) : i === j ? ONE : ZERO)),
  );
}
