import { invalid, MontegpuError } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { throwIfAborted } from '../plan/interruption.js';
import type { Batch, Plan, Run } from '../plan/plan.js';
import { keyOf } from '../plan/stream.js';
import type { ExerciseRule } from '../products/exercise-rule.js';
import { accumulate } from './accumulate.js';
import { listProducts, productName, setUpProducts, writeBook } from './book.js';
import type { CheckedJob } from './check-job.js';
import type { Runner } from './columns.js';
import { fitRules } from './fit-exercise.js';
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

/** Past this share of the variance in one path, the error estimate rests on about five paths or fewer. */
const DOMINANT = 0.2;

/** Loaded on first use, since most jobs ask for none. */
const loadGreeks = ({ greeks }: Job) => (greeks?.length ? import('./greeks.js') : undefined);

async function writeScenarios(setting: Setting, rules: Recipe['rules']): Promise<Scenarios> {
  const { job, warn } = setting;
  const greeks = await loadGreeks(job);
  const products = listProducts(job, rules);
  const write = (details: boolean): Scenarios => {
    const wants = { controls: wantsControls(job.simulation ?? {}), details };
    const base = {
      book: writeBook(setting, products, wants),
      notionals: products.map(({ spec }) => spec.notional ?? 1),
    };
    return { setting, products, base, differences: greeks?.planGreeks(setting, products, base, wants) ?? [] };
  };
  try {
    return write(true);
  } catch (error) {
    if (!(error instanceof MontegpuError && error.code === 'LIMIT_EXCEEDED')) throw error;
    const scenarios = write(false);
    warn('products: there are too many caplets to report each one');
    return scenarios;
  }
}

export async function planFromRecipe({ job, rules, reduction }: Recipe): Promise<Plan> {
  const setting = setUpProducts(job, () => undefined);
  return (await layOutPricing(await writeScenarios(setting, rules), reduction)).plan;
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
  (await loadGreeks(job))?.checkGreeks(setting);
  throwIfAborted(runner.signal);

  const [key, paths] = [keyOf(simulation.seed ?? DEFAULT_SEED), requestedPaths(job)];
  const rules = await fitRules(runner, setting);
  const scenarios = await writeScenarios(setting, rules);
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
  const ran = await accumulate(batches, pricing, setting, onProgress);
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
