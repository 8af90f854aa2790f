// Scenario paths and their statistics.
import { finite, guard, log, scale, subtract } from '../formula/arithmetic.js';
import { compileFormula } from '../formula/compile.js';
import { type Expr, known } from '../formula/expression.js';
import { record } from '../formula/program.js';
import { parseFormula } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { range } from '../models/model.js';
import { distinctTimes, SAME_TIME } from '../models/timeline.js';
import { later, scopeAt } from '../products/observables.js';
import { PathBuilder } from '../products/path-builder.js';
import type { Moment, Stage } from '../products/stage.js';
import { codeOf, KERNEL_SIZE, setUpProducts } from './book.js';
import type { CheckedJob } from './check-job.js';
import type { Runner } from './columns.js';
import { forPricing, type PayoffSummary, samplePayoffs } from './payoffs.js';
import { provenanceOf } from './price.js';
import type { Provenance } from './result.js';
import { DEFAULT_QUANTILES, sampleColumns } from './sampling.js';
import { warnOfOddFigures } from './sanity.js';
import { type Market, setUp } from './setting.js';

/** Statistics along an axis: of times for an observable, of tenors for a curve. */
export interface Summary {
  mean: Float64Array;
  deviation: Float64Array;
  quantiles: { probability: number; values: Float64Array }[];
  /** The first few paths. */
  samples: Float64Array[];
}

export interface SimulationResult extends Provenance {
  measure: 'riskNeutral' | 'forward' | 'realWorld';
  times: number[];
  observables: (Summary & { name: string })[];
  /** For each time: continuously compounded zero rates and instantaneous forward rates, by tenor. */
  curves?: { time: number; tenors: number[]; zero: Summary; forward: Summary }[];
  /** For each product, where `scenarios.payoffs` asks for them. */
  payoffs?: PayoffSummary[];
}

/** Consecutive paths. `values[n][k][p]` is figure `names[n]` at `times[k]` on path `firstPath + p`. */
export interface PathBatch {
  firstPath: number;
  paths: number;
  names: string[];
  times: number[];
  values: (Float32Array | Float64Array)[][];
}

export interface SimulateHooks {
  onProgress?(progress: { paths: number; totalPaths: number; fraction: number }): void;
  /** Receives every path, in order. The simulation waits for a promise, so a slow writer needs no buffer. */
  onPaths?(batch: PathBatch): void | Promise<void>;
}

interface Figure {
  name: string;
  path: string;
  at(now: Moment): Expr;
}

const DEFAULT_DATES = 12;
/** An instantaneous forward rate is taken over this long: one week. */
const FORWARD_SPAN = 1 / 52;

function timesOf(job: Job, { clock }: Market): number[] {
  const given = job.scenarios?.times;
  const hasProducts = (job.product ?? job.products) !== undefined;
  const needsHorizon = hasProducts && (given === undefined || typeof given === 'number');
  const horizon = (needsHorizon && setUpProducts(forPricing(job), () => undefined).timeline.times.at(-1)) || 1;
  const times = clock.schedule(given ?? DEFAULT_DATES, 'scenarios.times', horizon);
  if (times.length === 0 || times[0] < -SAME_TIME)
    throw invalid('scenarios.times', times.length ? 'has a time in the past' : 'is empty');
  return distinctTimes(typeof given === 'object' ? times : [0, ...times]).map((time) => Math.max(time, 0));
}

function figuresOf(
  { scenarios = {} }: Job,
  { model, clock }: Market,
): { observed: Figure[]; tenors: number[]; curves: Figure[] } {
  const observed = (scenarios.observe ?? model.observables).map((name, i): Figure => {
    const path = `scenarios.observe.${i}`;
    const formula = parseFormula(name, path);
    const extra = (now: Moment) =>
      new Map(model.observables.includes('discountFactor') ? [] : [['discountFactor', now.deflator()]]);
    return { name, path, at: (now) => compileFormula(formula, scopeAt(now, model, extra(now))) };
  });
  const path = 'scenarios.curves';
  if (scenarios.curves && !model.hasBonds)
    throw invalid(path, 'needs a model of interest rates, such as hullWhite or hjm');
  const tenors = (scenarios.curves?.tenors ?? []).map((tenor, i) => {
    const years = clock.pillar(tenor, `${path}.tenors.${i}`);
    if (years < 0) throw invalid(`${path}.tenors.${i}`, 'must not be negative');
    return years;
  });
  const between =
    (from: number, to: number) =>
    (now: Moment): Expr => {
      if (to === 0) return now.observe('shortRate');
      const [near, far] = [from, to].map((tenor) => log(now.bond(later(now, tenor))));
      return scale(1 / (to - from), subtract(near, far));
    };
  const half = (tenor: number): number => Math.min(tenor, FORWARD_SPAN / 2);
  const curves = [
    ...tenors.map((tenor) => ({ name: `zero(${tenor})`, path, at: between(0, tenor) })),
    ...tenors.map((tenor) => ({
      name: `forward(${tenor})`,
      path,
      at: between(tenor - half(tenor), tenor + half(tenor)),
    })),
  ];
  if (observed.length + curves.length === 0) throw invalid('scenarios.observe', 'is empty');
  return { observed, tenors, curves };
}

