// The market's quotes: one Black, shifted Black or normal volatility for a whole cap or a swaption.

import { invalid } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import { bachelierValue, blackValue } from './black.js';
import { requireChoice, requireFinite, requireNonNegative } from './checks.js';
import { type OptionStrip, stripValue, stripVolatility } from './implied-volatility.js';
import { type CapTerms, requireCap, type SwaptionTerms, swaptionDates } from './rate-options.js';
import { type CurveInput, discountCurve } from './term-structure.js';

/** One of the two volatilities. With a `shift`, the Black volatility is that of rate + shift. */
export interface VolatilityQuote {
  blackVolatility?: number;
  normalVolatility?: number;
  shift?: number;
}

export interface PriceQuote {
  price: number;
  /** The volatility wanted; `black` by default. */
  convention?: 'black' | 'normal';
  shift?: number;
}

type OnCurve<Terms> = Terms & { curve: CurveInput };

/** The price of a cap or floor whose caplets all have the quoted volatility. */
export function capPriceFromVolatility(input: OnCurve<CapTerms> & VolatilityQuote): number {
  return quotedPrice(capletStrip(input), input);
}

/** The flat volatility of a cap's or floor's price. */
export function capImpliedVolatility(input: OnCurve<CapTerms> & PriceQuote): number {
  return quotedVolatility(capletStrip(input), input);
}

/** The price of a swaption from the volatility of its forward swap rate. */
export function swaptionPriceFromVolatility(input: OnCurve<SwaptionTerms> & VolatilityQuote): number {
  return quotedPrice(swapRateOption(input), input);
}

/** The volatility of the forward swap rate that a swaption's price implies. */
export function swaptionImpliedVolatility(input: OnCurve<SwaptionTerms> & PriceQuote): number {
  return quotedVolatility(swapRateOption(input), input);
}

function capletStrip(terms: OnCurve<CapTerms>): OptionStrip {
  requireCap(terms);
  const curve = discountCurve(terms.curve);
  const options = terms.periods.map(({ start, end, accrual }) => ({
    forward: Math.expm1(curve.logDiscount(start) - curve.logDiscount(end)) / accrual,
    expiry: start,
    weight: accrual * Math.exp(curve.logDiscount(end)),
  }));
  return checkedStrip({ sign: terms.type === 'cap' ? 1 : -1, strike: terms.strike, options });
}

function swapRateOption(terms: OnCurve<SwaptionTerms>): OptionStrip {
  const { expiry, start, end } = swaptionDates(terms);
  const curve = discountCurve(terms.curve);
  const discount = (time: number): number => Math.exp(curve.logDiscount(time));
  const annuity = terms.periods.reduce((sum, period) => sum + period.accrual * discount(period.end), 0);
  const options = [{ forward: (discount(start) - discount(end)) / annuity, expiry, weight: annuity }];
  return checkedStrip({ sign: terms.side === 'payer' ? 1 : -1, strike: terms.strike, options });
}

function checkedStrip(strip: OptionStrip): OptionStrip {
  if (strip.options.every(({ forward, weight }) => Number.isFinite(forward * weight))) return strip;
  throw invalid('curve', 'does not give finite discount factors over these periods');
}

/** The strip in terms of the lognormal rate + shift. A rate that is set today may have any sign. */
function shifted({ sign, strike, options }: OptionStrip, shift: number, path: string): OptionStrip {
  requireFinite({ shift });
  const stray = options.find(({ forward, expiry }) => expiry > 0 && forward + shift <= 0);
  if (stray) {
    const where = `the forward rate at ${rounded(stray.expiry)} years is ${rounded(stray.forward)}`;
    throw invalid(path, `${where}, which cannot be lognormal; quote a normal volatility, or give a larger shift`);
  }
  return { sign, strike: strike + shift, options: options.map((each) => ({ ...each, forward: each.forward + shift })) };
}

function quotedPrice(strip: OptionStrip, { blackVolatility, normalVolatility, shift = 0 }: VolatilityQuote): number {
  if (blackVolatility !== undefined && normalVolatility === undefined) {
    requireNonNegative({ blackVolatility });
    return stripValue(blackValue, shifted(strip, shift, 'blackVolatility'), blackVolatility);
  }
  if (normalVolatility !== undefined && blackVolatility === undefined) {
    requireNonNegative({ normalVolatility });
    return stripValue(bachelierValue, strip, normalVolatility);
  }
  throw invalid('blackVolatility', 'give exactly one of blackVolatility and normalVolatility');
}

function quotedVolatility(strip: OptionStrip, { price, convention = 'black', shift = 0 }: PriceQuote): number {
  requireChoice('convention', convention, ['black', 'normal']);
  if (convention === 'normal') return stripVolatility(bachelierValue, strip, price);
  return stripVolatility(blackValue, shifted(strip, shift, 'convention'), price);
}
