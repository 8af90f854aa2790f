// Longstaff and Schwartz's backward regression, on paths that are not used again for the price.
import { enforceLimit } from '../job/limits.js';
import { range } from '../models/model.js';
import { Turns } from '../plan/interruption.js';
import { blockSizeFor } from '../plan/plan.js';
import { keyFor, keyOf } from '../plan/stream.js';
import {
  type BasisTerm,
  basis,
  type ExerciseRule,
  type ExerciseSite,
  TRAINING_COLUMNS,
} from '../products/exercise-rule.js';
import { type ListedProduct, listProducts, writeBook } from './book.js';
import { collectColumns, type Runner } from './columns.js';
import { dot, leastSquares } from './least-squares.js';
import { DEFAULT_SEED, requestedPaths } from './pricing.js';
import type { Setting } from './setting.js';
import { passesOf } from './variance-reduction.js';

const TRAINING = { paths: 2 ** 17, least: 2 ** 13, defaultBytes: 2 ** 28, mostBytes: 2 ** 32 };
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

/** Fits one date's rule, and applies it. */
function fitDate(site: ExerciseSite, sample: Sample, induction: Induction, offer: number): ExerciseRule {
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
  // Row i holds the products with terms 0 to i; the last row is the value of going on's.
  const sums = range(size + 1).map(() => new Float64Array(size));
  for (const stretch of stretches) {
    fillDesign(induction, sample, rule, terms, stretch);
    for (let i = 0; i <= size; i++)
      for (let j = 0; j <= i && j < size; j++) sums[i][j] += dot(design[i], design[j], stretch.length);
  }
  const gram = range(size).map((i) => range(size).map((j) => sums[Math.max(i, j)][Math.min(i, j)]));
  const coefficients = leastSquares(gram, sums[size], COLLINEAR);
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

/** A rule for each date of each place where a product offers exercise. */
async function fitProduct(runner: Runner, setting: Setting, product: ListedProduct): Promise<ExerciseRule[][]> {
  const [key, pricingPaths] = [keyOf(setting.job.simulation?.seed ?? DEFAULT_SEED), requestedPaths(setting.job)];
  const book = writeBook(setting, [product], { controls: false, details: false });
  const [{ exerciseSites: sites, column }] = book.contracts;
  const affordable = Math.floor(Math.min(TRAINING.paths, TRAINING.defaultBytes / (4 * book.columns), 2 * pricingPaths));
  const paths = setting.job.simulation?.trainingPaths ?? Math.max(TRAINING.least, affordable);
  enforceLimit(
    4 * book.columns * paths,
    TRAINING.mostBytes,
    'simulation.trainingPaths',
    'bytes of training data',
    'use fewer training paths',
  );
  const plan = {
    key: keyFor('training', key),
    passes: passesOf(book, false),
    columns: book.columns,
    blockSize: blockSizeFor(4 * book.columns),
  };
  const columns = await collectColumns(runner, plan, paths);

  const induction = { totals: Float64Array.from(columns[column]), taken: new Int32Array(paths).fill(-1), design: [] };
  const rules = sites.map((): ExerciseRule[] => []);
  const offers = sites.flatMap((site, s) =>
    site.times.map((time, date) => ({ s, date, step: setting.stage.indexOf(time) })),
  );
  const turns = new Turns(runner.signal);
  offers.sort((a, b) => b.step - a.step || b.s - a.s);
  for (const [offer, { s, date }] of offers.entries()) {
    const width = TRAINING_COLUMNS + sites[s].regressors;
    const first = sites[s].firstColumn + date * width;
    const [value, deflator, paidSoFar, ...regressors] = columns.slice(first, first + width);
    rules[s][date] = fitDate(sites[s], { value, deflator, paidSoFar, regressors }, induction, offer);
    await turns.giveWay();
  }
  const counts = new Int32Array(offers.length + 1);
  for (const offer of induction.taken) counts[offer + 1]++;
  for (const [offer, { s, date }] of offers.entries()) rules[s][date].probability = counts[offer + 1] / paths;
  return rules;
}

/** For each product of a job, its rules; none where it has no early exercise. */
export async function fitRules(
  runner: Runner,
  setting: Setting & { isExercisable: boolean[] },
): Promise<ExerciseRule[][][]> {
  const rules: ExerciseRule[][][] = [];
  for (const [i, product] of listProducts(setting.job).entries()) {
    rules.push(setting.isExercisable[i] ? await fitProduct(runner, setting, product) : []);
  }
  return rules;
}
