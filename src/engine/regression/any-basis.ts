// The regression for any number of regressors, on a design matrix that is built for a stretch of paths at a time.
// One small array stays in cache, and `| 0` on its indexes spares a JavaScript engine its checks for overflow.
import { type BasisTerm, basis } from '../../products/exercise-rule.js';
import type { Problem, Regression } from './induction.js';

const STRETCH = 256;
/** Rows a power of two apart would compete for the same lines of the cache. */
const ROW = STRETCH + 8;

function multiplyRows(design: Float64Array, into: number, a: number, b: number, count: number): void {
  const [target, left, right] = [into * ROW, a * ROW, b * ROW];
  for (let k = 0; k < count; k++) design[(target + k) | 0] = design[(left + k) | 0] * design[(right + k) | 0];
}

/** Puts each path's weight in row 0, and from row `first` on, its weighted values of exercise, going on and hedging. */
function fillValues(design: Float64Array, problem: Problem, paths: Int32Array, first: number): void {
  const { value, deflator, paidSoFar, hedge, totals, hedges, typical } = problem;
  const [offered, goingOn, gain] = [first * ROW, (first + 1) * ROW, (first + 2) * ROW];
  for (let k = 0; k < paths.length; k++) {
    const path = paths[k];
    const weight = typical / (typical + Math.abs(value[path]));
    const perDeflator = weight / deflator[path];
    design[k] = weight;
    design[(offered + k) | 0] = weight * value[path];
    design[(goingOn + k) | 0] = perDeflator * (totals[path] - paidSoFar[path]);
    design[(gain + k) | 0] = perDeflator * (hedges[path] - hedge[path]);
  }
}

/** Puts a stretch of the regressors in the rows from `first` on, and row 0 times each term in that term's row. */
function fillBasis(
  design: Float64Array,
  terms: BasisTerm[],
  regressors: Float64Array[],
  from: number,
  count: number,
  first: number,
): void {
  for (const [r, values] of regressors.entries()) design.set(values.subarray(from, from + count), (first + r) * ROW);
  for (let i = 1; i < terms.length; i++) multiplyRows(design, i, terms[i].parent, first + terms[i].regressor, count);
}

// Three rows against three, which takes six loads for nine products.
function addNine(design: Float64Array, sums: Float64Array, side: number, i: number, j: number, count: number): void {
  const [left, right, second, third] = [i * ROW, j * ROW, ROW, 2 * ROW];
  let ax = 0;
  let ay = 0;
  let az = 0;
  let bx = 0;
  let by = 0;
  let bz = 0;
  let cx = 0;
  let cy = 0;
  let cz = 0;
  for (let k = 0; k < count; k++) {
    const p = (left + k) | 0;
    const q = (right + k) | 0;
    const a = design[p];
    const b = design[(p + second) | 0];
    const c = design[(p + third) | 0];
    const x = design[q];
    const y = design[(q + second) | 0];
    const z = design[(q + third) | 0];
    ax += a * x;
    ay += a * y;
    az += a * z;
    bx += b * x;
    by += b * y;
    bz += b * z;
    cx += c * x;
    cy += c * y;
    cz += c * z;
  }
  addThree(sums, i * side + j, ax, ay, az);
  addThree(sums, (i + 1) * side + j, bx, by, bz);
  addThree(sums, (i + 2) * side + j, cx, cy, cz);
}

function addThree(sums: Float64Array, at: number, x: number, y: number, z: number): void {
  sums[at] += x;
  sums[at + 1] += y;
  sums[at + 2] += z;
}

function addMultiple(
  into: Float64Array,
  from: number,
  count: number,
  multiple: number,
  design: Float64Array,
  row: number,
): void {
  const start = row * ROW;
  for (let k = 0; k < count; k++) into[(from + k) | 0] += multiple * design[(start + k) | 0];
}

export const anyBasis: Regression = {
  products(problem, figures) {
    const { paths, squashed } = problem;
    const terms = basis(squashed.length);
    const [side, gain] = [3 * Math.ceil(figures / 3), terms.length + 2];
    const design = new Float64Array(ROW * (gain + 4 + squashed.length));
    const sums = new Float64Array(side * side);
    for (let from = 0; from < paths.length; from += STRETCH) {
      const count = Math.min(STRETCH, paths.length - from);
      fillValues(design, problem, paths.subarray(from, from + count), terms.length);
      fillBasis(design, terms, squashed, from, count, gain + 2);
      multiplyRows(design, gain + 1, gain, gain + 2, count);
      for (let i = 0; i < side; i += 3) for (let j = 0; j <= i; j += 3) addNine(design, sums, side, i, j, count);
    }
    return (i, j) => sums[i * side + j];
  },

  evaluate({ paths, squashed }, coefficients, into) {
    const terms = basis(squashed.length);
    const design = new Float64Array(ROW * (terms.length + squashed.length)).fill(1, 0, STRETCH);
    into.fill(0);
    for (let from = 0; from < paths.length; from += STRETCH) {
      const count = Math.min(STRETCH, paths.length - from);
      fillBasis(design, terms, squashed, from, count, terms.length);
      for (let i = 0; i < terms.length; i++) addMultiple(into, from, count, coefficients[i], design, i);
    }
  },
};