/** Figure n at time k goes to column n · times + k. Many figures take several kernels. */
function write(stage: Stage, times: number[], figures: Figure[]): PathBuilder[] {
  enforceLimit(
    times.length * figures.length,
    LIMITS.columns,
    'scenarios',
    'figures for each path',
    'use fewer times or observables',
  );
  const builders = [new PathBuilder(stage)];
  figures.forEach(({ at, path }, n) => {
    if (builders[builders.length - 1].size > KERNEL_SIZE) builders.push(new PathBuilder(stage));
    builders[builders.length - 1].begin(path);
    builders[builders.length - 1].at(times, (now, each) => {
      const value = at(now);
      return [
        record(
          known(each((k) => n * times.length + k)),
          guard(finite(value), value, { path, reason: 'overflows on some path' }),
        ),
      ];
    });
  });
  return builders;
}

function hasDrift({ model }: Job): boolean {
  return ('assets' in model ? model.assets : [model]).some((asset) => 'drift' in asset && asset.drift !== undefined);
}

export async function simulate(
  runner: Runner,
  checked: CheckedJob,
  { onProgress, onPaths }: SimulateHooks,
): Promise<SimulationResult> {
  const { scenarios = {}, simulation = {} } = checked.job;
  const { measure = hasDrift(checked.job) ? 'realWorld' : 'riskNeutral' } = simulation;
  const job = { ...checked.job, simulation: { ...simulation, measure } };
  const warnings = new Set(checked.warnings);
  let times: number[] = [];
  const setting = setUp(
    job,
    (warning) => warnings.add(warning),
    (stage, market) => {
      times = timesOf(job, market);
      const { observed, curves } = figuresOf(job, market);
      write(stage, times, [...observed, ...curves]);
    },
  );
  warnOfOddFigures(setting);
  if (simulation.tolerance) warnings.add('simulation.tolerance: ignored by simulate, which runs simulation.paths');
  if (Array.isArray(simulation.varianceReduction)) warnings.add('simulation.varianceReduction: ignored by simulate');
  const { observed, tenors, curves } = figuresOf(job, setting);
  const figures = [...observed, ...curves];
  const codes = write(setting.stage, times, figures).map((builder) => codeOf(setting, builder));
  const names = figures.map(({ name }) => name);
  const payoffs = scenarios.payoffs ? await samplePayoffs(runner, job) : undefined;
  const { paths, distributions, samples } = await sampleColumns(
    runner,
    job,
    codes,
    figures.length * times.length,
    async ({ firstPath, paths, totalPaths, column }) => {
      await onPaths?.({
        firstPath,
        paths,
        names,
        times,
        values: names.map((_, n) => times.map((_, k) => column(n * times.length + k))),
      });
      onProgress?.({ paths: firstPath + paths, totalPaths, fraction: (firstPath + paths) / totalPaths });
    },
  );

  const probabilities = scenarios.quantiles ?? DEFAULT_QUANTILES;
  const summary = (axis: number[]): Summary => {
    const quantiles = axis.map((i) => distributions[i].quantiles(probabilities));
    return {
      mean: Float64Array.from(axis, (i) => distributions[i].mean),
      deviation: Float64Array.from(axis, (i) => distributions[i].deviation),
      quantiles: probabilities.map((probability, q) => ({
        probability,
        values: Float64Array.from(quantiles, (each) => each[q]),
      })),
      samples: range(samples[0].length).map((path) => Float64Array.from(axis, (i) => samples[i][path])),
    };
  };
  const curveAt = (k: number, first: number): Summary => summary(tenors.map((_, j) => (first + j) * times.length + k));
  return {
    measure,
    times,
    observables: observed.map(({ name }, n) => ({ name, ...summary(times.map((_, k) => n * times.length + k)) })),
    ...(scenarios.curves && {
      curves: times.map((time, k) => ({
        time,
        tenors,
        zero: curveAt(k, observed.length),
        forward: curveAt(k, observed.length + tenors.length),
      })),
    }),
    ...(payoffs && { payoffs }),
    ...provenanceOf(runner, setting, paths, warnings),
  };
}
