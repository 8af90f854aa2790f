import { invalid, MontegpuError } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { rounded } from '../job/wording.js';
import { throwIfAborted } from '../plan/interruption.js';
import { type Batch, MOMENT, type Plan, type Run } from '../plan/plan.js';
import { SCRAMBLES } from '../plan/sobol.js';
import { keyOf } from '../plan/stream.js';
import type { ExerciseRule } from '../products/exercise-rule.js';
import { listProducts, productName, setUpProducts, writeBook } from './book.js';
import { bumpsFor } from './bumps.js';
import type { CheckedJob } from './check-job.js';
import type { Runner } from './columns.js';
import { fitRules } from './fit-exercise.js';
import { planGreeks } from './greeks.js';
import { DEFAULT_SEED, layOutPricing, type Pricing, requestedPaths, type Scenarios } from './pricing.js';
import type { PriceResult, Progress, Provenance } from './result.js';
import { warnOfOddFigures } from './sanity.js';
import type { Setting } from './setting.js';
import { chooseReduction, type Reduction, wantsControls } from './variance-reduction.js';

/** A job and all that was decided for it on trial paths. From this plain data any machine builds the same plan. */
export interface Recipe {
  job: Job;
  rules: ExerciseRule[][][];
  reduction: Reduction;
}

export interface PriceHooks {
  onProgress?(progress: Progress): void;
  /** Runs the main plan somewhere other than on the runner's back end. */
  distribute?(recipe: Recipe, plan: Plan, run: Run): AsyncIterable<Batch>;
}

/** A run to a tolerance is not stopped before this many paths; nor, if none has differed yet, before the larger count. */
const FEWEST_PATHS = { usually: 2 ** 13, allAlike: 2 ** 20 };
/** The f32 rounding of a price, as a share of it. */
const PRECISION = 1e-7;
/** Past this share of the variance in one path, the error estimate rests on about ten paths or fewer. */
const DOMINANT = 0.1;

function writeScenarios(setting: Setting, rules: Recipe['rules']): Scenarios {
  const { job, warn } = setting;
  const products = listProducts(job).map((product, i) => ({ ...product, rules: rules[i] }));
  const write = (details: boolean): Scenarios => {
    const wants = { controls: wantsControls(job.simulation ?? {}), details };
    const base = {
      book: writeBook(setting, products, wants),
      notionals: products.map(({ spec }) => spec.notional ?? 1),
    };
    return { setting, products, base, differences: planGreeks(setting, products, base, wants) };
  };
  try {
    return write(true);
  } catch (error) {
    if (!(error instanceof MontegpuError && error.code === 'LIMIT_EXCEEDED')) throw error;
    const scenarios = write(false);
    warn('products: there are too many caplets and exercise dates to report each one');
    return scenarios;
  }
}

export async function planFromRecipe({ job, rules, reduction }: Recipe): Promise<Plan> {
  return (
    await layOutPricing(
      writeScenarios(
        setUpProducts(job, () => undefined),
        rules,
      ),
      reduction,
    )
  ).plan;
}

export function provenanceOf(
  { backend, timing }: Runner,
  { job, model, stage }: Setting,
  paths: number,
  warnings: Set<string>,
): Provenance {
  const { seed = DEFAULT_SEED, sampler = 'philox' } = job.simulation ?? {};
  return {
    paths,
    steps: stage.steps,
    seed,
    sampler,
    scheme: model.scheme,
    backend: backend.kind,
    adapter: backend.adapter,
    timing,
    warnings: [...warnings],
  };
}

