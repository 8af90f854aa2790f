import type { Compounding } from '../job/curve-schema.js';
import { createClock, type Period } from './clock.js';
import type { Curve } from './curve.js';

/** A name, or the number of times a year that interest compounds. */
export type CompoundingRule = Compounding | number;

export const TIMES_A_YEAR = { annual: 1, semiannual: 2, quarterly: 4, monthly: 12 } as const;

/** ln of what 1 grows to in `years`. */
export function logGrowth(rate: number, years: number, compounding: CompoundingRule): number {
  if (compounding === 'continuous') return rate * years;
  if (compounding === 'simple') return Math.log1p(rate * years);
  const frequency = typeof compounding === 'number' ? compounding : TIMES_A_YEAR[compounding];
  return frequency * years * Math.log1p(rate / frequency);
}

/** The rate that gives the same growth over `years` as the continuous one. */
export function fromContinuous(rate: number, years: number, compounding: CompoundingRule): number {
  if (compounding === 'continuous') return rate;
  if (compounding === 'simple') return years === 0 ? rate : Math.expm1(rate * years) / years;
  const frequency = typeof compounding === 'number' ? compounding : TIMES_A_YEAR[compounding];
  return frequency * Math.expm1(rate / frequency);
}

/** Restates a rate in another compounding. `years` matters only to simple rates. */
export function convertRate(rate: number, from: CompoundingRule, to: CompoundingRule, years = 1): number {
  return fromContinuous(logGrowth(rate, years, from) / years, years, to);
}

export function discountFactor(curve: Curve, time: number): number {
  return Math.exp(curve.logDiscount(time));
}

export function zeroRate(curve: Curve, time: number, compounding: CompoundingRule = 'continuous'): number {
  return periodForwardRate(curve, 0, time, compounding);
}

/** The rate that can be locked in today for lending from `start` to `end`. */
export function periodForwardRate(
  curve: Curve,
  start: number,
  end: number,
  compounding: CompoundingRule = 'simple',
): number {
  const years = end - start;
  const rate = years === 0 ? curve.forwardRate(start) : (curve.logDiscount(start) - curve.logDiscount(end)) / years;
  return fromContinuous(rate, years, compounding);
}

/** (P(start) − P(end)) / Σ δᵢ P(Tᵢ): the fixed rate at which a swap over these periods is worth nothing. */
export function swapRate(curve: Curve, periods: readonly Period[]): number {
  const annuity = periods.reduce((sum, { end, accrual }) => sum + accrual * discountFactor(curve, end), 0);
  const [first, last] = [curve.logDiscount(periods[0].start), curve.logDiscount(periods[periods.length - 1].end)];
  return (-Math.exp(first) * Math.expm1(last - first)) / annuity;
}

/** The coupon of a bond issued today at par. Within one period of maturity it is the simple rate. */
export function parYield(curve: Curve, maturity: number, frequency = 2): number {
  if (maturity === 0) return curve.forwardRate(0);
  return swapRate(curve, createClock().periods({ start: 0, end: maturity, frequency }, 'parYield'));
}
