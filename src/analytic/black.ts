import { invalid } from '../job/errors.js';
import { type OptionKind, optionSign, requireFinite, requireNonNegative, requirePositive } from './checks.js';
import { normalCdf, normalPdf } from './normal.js';

/** A European option on a forward price. `discount` is to the payment date, 1 by default. */
export interface ForwardOption {
  option: OptionKind;
  strike: number;
  forward: number;
  discount?: number;
}

/** The variance to expiry, σ²T, given whole or by its parts. */
export type Uncertainty = { totalVariance: number } | { volatility: number; expiry: number };

/** A European option on an asset with constant coefficients. Rates are continuously compounded. */
export interface SpotOption {
  option: OptionKind;
  strike: number;
  expiry: number;
  spot: number;
  volatility: number;
  rate: number;
  dividendYield?: number;
}

/** The undiscounted Black price, unchecked. `sign` is +1 for a call and −1 for a put; `deviation` is σ√T. */
export function blackValue(sign: number, forward: number, strike: number, deviation: number): number {
  const intrinsic = Math.max(sign * (forward - strike), 0);
  if (deviation === 0 || strike <= 0 || forward === 0) return intrinsic;
  // The time value is the price of whichever option is out of the money.
  const low = Math.min(forward, strike);
  const high = Math.max(forward, strike);
  const distance = Math.log(low / high) / deviation;
  const timeValue = low * normalCdf(distance + deviation / 2) - high * normalCdf(distance - deviation / 2);
  return intrinsic + Math.max(timeValue, 0);
}

/** The undiscounted Bachelier price, unchecked. */
export function bachelierValue(sign: number, forward: number, strike: number, deviation: number): number {
  const intrinsic = Math.max(sign * (forward - strike), 0);
  if (deviation === 0) return intrinsic;
  const gap = Math.abs(forward - strike);
  return intrinsic + Math.max(deviation * normalPdf(gap / deviation) - gap * normalCdf(-gap / deviation), 0);
}

/** The chance that a lognormal price ends strictly in the money, unchecked. */
export function blackProbability(sign: number, forward: number, strike: number, deviation: number): number {
  if (deviation === 0 || strike <= 0 || forward === 0) return sign * (forward - strike) > 0 ? 1 : 0;
  return normalCdf(sign * (Math.log(forward / strike) / deviation - deviation / 2));
}

function deviationOf(input: Uncertainty): number {
  if ('totalVariance' in input) {
    requireNonNegative({ totalVariance: input.totalVariance });
    return Math.sqrt(input.totalVariance);
  }
  const { volatility, expiry } = input;
  requireNonNegative({ volatility, expiry });
  return volatility * Math.sqrt(expiry);
}

/** Black's formula. With a `shift`, forward + shift is lognormal. */
export function black(input: ForwardOption & Uncertainty & { shift?: number }): number {
  const { option, strike, forward, discount = 1, shift = 0 } = input;
  requireFinite({ strike, forward, shift });
  requireNonNegative({ discount });
  requireLognormal(forward, shift);
  return discount * blackValue(optionSign(option), forward + shift, strike + shift, deviationOf(input));
}

export function requireLognormal(forward: number, shift: number): void {
  if (forward + shift < 0) {
    throw invalid('forward', `${forward} cannot be lognormal; give a shift above ${-forward}, or use the normal model`);
  }
}

/** Bachelier's formula: the forward is normal, and `volatility` is in its units. */
export function bachelier(input: ForwardOption & Uncertainty): number {
  const { option, strike, forward, discount = 1 } = input;
  requireFinite({ strike, forward });
  requireNonNegative({ discount });
  return discount * bachelierValue(optionSign(option), forward, strike, deviationOf(input));
}

/** Pays `cash` if a lognormal forward ends in the money. */
export function blackDigital(input: ForwardOption & Uncertainty & { cash?: number }): number {
  const { option, strike, forward, discount = 1, cash = 1 } = input;
  requireFinite({ strike, cash });
  requireNonNegative({ forward, discount });
  return cash * discount * blackProbability(optionSign(option), forward, strike, deviationOf(input));
}

/** Checks an asset's market, and gives its forward and the discount factor at expiry. */
export function forwardMarket(market: Pick<SpotOption, 'spot' | 'rate' | 'dividendYield' | 'expiry'>): {
  forward: number;
  discount: number;
} {
  const { spot, rate, dividendYield = 0, expiry } = market;
  requirePositive({ spot });
  requireFinite({ rate, dividendYield });
  requireNonNegative({ expiry });
  for (const [path, value] of Object.entries({ rate, dividendYield })) {
    if (Math.abs(value * expiry) > 300) throw invalid(path, `${value} over ${expiry} years overflows; use decimals`);
  }
  return { forward: spot * Math.exp((rate - dividendYield) * expiry), discount: Math.exp(-rate * expiry) };
}

/** The Black-Scholes-Merton price. */
export function blackScholes(input: SpotOption): number {
  const { option, strike, volatility, expiry } = input;
  return black({ option, strike, volatility, expiry, ...forwardMarket(input) });
}

/** A cash-or-nothing option under Black-Scholes. */
export function digital(input: SpotOption & { cash?: number }): number {
  const { option, strike, volatility, expiry, cash } = input;
  return blackDigital({ option, strike, volatility, expiry, cash, ...forwardMarket(input) });
}