/** Merges batches until they end or the tolerance is met. It is tested at fixed blocks, so batching cannot move the stop. */
async function accumulate(
  batches: AsyncIterable<Batch>,
  pricing: Pricing,
  { job, warn }: Setting,
  copies: number,
  onProgress: PriceHooks['onProgress'],
): Promise<number> {
  const { tolerance, sampler } = job.simulation ?? {};
  const { plan, tallies, draws } = pricing;
  const round = plan.blockSize * (sampler === 'sobol' ? SCRAMBLES : 1);
  let [done, latest, isMet] = [0, undefined as Progress | undefined, false];
  for await (const { paths, values, stride } of batches) {
    for (let block = 0; block * plan.blockSize < paths && !isMet; block++) {
      const count = Math.min(plan.blockSize, paths - block * plan.blockSize);
      for (let i = 0; i < tallies.length; i++) tallies[i].add(values, block * stride + i * MOMENT.size, count);
      done += count;
      if ((done % round !== 0 && done < draws) || !(tolerance || onProgress)) continue;
      const estimate = pricing.total();
      const target = Math.max(tolerance ?? 0, PRECISION * Math.abs(estimate.price));
      const fewest = estimate.standardError > 0 ? FEWEST_PATHS.usually : FEWEST_PATHS.allAlike;
      isMet = tolerance !== undefined && estimate.standardError <= target && done * copies >= fewest;
      const needed = isMet
        ? done
        : tolerance
          ? Math.min(draws, Math.ceil(Math.max(done * (estimate.standardError / target) ** 2, fewest, done)))
          : draws;
      latest = { ...estimate, paths: done * copies, totalPaths: needed * copies, fraction: done / needed };
    }
    if (latest) onProgress?.(latest);
    latest = undefined;
    if (isMet) break;
  }
  const { price, standardError } = pricing.total();
  if (tolerance !== undefined && tolerance < PRECISION * Math.abs(price)) {
    warn(
      `simulation.tolerance: asks for more than f32 can give, which is about ${rounded(PRECISION * Math.abs(price))} here; the run aimed at that`,
    );
  }
  if (tolerance !== undefined && !isMet && standardError > tolerance) {
    warn(
      `simulation.tolerance: not reached, as the cap of ${done * copies} paths came first; the standard error is ${rounded(standardError)}`,
    );
  }
  return done * copies;
}

function warnOfWeakErrors({ priceTallies }: Pricing, { products, setting: { warn } }: Scenarios): void {
  priceTallies.forEach((tally, i) => {
    const { path } = products[i];
    if (tally.count < 30) warn('simulation.paths: too few for the standard error to mean anything');
    else if (tally.isAllZero)
      warn(`${path}: no path paid anything, so the price of 0 and its error of 0 may hide a rare payoff`);
    else if (tally.count >= 1000 && tally.dominance > DOMINANT && tally.standardError > 1e-4 * Math.abs(tally.value)) {
      warn(`${path}: a handful of paths dominate, so the standard error cannot be trusted; use more paths`);
    }
  });
}

export async function price(
  runner: Runner,
  checked: CheckedJob,
  { onProgress, distribute }: PriceHooks,
): Promise<PriceResult> {
  const { job } = checked;
  const { simulation = {} } = job;
  if (simulation.measure === 'realWorld')
    throw invalid('simulation.measure', 'realWorld is for simulate only: a price needs riskNeutral or forward');
  const warnings = new Set(checked.warnings);
  const setting = setUpProducts(job, (warning) => warnings.add(warning));
  warnOfOddFigures(setting);
  for (const [i, greek] of (job.greeks ?? []).entries()) bumpsFor(greek, `greeks.${i}`, setting);
  throwIfAborted(runner.signal);

  const [key, paths] = [keyOf(simulation.seed ?? DEFAULT_SEED), requestedPaths(job)];
  const rules = await fitRules(runner, setting);
  const scenarios = writeScenarios(setting, rules);
  const reduction = await chooseReduction(
    runner,
    scenarios.base.book,
    scenarios.base.notionals,
    simulation,
    key,
    paths,
  );
  const pricing = await layOutPricing(scenarios, reduction);
  const run = { firstPath: 0, paths: pricing.draws, signal: runner.signal, timing: runner.timing };
  const batches = distribute?.({ job, rules, reduction }, pricing.plan, run) ?? runner.backend.run(pricing.plan, run);
  const ran = await accumulate(batches, pricing, setting, reduction.isAntithetic ? 2 : 1, onProgress);
  warnOfWeakErrors(pricing, scenarios);

  const { whole, products } = pricing.valuations();
  return {
    ...whole,
    ...provenanceOf(runner, setting, ran, warnings),
    varianceReduction: [
      ...(reduction.isAntithetic ? ['antithetic' as const] : []),
      ...(whole.controls.length > 0 ? ['controlVariate' as const] : []),
    ],
    ...(job.products && {
      products: products.map((each, i) => ({
        name: productName(scenarios.products[i].spec, i),
        ...each,
      })),
    }),
  };
}
