// Longstaff and Schwartz's backward regression, on paths that are not used again for the price.
import { enforceLimit } from '../job/limits.js';
import { Turns } from '../plan/interruption.js';
import { blockSizeFor } from '../plan/plan.js';
import { keyFor, keyOf } from '../plan/stream.js';
import { basis, type ExerciseRule, type ExerciseSite, TRAINING_COLUMNS } from '../products/exercise-rule.js';
import { type ListedProduct, listProducts, writeBook } from './book.js';
import { collectColumns, type Runner } from './columns.js';
import { leastSquares } from './least-squares.js';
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

/** Fits one date's rule, and applies it: `totals` holds each path's value today, given exercise on later dates. */
function fitDate(
  site: ExerciseSite,
  { value, deflator, paidSoFar, regressors }: Sample,
  totals: Float64Array,
  candidates: Int32Array,
): ExerciseRule {
  let count = 0;
  for (let path = 0; path < totals.length; path++) {
    if (deflator[path] > 0 && (!site.needsPositiveValue || value[path] > 0)) candidates[count++] = path;
  }
  const paths = candidates.subarray(0, count);
  const exercise = (path: number): void => {
    totals[path] = paidSoFar[path] + deflator[path] * value[path];
  };
  const [centres, scales]: number[][] = [[], []];
  for (const values of regressors) {
    const origin = values[paths[0]] ?? 0;
    let [sum, squares] = [0, 0];
    for (let i = 0; i < count; i++) {
      const gap = values[paths[i]] - origin;
      sum += gap;
      squares += gap * gap;
    }
    const [centre, deviation] = [origin + sum / (count || 1), Math.sqrt(squares / count - (sum / count) ** 2)];
    centres.push(centre);
    // A regressor that varies by rounding alone is left out.
    scales.push(deviation > 1e-6 * Math.abs(centre) ? 1 / deviation : 0);
  }
  const terms = basis(regressors.length);
  const size = terms.length + 1;
  if (site.isFinal) paths.forEach(exercise);
  if (site.isFinal || count < PATHS_A_COEFFICIENT * size) return { centres, scales, coefficients: undefined };

  const [parents, factors] = [
    Int32Array.from(terms, (term) => term.parent),
    Int32Array.from(terms, (term) => term.regressor),
  ];
  const [scaled, row] = [new Float64Array(regressors.length), new Float64Array(size + 1)];
  const fillRow = (path: number): void => {
    for (let r = 0; r < scaled.length; r++) scaled[r] = (regressors[r][path] - centres[r]) * scales[r];
    row[0] = 1;
    for (let i = 1; i < size - 1; i++) row[i] = row[parents[i]] * scaled[factors[i]];
    row[size - 1] = value[path];
  };
  const sums = new Float64Array((size + 1) ** 2);
  for (let k = 0; k < count; k++) {
    const path = paths[k];
    fillRow(path);
    row[size] = (totals[path] - paidSoFar[path]) / deflator[path];
    for (let i = 0, at = 0; i <= size; i++, at += size + 1) {
      const x = row[i];
      for (let j = 0; j <= i; j++) sums[at + j] += x * row[j];
    }
  }
  const gram = Array.from({ length: size }, (_, i) =>
    Float64Array.from({ length: size }, (_, j) => sums[Math.max(i, j) * (size + 1) + Math.min(i, j)]),
  );
  const coefficients = leastSquares(gram, sums.subarray(size * (size + 1)), COLLINEAR);
  const sign = site.by === 'holder' ? 1 : -1;
  for (let k = 0; k < count; k++) {
    fillRow(paths[k]);
    let goingOn = 0;
    for (let i = 0; i < size; i++) goingOn += coefficients[i] * row[i];
    if (sign * (value[paths[k]] - goingOn) > 0) exercise(paths[k]);
  }
  return { centres, scales, coefficients };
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

  const [totals, candidates] = [Float64Array.from(columns[column]), new Int32Array(paths)];
  const rules = sites.map((): ExerciseRule[] => []);
  const offers = sites.flatMap((site, s) =>
    site.times.map((time, date) => ({ s, date, step: setting.stage.indexOf(time) })),
  );
  const turns = new Turns(runner.signal);
  for (const { s, date } of offers.sort((a, b) => b.step - a.step || b.s - a.s)) {
    const width = TRAINING_COLUMNS + sites[s].regressors;
    const first = (sites[s].firstColumn ?? 0) + date * width;
    const [value, deflator, paidSoFar, ...regressors] = columns.slice(first, first + width);
    rules[s][date] = fitDate(sites[s], { value, deflator, paidSoFar, regressors }, totals, candidates);
    await turns.giveWay();
  }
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
