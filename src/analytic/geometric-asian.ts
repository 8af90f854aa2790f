import { invalid } from '../job/errors.js';
import { blackValue, forwardMarket, type SpotOption } from './black.js';
import {
  type OptionKind,
  optionSign,
  reject,
  requireList,
  requireNonNegative,
  requirePositive,
  requireStrike,
} from './checks.js';

/** A lognormal price on one date: its mean, and the variance of its logarithm from today. */
export interface LognormalFixing {
  forward: number;
  totalVariance: number;
}

export interface GeometricAsianOnForwards {
  option: OptionKind;
  strike: number | 'floating';
  /** Those still to come, in any order. */
  fixings: readonly LognormalFixing[];
  pastFixings?: readonly number[];
  /** The underlying at expiry, which a floating strike is paid against. */
  atExpiry?: LognormalFixing;
  /** To the payment date; 1 by default. */
  discount?: number;
}

export interface GeometricAsian extends Omit<SpotOption, 'strike'> {
  strike: number | 'floating';
  /** Times up to `expiry`, a count of equal steps to it, or the whole path from today. */
  fixings: readonly number[] | number | 'continuous';
  pastFixings?: readonly number[];
}

const MOST_FIXINGS = 10_000_000;

/** An option on a discrete geometric average, for any term structures of rate, yield and volatility. */
export function geometricAsianOnForwards(input: GeometricAsianOnForwards): number {
  const { option, strike, fixings, pastFixings = [], atExpiry, discount = 1 } = input;
  const sign = optionSign(option);
  requireStrike(strike);
  requireNonNegative({ discount });
  requireList('pastFixings', pastFixings, 0);
  requireList('fixings', fixings, pastFixings.length > 0 ? 0 : 1);
  const count = fixings.length + pastFixings.length;
  let logMean = 0;
  for (const [i, value] of pastFixings.entries()) {
    requirePositive({ [i]: value }, 'pastFixings.');
    logMean += Math.log(value) / count;
  }
  for (const [i, fixing] of fixings.entries()) {
    requireFixing(fixing, `fixings.${i}.`);
    logMean += (Math.log(fixing.forward) - fixing.totalVariance / 2) / count;
  }
  // Each increment of variance enters the average with the share of the fixings that follow it.
  let [averageVariance, spreadVariance, reached] = [0, 0, 0];
  const variances = Float64Array.from(fixings, ({ totalVariance }) => totalVariance).sort();
  for (const [i, variance] of variances.entries()) {
    const share = (fixings.length - i) / count;
    averageVariance += (variance - reached) * share ** 2;
    spreadVariance += (variance - reached) * (1 - share) ** 2;
    reached = variance;
  }
  const average = Math.exp(logMean + averageVariance / 2);
  if (strike !== 'floating') return discount * blackValue(sign, average, strike, Math.sqrt(averageVariance));
  if (!atExpiry) throw invalid('atExpiry', 'is required with a floating strike: {forward, totalVariance}');
  requireFixing(atExpiry, 'atExpiry.');
  if (atExpiry.totalVariance < reached * (1 - 1e-12)) {
    reject('atExpiry.totalVariance', `at least that of the last fixing, ${reached}`, atExpiry.totalVariance);
  }
  spreadVariance += Math.max(atExpiry.totalVariance - reached, 0);
  return discount * blackValue(sign, atExpiry.forward, average, Math.sqrt(spreadVariance));
}

function requireFixing(fixing: LognormalFixing, prefix: string): void {
  requirePositive({ forward: fixing?.forward }, prefix);
  requireNonNegative({ totalVariance: fixing.totalVariance }, prefix);
}

/** An option on a geometric average under Black-Scholes, paid at `expiry`. */
export function geometricAsian(input: GeometricAsian): number {
  const { option, strike, expiry, spot, volatility, rate, dividendYield = 0, fixings, pastFixings } = input;
  const { forward, discount } = forwardMarket(input);
  requireNonNegative({ volatility });
  if (fixings === 'continuous') {
    requireStrike(strike);
    if (pastFixings?.length) throw invalid('pastFixings', 'cannot join a continuous average; list the fixings');
    // Both ln(average) and ln(last / average) have a third of the variance to expiry.
    const deviation = volatility * Math.sqrt(expiry / 3);
    const average = spot * Math.exp(((rate - dividendYield) * expiry) / 2 - (deviation * deviation) / 4);
    const [received, paid] = strike === 'floating' ? [forward, average] : [average, strike];
    return discount * blackValue(optionSign(option), received, paid, deviation);
  }
  const at = (time: number): LognormalFixing => ({
    forward: spot * Math.exp((rate - dividendYield) * time),
    totalVariance: volatility * volatility * time,
  });
  const toCome = fixingTimes(fixings, expiry).map(at);
  return geometricAsianOnForwards({ option, strike, pastFixings, discount, fixings: toCome, atExpiry: at(expiry) });
}

function fixingTimes(fixings: readonly number[] | number, expiry: number): readonly number[] {
  if (typeof fixings === 'number' && Number.isInteger(fixings) && fixings >= 0 && fixings <= MOST_FIXINGS) {
    return Array.from({ length: fixings }, (_, i) => expiry * ((i + 1) / fixings));
  }
  if (!Array.isArray(fixings))
    reject('fixings', `a list of times, a count up to ${MOST_FIXINGS} or "continuous"`, fixings);
  const stray = fixings.findIndex((time) => !(typeof time === 'number' && time >= 0 && time <= expiry));
  if (stray >= 0) reject(`fixings.${stray}`, `a time from 0 to the expiry, ${expiry}`, fixings[stray]);
  return fixings;
}
