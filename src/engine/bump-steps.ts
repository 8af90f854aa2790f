// How far a Greek's bump goes: large against f32's rounding, small against the scale on which a product's price bends.
import { add } from '../formula/arithmetic.js';
import { isConstant, known, state } from '../formula/expression.js';
import { entry } from '../formula/numbers.js';
import type { ProductSpec } from '../job/product-schema.js';
import { cholesky } from '../models/correlation.js';
import { range } from '../models/model.js';
import { SAME_TIME } from '../models/timeline.js';
import type { Bends } from '../products/bends.js';
import type { Setting } from './setting.js';

/** One product, as far as its steps depend on it. */
export type Profile = Bends & { life: number };

export interface Steps {
  /** The step for a payoff that is continuous in the path, and the wider one for a payoff that jumps. */
  step: number;
  wideStep: number;
  /** Where the price has a kink or a jump within a step, the way that leads from it. */
  away?: number;
}

/** A product with no expiry of its own, or none left, takes the job's last date. */
export function profileOf({ clock, timeline: { times } }: Setting, spec: ProductSpec, bends: Bends): Profile {
  const life = bends.life ?? ('expiry' in spec && spec.expiry !== undefined ? clock.time(spec.expiry, 'expiry') : 0);
  return { ...bends, life: life > SAME_TIME ? life : times[times.length - 1] };
}

/** The deviation of an asset's price by some time, as a share of that price. */
function deviationOf({ job, model, stage }: Setting, asset: number, time: number): number {
  const exact = model.assets?.[asset]?.variance?.(time);
  if (exact !== undefined || time === 0) return Math.sqrt(exact ?? 0);
  const today = stage.momentAt(0);
  const name = model.defaultUnderlying ?? model.observables[0];
  const [price, variance] = [today.observe(name), today.covarianceRate(state(model.observables.indexOf(name)))];
  if (!isConstant(price) || !isConstant(variance)) return 0.2 * Math.sqrt(time);
  // An sde's state is the price; any other model's is its logarithm.
  const rate = entry(variance.value, 0) / (job.model.type === 'sde' ? entry(price.value, 0) ** 2 || 1 : 1);
  return Math.sqrt(
    time * (Math.max(rate, job.model.type === 'heston' ? job.model.variance.longRunMean / 4 : 0) || 0.04),
  );
}

const LEAST_OWN_SHARE = 0.03;
const ownShares = new WeakMap<Setting, number[]>();

/**
 * The share of an asset's deviation that is left once the others are known. No spread between assets is narrower.
 * An asset that the others fix exactly counts as whole, since no step would then be small enough.
 */
export function ownShare(setting: Setting, { isOnOneAsset }: Profile, asset: number): number {
  const { model } = setting.job;
  if (isOnOneAsset || model.type !== 'multiAssetGbm' || !model.correlation) return 1;
  const { correlation } = model;
  const shares = ownShares.get(setting) ?? [];
  ownShares.set(setting, shares);
  if (shares[asset] === undefined) {
    const order = [...range(correlation.length).filter((i) => i !== asset), asset];
    const last = order.length - 1;
    shares[asset] = cholesky(order.map((i) => order.map((j) => correlation[i][j])))[last][last];
  }
  return shares[asset] < 1e-4 ? 1 : Math.max(shares[asset], LEAST_OWN_SHARE);
}

/** The underlying's value today, with one observable raised. */
function underlyingToday({ stage }: Setting, { kinks }: Profile, name?: string, amount = 0): number {
  const today = stage.momentAt(0);
  const value = kinks?.underlying({
    ...today,
    observe: (each) => (each === name ? add(today.observe(each), known(amount)) : today.observe(each)),
  });
  return value && isConstant(value) ? entry(value.value, 0) : Number.NaN;
}

/** The changes in an asset's spot that would bring the underlying to each kink. */
export function spotGaps(setting: Setting, profile: Profile, spot: number, asset: number): number[] {
  const name = setting.model.assets?.[asset]?.name ?? setting.model.defaultUnderlying;
  const [value, amount] = [underlyingToday(setting, profile), 1e-6 * (Math.abs(spot) || 1)];
  const slope = (underlyingToday(setting, profile, name, amount) - value) / amount;
  return (profile.kinks?.levels ?? []).map((level) => (level - value) / slope).filter(Number.isFinite);
}

/** If a term of the product is one of its kinks, the change that would bring it to the underlying. */
export function levelGaps(setting: Setting, profile: Profile, term: number): number[] {
  return (profile.kinks?.levels ?? [])
    .filter((level) => Math.abs(level - term) < 1e-9 * (Math.abs(term) || 1))
    .map((level) => underlyingToday(setting, profile) - level)
    .filter(Number.isFinite);
}

/** Powers of two, so that a state held in f32 moves by exactly the step. */
const nearestPowerOfTwo = (step: number): number => 2 ** Math.round(Math.log2(step));

/** Steps for a price, from its deviation; kept from straddling the kinks that lie `gaps` away. */
export function priceSteps(setting: Setting, profile: Profile, price: number, gaps: number[], asset = 0): Steps {
  const { life, first = life, jumps, jumpsToday, kinks } = profile;
  const [size, share] = [Math.abs(price) || 1, ownShare(setting, profile, asset)];
  const [late, early] = [life, first].map((time) => size * Math.max(share * deviationOf(setting, asset, time), 5e-4));
  const [below, above] = [-1, 1].map((side) => Math.min(...gaps.map((gap) => side * gap).filter((gap) => gap >= 0)));
  const [room, mostRoom] = [Math.min(below, above), Math.max(below, above, 2e-5 * size)];
  const step = nearestPowerOfTwo(Math.min(0.05 * late, 0.15 * early, 0.01 * size, mostRoom / 2));
  // A level that is far off, or first watched later, is smoothed by the paths. A script's levels could be anywhere.
  const smoothed = Math.max(kinks ? room / 3 : 0, 0.3 * early);
  const clear = jumpsToday && kinks ? Math.min(Math.max(room / 3, 0.05 * early), mostRoom / 3) : smoothed;
  const wideStep = nearestPowerOfTwo(Math.min(0.2 * late, 0.05 * size, clear));
  const isStraddling = jumps ? jumpsToday && room <= 2 * wideStep : room < step;
  return { step, wideStep, away: isStraddling ? Math.sign(above - below) || 1 : undefined };
}

export function rateSteps(setting: Setting, { life }: Profile): Steps {
  if (setting.model.hasBonds) return { step: 1e-4, wideStep: Math.max(2e-4, Math.min(1e-3 * Math.sqrt(life), 2e-3)) };
  const { wideStep } = priceSteps(setting, { life, jumps: true, isOnOneAsset: true }, 1, []);
  return { step: 1e-4 / Math.sqrt(Math.max(life, 1e-4)), wideStep: Math.min(0.05, wideStep / Math.max(life, 1e-3)) };
}

/** Every date comes closer by the step, so it must fit within the job's first. */
export function timeSteps({ timeline: { times }, warn }: Setting, { life }: Profile): Steps {
  const step = Math.min(1e-3 * Math.min(life, 2), times[1] / 4);
  // Rounding comes to about 1e-7 · life / step of a theta.
  if (step < 1e-5 * life)
    warn("greeks: the first time step is so short that f32 rounding may pass 1% of a long product's theta");
  return { step, wideStep: Math.min(times[1] / 10, 0.1) };
}

export const scaledSteps = (steps: Steps, factor: number): Steps => ({
  ...steps,
  step: steps.step * factor,
  wideStep: steps.wideStep * factor,
});
