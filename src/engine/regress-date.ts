// One step of the backward regression: a date's exercise rule, from the training paths.
import { range } from '../models/model.js';
import {
  type BasisTerm,
  basis,
  type ExerciseRule,
  type ExerciseSite,
  NEVER,
  REACH,
} from '../products/exercise-rule.js';
import { dot, leastSquares } from './least-squares.js';

const PATHS_A_COEFFICIENT = 8;
/** Keeps nearly collinear terms from taking huge opposite coefficients, which f32 or a bump would turn into noise. */
const RIDGE = 3e-5;
/** Rows of the design matrix are built for this many paths at once, which keeps the loops tight and in cache. */
const STRETCH = 512;

/** One date's training figures, a value for each path. */
export interface Sample {
  value: Float32Array;
  deflator: Float32Array;
  paidSoFar: Float32Array;
  hedge: Float32Array | undefined;
  regressors: Float32Array[];
}

/** The state of the backward pass, a figure for each path. */
interface Induction {
  /** Today's value, given exercise on the dates done so far. */
  totals: Float64Array;
  /** The earliest of those offers that the path takes, and the hedge then. */
  taken: Int32Array;
  hedges: Float32Array;
  /** Working space, for a stretch of paths at a time. */
  design: Float64Array[];
}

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

/**
 * Rows: the basis; the value of exercise; the value of going on; two hedging gains, which have mean zero and only soak
 * up noise; the squashed regressors. A path far in the money is noisier, so it is weighted down from `typical` on.
 */
function fillDesign(
  { design, totals, hedges }: Induction,
  sample: Sample,
  { centres, scales }: ExerciseRule,
  terms: BasisTerm[],
  typical: number,
  paths: Int32Array,
): void {
  const { value, deflator, paidSoFar, hedge, regressors } = sample;
  const count = paths.length;
  const [weights] = design;
  const [offered, goingOn, gain, tiltedGain, ...squashed] = design.slice(terms.length);
  for (let k = 0; k < count; k++) {
    const path = paths[k];
    const weight = typical / (typical + Math.abs(value[path]));
    const perDeflator = weight / deflator[path];
    weights[k] = weight;
    offered[k] = weight * value[path];
    goingOn[k] = (totals[path] - paidSoFar[path]) * perDeflator;
    gain[k] = hedge ? (hedges[path] - hedge[path]) * perDeflator : 0;
  }
  for (let r = 0; r < regressors.length; r++) squash(squashed[r], regressors[r], centres[r], scales[r], paths);
  for (let i = 1; i < terms.length; i++)
    product(design[i], design[terms[i].parent], squashed[terms[i].regressor], count);
  product(tiltedGain, gain, squashed[0], count);
}

function squash(into: Float64Array, values: Float32Array, centre: number, scale: number, paths: Int32Array): void {
  for (let k = 0; k < paths.length; k++) {
    const x = (values[paths[k]] - centre) * scale;
    into[k] = x / Math.sqrt(1 + (x * x) / (REACH * REACH));
  }
}

function product(into: Float64Array, a: Float64Array, b: Float64Array, count: number): void {
  for (let k = 0; k < count; k++) into[k] = a[k] * b[k];
}

function subtractMultiple(into: Float64Array, multiple: number, values: Float64Array, count: number): void {
  for (let k = 0; k < count; k++) into[k] -= multiple * values[k];
}

/** For each pair j ≤ i of the first rows, the first pair with the same product: x·x³ and x²·x² need one sum. */
function productsOf(terms: BasisTerm[], rows: number): [number, number][][] {
  const factors: number[][] = [];
  for (let i = 0; i < rows; i++)
    factors.push(i === 0 ? [] : terms[i] ? [...factors[terms[i].parent], terms[i].regressor] : [-i]);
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
  const { totals, taken, hedges, design } = induction;
  const { value, deflator, paidSoFar, hedge, regressors } = sample;
  const paths = candidatesOf(site, sample);
  const exercise = (path: number): void => {
    totals[path] = paidSoFar[path] + deflator[path] * value[path];
    taken[path] = offer;
    if (hedge) hedges[path] = hedge[path];
  };
  const [offered, ...standards] = [value, ...regressors].map((values) => standardise(values, paths));
  const rule: ExerciseRule = {
    centres: standards.map(({ centre }) => centre),
    scales: standards.map(({ scale }) => scale),
    coefficients: undefined,
    probability: 0,
  };
  const terms = basis(regressors.length);
  const size = terms.length + 1;
  if (site.isFinal && hedge) hedges.set(hedge);
  if (site.isFinal) paths.forEach(exercise);
  if (site.isFinal || paths.length < PATHS_A_COEFFICIENT * size) return rule;

  while (design.length < size + 3 + regressors.length) design.push(new Float64Array(STRETCH));
  const typical = 2 * (Math.abs(offered.centre) + (offered.scale && 1 / offered.scale)) || 1;
  const stretches = range(Math.ceil(paths.length / STRETCH)).map((i) => paths.subarray(i * STRETCH, (i + 1) * STRETCH));
  const products = productsOf(terms, size + (hedge ? 3 : 1));
  const pairs = [...new Set(products.flat())];
  const sums = new Map(pairs.map((pair) => [pair, 0]));
  for (const stretch of stretches) {
    fillDesign(induction, sample, rule, terms, typical, stretch);
    for (const pair of pairs)
      sums.set(pair, (sums.get(pair) ?? 0) + dot(design[pair[0]], design[pair[1]], stretch.length));
  }
  const sumOf = (i: number, j: number): number => sums.get(products[Math.max(i, j)][Math.min(i, j)]) ?? 0;
  const unknowns = range(products.length).filter((i) => i !== size);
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
    paths.forEach(exercise);
    return { ...rule, coefficients: coefficients.map((_, i) => (i === 0 ? -sign * NEVER : 0)) };
  }
  for (const stretch of stretches) {
    fillDesign(induction, sample, rule, terms, typical, stretch);
    const gain = design[size];
    gain.set(design[size - 1]);
    for (const [i, coefficient] of coefficients.entries())
      subtractMultiple(gain, coefficient, design[i], stretch.length);
    for (let k = 0; k < stretch.length; k++) if (sign * gain[k] > 0) exercise(stretch[k]);
  }
  return { ...rule, coefficients };
}
