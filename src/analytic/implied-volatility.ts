import { invalid } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import { bachelierValue, blackValue, type ForwardOption, requireLognormal } from './black.js';
import { optionSign, requireFinite, requirePositive } from './checks.js';
import { findPositiveRoot } from './root.js';

/** Options that share one strike and one volatility: a single option, or a cap's caplets. */
export interface OptionStrip {
  sign: number;
  strike: number;
  options: readonly { forward: number; expiry: number; weight: number }[];
}

/** `blackValue` or `bachelierValue`. */
type Formula = typeof blackValue;

export function stripValue(formula: Formula, { sign, strike, options }: OptionStrip, volatility: number): number {
  let value = 0;
  for (const { forward, expiry, weight } of options) {
    value += weight * formula(sign, forward, strike, expiry === 0 ? 0 : volatility * Math.sqrt(expiry));
  }
  return value;
}

/** The volatility at which the strip is worth `price`; 0 at its intrinsic value. */
export function stripVolatility(formula: Formula, strip: OptionStrip, price: number): number {
  requireFinite({ price });
  const intrinsic = stripValue(formula, strip, 0);
  const size = strip.options.reduce((sum, { forward, weight }) => sum + weight * Math.abs(forward), intrinsic);
  const rounding = intrinsic > 0 ? 8 * Number.EPSILON * size : 0;
  if (price < intrinsic - rounding) {
    throw invalid('price', `${price} is below the intrinsic value, ${rounded(intrinsic)}: no volatility gives it`);
  }
  if (price <= intrinsic) return 0;
  const ceiling = stripValue(formula, strip, Infinity);
  if (price >= ceiling) {
    throw invalid('price', `${price} is not below the upper bound, ${rounded(ceiling)}: no volatility gives it`);
  }
  return findPositiveRoot((volatility) => stripValue(formula, strip, volatility) - price, 0.25);
}

type PricedOption = ForwardOption & { expiry: number; price: number };

function singleOption({ option, strike, forward, discount = 1, expiry }: PricedOption, shift: number): OptionStrip {
  requireFinite({ strike, forward, shift });
  requirePositive({ discount, expiry });
  const options = [{ forward: forward + shift, expiry, weight: discount }];
  return { sign: optionSign(option), strike: strike + shift, options };
}

/** The Black volatility of a price. With a `shift`, that of forward + shift. */
export function impliedVolatility(input: PricedOption & { shift?: number }): number {
  const { forward, price, shift = 0 } = input;
  const strip = singleOption(input, shift);
  requireLognormal(forward, shift);
  return stripVolatility(blackValue, strip, price);
}

/** The Bachelier volatility of a price. */
export function impliedNormalVolatility(input: PricedOption): number {
  return stripVolatility(bachelierValue, singleOption(input, 0), input.price);
}
