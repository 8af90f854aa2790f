// How far a Greek's bump goes: large against f32's rounding, small against the scale on which the price bends.
import { isConstant, state } from '../formula/expression.js';
import { entry } from '../formula/numbers.js';
import { SAME_TIME } from '../models/timeline.js';
import { listProducts } from './book.js';
import type { Setting } from './setting.js';

export interface Steps {
  /** The step for a payoff that is continuous in the path, and the wider one for a payoff that jumps. */
  step: number;
  wideStep: number;
  /** Where the price has a kink close by, the way that leads from it. */
  away?: number;
}

/** The life of the shortest product, which sets the scale on which prices bend. */
export function shortestLife({ job, clock, timeline: { times } }: Setting): number {
  const lives = listProducts(job).map(({ spec, path }) =>
    'expiry' in spec && spec.expiry !== undefined ? clock.time(spec.expiry, path) : 0,
  );
  return Math.min(times[times.length - 1], ...lives.filter((life) => life > SAME_TIME));
}

/** The deviation of an asset's price over the product's life, as a share of that price. */
function deviationOf(setting: Setting, asset: number): number {
  const { job, model, stage } = setting;
  const life = shortestLife(setting);
  const exact = model.assets?.[asset]?.variance?.(life);
  if (exact !== undefined || life === 0) return Math.sqrt(exact ?? 0);
  const today = stage.momentAt(0);
  const name = model.defaultUnderlying ?? model.observables[0];
  const [price, variance] = [today.observe(name), today.covarianceRate(state(model.observables.indexOf(name)))];
  if (!isConstant(price) || !isConstant(variance)) return 0.2 * Math.sqrt(life);
  // An sde's state is the price; any other model's is its logarithm.
  const rate = entry(variance.value, 0) / (job.model.type === 'sde' ? entry(price.value, 0) ** 2 || 1 : 1);
  return Math.sqrt(
    life * (Math.max(rate, job.model.type === 'heston' ? job.model.variance.longRunMean / 4 : 0) || 0.04),
  );
}

/** Levels at which the price of a barrier or lookback has a kink in the spot, each nudged to the side it guards. */
export function kinksOf({ job }: Setting): number[] {
  return listProducts(job).flatMap(({ spec }) => {
    const [below, ...above] =
      spec.type === 'barrier'
        ? [spec.lower, spec.upper]
        : spec.type === 'lookback'
          ? [spec.runningMin, spec.runningMax, spec.strike]
          : [];
    const nudged = (level: unknown, by: number): number[] =>
      typeof level === 'number' ? [level + by * Math.abs(level)] : [];
    return [...nudged(below, -1e-12), ...above.flatMap((level) => nudged(level, 1e-12))];
  });
}

/** Steps for a price, from its deviation; kept from straddling a kink. */
export function priceSteps(setting: Setting, price: number, kinks: number[], asset = 0): Steps {
  const life = shortestLife(setting);
  const deviation = Math.max(deviationOf(setting, asset), 5e-4);
  const size = Math.abs(price) || 1;
  const [below, above] = [-1, 1].map((side) =>
    Math.min(...kinks.map((kink) => side * (kink - price)).filter((gap) => gap >= 0)),
  );
  const room = Math.min(below, above);
  const step = Math.min(size * Math.min(0.05 * deviation, 0.01), Math.max(below / 2, above / 2, 1e-5 * size));
  const firstStep = life > 0 ? Math.sqrt(Math.min(1, setting.timeline.times[1] / life)) : 1;
  const wideStep = Math.min(
    size * Math.min(0.2 * deviation, 0.05),
    Math.max(room / 3, 0.3 * size * deviation * firstStep),
  );
  // Powers of two, so that a state held in f32 moves by exactly the step.
  const [narrow, wide] = [step, wideStep].map((each) => 2 ** Math.round(Math.log2(each)));
  return { step: narrow, wideStep: wide, away: room < narrow ? Math.sign(above - below) || 1 : undefined };
}

export function rateSteps(setting: Setting): Steps {
  const life = shortestLife(setting);
  if (setting.model.hasBonds) return { step: 1e-4, wideStep: Math.max(2e-4, Math.min(1e-3 * Math.sqrt(life), 2e-3)) };
  const { wideStep } = priceSteps(setting, 1, []);
  return { step: 1e-4 / Math.sqrt(Math.max(life, 1e-4)), wideStep: Math.min(0.05, wideStep / Math.max(life, 1e-3)) };
}
