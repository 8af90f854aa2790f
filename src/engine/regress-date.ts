// One step of the backward regression: a date's exercise rule, from the training paths.
import { range } from '../models/model.js';
import { type BasisTerm, basis, type ExerciseRule, type ExerciseSite } from '../products/exercise-rule.js';
import { dot, leastSquares } from './least-squares.js';

const PATHS_A_COEFFICIENT = 8;
/** Nearer collinearity than this needs coefficients so large that f32 would cancel them into noise. */
const COLLINEAR = 1e-7;

/** One date's training figures, a value for each path. */
interface Sample {
  value: Float32Array;
  deflator: Float32Array;
  paidSoFar: Float32Array;
  regressors: Float32Array[];
}

/** The state of the backward pass, a figure for each path. */
interface Induction {
  /** Today's value, given exercise on the dates done so far. */
  totals: Float64Array;
  /** The earliest of those offers that the path takes. */
  taken: Int32Array;
  /** Working space, for a stretch of paths at a time. */
  design: Float64Array[];
}

/** Rows of the design matrix are built for this many paths at once, which keeps the loops tight and in cache. */
const STRETCH = 512;

function standardise(values: Float32Array, paths: Int32Array): [centre: number, scale: number] {
  const origin = values[paths[0]] ?? 0;
  let [sum, squares] = [0, 0];
  for (let i = 0; i < paths.length; i++) {
    const gap = values[paths[i]] - origin;
    sum += gap;
    squares += gap * gap;
  }
  const count = paths.length || 1;
  const [centre, deviation] = [origin + sum / count, Math.sqrt(squares / count - (sum / count) ** 2)];
  // A regressor that varies by rounding alone is left out.
  return [centre, deviation > 1e-6 * Math.abs(centre) ? 1 / deviation : 0];
}

function candidatesOf({ needsPositiveValue }: ExerciseSite, { value, deflator }: Sample): Int32Array {
  const paths = new Int32Array(value.length + 1);
  const least = needsPositiveValue ? 0 : -Infinity;
  let count = 0;
  for (let path = 0; path < value.length; path++) {
    paths[count] = path;
    count += Number(deflator[path] > 0) & Number(value[path] > least);
  }
  return paths.subarray(0, count);
}

/** The basis, the value of exercise, and the value of going on, for some paths. */
function fillDesign(
  { design, totals }: Induction,
  sample: Sample,
  { centres, scales }: ExerciseRule,
  terms: BasisTerm[],
  paths: Int32Array,
): void {
  const { value, deflator, paidSoFar, regressors } = sample;
  const count = paths.length;
  design[0].fill(1);
  for (let term = 1; term < terms.length; term++) {
    const { parent, regressor } = terms[term];
    const [into, from, factor] = [design[term], design[parent], design[regressor + 1]];
    const [values, centre, scale] = [regressors[regressor], centres[regressor], scales[regressor]];
    if (parent === 0) for (let k = 0; k < count; k++) into[k] = (values[paths[k]] - centre) * scale;
    else for (let k = 0; k < count; k++) into[k] = from[k] * factor[k];
  }
  const [offered, goingOn] = design.slice(terms.length);
  for (let k = 0; k < count; k++) {
    const path = paths[k];
    offered[k] = value[path];
    goingOn[k] = (totals[path] - paidSoFar[path]) / deflator[path];
  }
}

/** For each pair j ≤ i of the design's rows, the first pair with the same product: x·x³ and x²·x² need one sum. */
function productsOf(terms: BasisTerm[]): [number, number][][] {
  const factors: number[][] = [];
  for (const [i, { parent, regressor }] of terms.entries())
    factors.push(i === 0 ? [] : [...factors[parent], regressor]);
  factors.push([-1], [-2]);
  const firsts = new Map<string, [number, number]>();
  return factors.map((left, i) =>
    factors.slice(0, i + 1).map((right, j) => {
      const name = [...left, ...right].sort().join();
      const first = firsts.get(name) ?? [i, j];
      firsts.set(name, first);
      return first;
    }),
  );
}

/** Fits one date's rule, and applies it. */
export function fitDate(site: ExerciseSite, sample: Sample, induction: Induction, offer: number): ExerciseRule {
  const { totals, taken, design } = induction;
  const { value, deflator, paidSoFar, regressors } = sample;
  const paths = candidatesOf(site, sample);
  const exercise = (path: number): void => {
    totals[path] = paidSoFar[path] + deflator[path] * value[path];
    taken[path] = offer;
  };
  const standards = regressors.map((values) => standardise(values, paths));
  const [centres, scales] = [0, 1].map((which) => standards.map((pair) => pair[which]));
  const rule: ExerciseRule = { centres, scales, coefficients: undefined, probability: 0 };
  const terms = basis(regressors.length);
  const size = terms.length + 1;
  if (site.isFinal) paths.forEach(exercise);
  if (site.isFinal || paths.length < PATHS_A_COEFFICIENT * size) return rule;

  while (design.length <= size) design.push(new Float64Array(STRETCH));
  const stretches = range(Math.ceil(paths.length / STRETCH)).map((i) => paths.subarray(i * STRETCH, (i + 1) * STRETCH));
  const products = productsOf(terms);
  const sums = products.map((row) => row.map(() => 0));
  for (const stretch of stretches) {
    fillDesign(induction, sample, rule, terms, stretch);
    products.forEach((row, i) => {
      for (const [j, first] of row.entries())
        if (first[0] === i && first[1] === j) sums[i][j] += dot(design[i], design[j], stretch.length);
    });
  }
  const sumOf = (i: number, j: number): number => {
    const [row, column] = products[Math.max(i, j)][Math.min(i, j)];
    return sums[row][column];
  };
  const coefficients = leastSquares(
    range(size).map((i) => range(size).map((j) => sumOf(i, j))),
    range(size).map((j) => sumOf(size, j)),
    COLLINEAR,
  );
  const sign = site.by === 'holder' ? 1 : -1;
  for (const stretch of stretches) {
    fillDesign(induction, sample, rule, terms, stretch);
    const gain = design[size];
    gain.set(design[size - 1]);
    coefficients.forEach((coefficient, i) => {
      const term = design[i];
      for (let k = 0; k < stretch.length; k++) gain[k] -= coefficient * term[k];
    });
    for (let k = 0; k < stretch.length; k++) if (sign * gain[k] > 0) exercise(stretch[k]);
  }
  return { ...rule, coefficients };
}
