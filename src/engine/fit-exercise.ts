// Longstaff and Schwartz's backward regression, on paths that are not used again for the price.
import { enforceLimit } from '../job/limits.js';
import { blockSizeFor } from '../plan/plan.js';
import { keyFor, keyOf } from '../plan/stream.js';
import type { ExerciseRule } from '../products/exercise-rule.js';
import { type ListedProduct, listProducts, writeBook } from './book.js';
import { type Runner, withColumns } from './columns.js';
import { DEFAULT_SEED, requestedPaths } from './pricing.js';
import type { Setting } from './setting.js';
import { passesOf } from './variance-reduction.js';

const TRAINING = { least: 2 ** 13, most: 2 ** 17, shareOfPricing: 1 / 16, defaultBytes: 2 ** 28, mostBytes: 2 ** 32 };
/** Small, so that the buffers for reading many columns back stay small too. */
const TRAINING_BLOCK = 256;

/** A rule for each date of each place where a product offers exercise. */
async function fitProduct(runner: Runner, setting: Setting, product: ListedProduct): Promise<ExerciseRule[][]> {
  const [key, pricingPaths] = [keyOf(setting.job.simulation?.seed ?? DEFAULT_SEED), requestedPaths(setting.job)];
  const book = writeBook(setting, [product], { controls: false, details: false });
  const [{ exerciseSites: sites }] = book.contracts;
  // The rule's bias falls as 1/paths and rises with its terms, so training keeps pace with the price's own accuracy.
  const regressors = Math.min(4, Math.max(...sites.map((site) => site.figures.regressors.length)));
  const wanted = Math.min(TRAINING.most, regressors * Math.max(TRAINING.least, TRAINING.shareOfPricing * pricingPaths));
  const affordable = Math.floor(Math.min(wanted, TRAINING.defaultBytes / (4 * book.columns)));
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
    blockSize: Math.min(TRAINING_BLOCK, blockSizeFor(4 * book.columns)),
  };
  const { fitBackward } = await import('./regression/fit-backward.js');
  return withColumns(runner, plan, paths, (read) => fitBackward(book.contracts[0], setting, read, runner.signal));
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
