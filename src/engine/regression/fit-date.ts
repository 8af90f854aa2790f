// One step of the backward regression: a date's exercise rule, from the training paths.
import { range } from '../../models/model.js';
import { basis, type ExerciseRule, type ExerciseSite, type Figures, NEVER } from '../../products/exercise-rule.js';
import { leastSquares } from '../least-squares.js';
import { anyBasis } from './any-basis.js';
import { exercise, type Induction, squash } from './induction.js';
import { oneRegressor } from './one-regressor.js';

const PATHS_A_COEFFICIENT = 8;
/** Keeps nearly collinear terms from taking huge opposite coefficients, which f32 or a bump would turn into noise. */
const RIDGE = 3e-5;

function standardise(values: Float32Array, paths: Int32Array): { centre: number; scale: number } {
  const origin = values[paths[0]] ?? 0;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < paths.length; i++) {
    const gap = values[paths[i]] - origin;
    sum += gap;
    squares += gap * gap;
  }
  const count = paths.length || 1;
  const [centre, deviation] = [origin + sum / count, Math.sqrt(squares / count - (sum / count) ** 2)];
  // A figure that varies by rounding alone counts as constant.
  return { centre, scale: deviation > 1e-6 * Math.abs(centre) ? 1 / deviation : 0 };
}

/** The paths whose value is above `least`. */
function candidatesOf(value: Float32Array, deflator: Float32Array, least: number, paths: Int32Array): Int32Array {
  let count = 0;
  for (let path = 0; path < value.length; path++) {
    paths[count] = path;
    if (deflator[path] > 0) count += Number(value[path] > least);
  }
  return paths.subarray(0, count);
}

/** Keeps, in place, the paths on which sign · (share · value − fitted) is positive. */
function narrow(paths: Int32Array, value: Float32Array, share: number, fitted: Float64Array, sign: number): Int32Array {
  let count = 0;
  for (let k = 0; k < paths.length; k++) {
    const path = paths[k];
    paths[count] = path;
    count += Number(sign * (share * value[path] - fitted[k]) > 0);
  }
  return paths.subarray(0, count);
}

/** Fits one date's rule, and applies it. */
export function fitDate(
  site: ExerciseSite,
  figures: Figures<Float32Array>,
  induction: Induction,
  offer: number,
): ExerciseRule {
  const { value, regressors, paidSoFar = induction.zeros, hedge = induction.zeros } = figures;
  const sample = { ...figures, paidSoFar, hedge };
  const paths = candidatesOf(value, figures.deflator, site.needsPositiveValue ? 0 : -Infinity, induction.candidates);
  const offered = standardise(value, paths);
  const standards = regressors.map((values) => (values === value ? offered : standardise(values, paths)));
  const rule: ExerciseRule = {
    centres: standards.map(({ centre }) => centre),
    scales: standards.map(({ scale }) => scale),
    coefficients: undefined,
    probability: 0,
  };
  const size = basis(regressors.length).length + 1;
  if (site.isFinal) induction.hedges.set(hedge);
  if (site.isFinal) exercise(induction, sample, paths, offer);
  if (site.isFinal || paths.length < PATHS_A_COEFFICIENT * size) return rule;

  const squashed = regressors.map((values, r) => {
    induction.squashed[r] ??= new Float64Array(value.length);
    squash(induction.squashed[r], values, rule.centres[r], rule.scales[r], paths);
    return induction.squashed[r];
  });
  const typical = 2 * (Math.abs(offered.centre) + (offered.scale && 1 / offered.scale)) || 1;
  const problem = { ...sample, totals: induction.totals, hedges: induction.hedges, paths, squashed, typical };
  const regression = regressors.length === 1 ? oneRegressor : anyBasis;
  const count = size + (figures.hedge ? 3 : 1);
  const product = regression.products(problem, count);
  const sumOf = (i: number, j: number): number => product(Math.max(i, j), Math.min(i, j));
  const unknowns = range(count).filter((i) => i !== size);
  const gram = unknowns.map((i) => unknowns.map((j) => sumOf(i, j) * (i === j && i > 0 ? 1 + RIDGE : 1)));
  const coefficients = leastSquares(
    gram,
    unknowns.map((j) => sumOf(size, j)),
    0,
  ).slice(0, size);

  const sign = site.by === 'holder' ? 1 : -1;
  if (offered.scale === 0 && standards.every(({ scale }) => scale === 0)) {
    // All paths are alike, as today. The decision is kept as it is, or a bump would flip it on all of them at once.
    if (sign * (offered.centre * (1 - coefficients[size - 1]) - coefficients[0]) <= 0) return rule;
    exercise(induction, sample, paths, offer);
    return { ...rule, coefficients: coefficients.map((_, i) => (i === 0 ? -sign * NEVER : 0)) };
  }
  regression.evaluate(problem, coefficients, induction.fitted);
  exercise(induction, sample, narrow(paths, value, 1 - coefficients[size - 1], induction.fitted, sign), offer);
  return { ...rule, coefficients };
}
