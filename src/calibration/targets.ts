// From quotes, however given, to the figures that the model must match.
import { bachelierValue, blackValue } from '../analytic/black.js';
import { type OptionStrip, stripValue, stripVolatility } from '../analytic/implied-volatility.js';
import type { Quote } from '../job/calibration-schema.js';
import { invalid, MontegpuError } from '../job/errors.js';
import type { ProductSpec } from '../job/product-schema.js';
import { rounded } from '../job/wording.js';
import type { Curve } from '../market/curve.js';
import { DAYS_PER_YEAR } from '../market/dates.js';
import { contractOf, type Market } from './closed-forms.js';
import { type QuotedOption, quotedOption } from './quoted-option.js';
import type { FittedQuote } from './result.js';

interface Figure {
  path: string;
  name: string;
  market: number;
  weight: number;
}

export interface PriceTarget extends Figure {
  product: ProductSpec;
  /** Restates the model's price in the quote's own terms. */
  volatilityAt?(price: number): FittedQuote['volatility'];
}

export interface YieldTarget extends Figure {
  maturity: number;
  form: YieldForm;
}

export type Target = PriceTarget | YieldTarget;

export interface Quoting extends Market {
  /** The job's own curve, which the starting model need not match. */
  curve: Curve | undefined;
  /** Whether the fit moves an asset's forward, so that it sets no bound on a price. */
  movesForwards: boolean;
}

/** As a share of the yield, in the yield's own units, and the square of that. */
const YIELD_FORMS = ['yieldVolatility', 'normalYieldVolatility', 'yieldVariance'] as const;
type YieldForm = (typeof YIELD_FORMS)[number];
const FIGURES = ['price', 'blackVolatility', 'normalVolatility', ...YIELD_FORMS] as const;
/** Past these, a figure is in percent or basis points. */
const HIGHEST_VOLATILITY = { proportional: 5, ofRate: 0.2 };
const OPTIONS = ['vanilla', 'asian', 'barrier', 'lookback', 'bondOption', 'cap', 'floor', 'swaption'];

function requireDecimal(value: number, highest: number, path: string): void {
  if (value > highest)
    throw invalid(path, `means a volatility of ${rounded(100 * value)}%; quotes are decimals, so 20% is 0.2`);
}

function nameOf(product: ProductSpec): string {
  const terms: Record<string, unknown> = product;
  const last = terms.end ?? terms.maturity ?? (Array.isArray(terms.times) ? terms.times.at(-1) : undefined);
  const shown = (value: unknown): unknown => (typeof value === 'number' ? rounded(value) : value);
  const span = [terms.expiry ?? terms.start, last].filter((time) => time !== undefined).map(shown);
  const strike = terms.strike === undefined ? undefined : `at ${shown(terms.strike)}`;
  return (
    product.name ?? [product.type, terms.option ?? terms.side, span.join(' to '), strike].filter(Boolean).join(' ')
  );
}

function yieldTarget(quote: Quote, key: YieldForm, path: string, { clock }: Quoting): YieldTarget {
  if (quote.product) throw invalid(`${path}.product`, `cannot go with ${key}, which takes a maturity`);
  if (quote.maturity === undefined) throw invalid(`${path}.maturity`, `is required with ${key}`);
  const maturity = clock.pillar(quote.maturity, `${path}.maturity`);
  if (maturity < 1 / DAYS_PER_YEAR) throw invalid(`${path}.maturity`, 'must be a day or more after today');
  const market = quote[key] ?? 0;
  requireDecimal(
    key === 'yieldVariance' ? Math.sqrt(market) : market,
    HIGHEST_VOLATILITY[key === 'yieldVolatility' ? 'proportional' : 'ofRate'],
    `${path}.${key}`,
  );
  const name = `${key} ${rounded(maturity)}`;
  return { path, name, market, weight: quote.weight ?? 1, maturity, form: key };
}

function lognormalStrip({ sign, strike, options }: OptionStrip, shift: number, path: string): OptionStrip {
  const stray = options.find(({ forward, expiry }) => expiry > 0 && forward + shift <= 0);
  if (stray || strike + shift <= 0) {
    const found = stray
      ? `the forward at ${rounded(stray.expiry)} years is ${rounded(stray.forward)}`
      : `the strike is ${strike}`;
    const advice = `quote normalVolatility, or a shifted volatility with a ${shift ? 'larger ' : ''}shift`;
    throw invalid(path, `${found}, but a Black volatility needs it positive; ${advice}`);
  }
  return { sign, strike: strike + shift, options: options.map((each) => ({ ...each, forward: each.forward + shift })) };
}

function fromVolatility(
  quote: Quote,
  option: QuotedOption,
  notional: number,
  path: string,
): Pick<PriceTarget, 'market' | 'volatilityAt'> {
  const { blackVolatility, normalVolatility = 0, shift = 0 } = quote;
  const [convention, formula, strip, market] = blackVolatility
    ? (['black', blackValue, lognormalStrip(option, shift, path), blackVolatility] as const)
    : (['normal', bachelierValue, option, normalVolatility] as const);
  if (blackVolatility) requireDecimal(market, HIGHEST_VOLATILITY.proportional, path);
  else if (option.isOnRate) requireDecimal(market, HIGHEST_VOLATILITY.ofRate, path);
  return {
    market: notional * stripValue(formula, strip, market),
    volatilityAt(price) {
      try {
        return { convention, market, model: stripVolatility(formula, strip, price / notional) };
      } catch (error) {
        if (error instanceof MontegpuError) return { convention, market, model: null };
        throw error;
      }
    },
  };
}

const isEuropean = (product: ProductSpec): boolean =>
  !('exercise' in product) || (product.exercise ?? 'european') === 'european';

function checkBounds(price: number, product: ProductSpec, option: QuotedOption | undefined, path: string): void {
  const { notional = 1, type } = product;
  const refuse = (relation: string, bound: number, meaning: string): never => {
    throw invalid(path, `${price} is ${relation} no-arbitrage bound, ${rounded(notional * bound)} (${meaning})`);
  };
  const each = price / notional;
  if (each < 0 && (OPTIONS.includes(type) || type === 'bond')) refuse('beyond the lower', 0, 'the holder never pays');
  if (!option) return;
  const intrinsic = stripValue(bachelierValue, option, 0);
  if (each < intrinsic * (1 - 1e-9)) refuse('below the lower', intrinsic, 'the intrinsic value on the forwards');
  if (each > option.ceiling && isEuropean(product))
    refuse('above the upper', option.ceiling, 'the value of all that the holder could receive');
}

export function targetOf(quote: Quote, path: string, quoting: Quoting): Target {
  const [key, rival] = FIGURES.filter((each) => quote[each] !== undefined);
  if (rival) throw invalid(`${path}.${rival}`, `cannot go with ${key}; give one figure for each quote`);
  if (quote.shift !== undefined && key !== 'blackVolatility')
    throw invalid(`${path}.shift`, 'applies to a blackVolatility only');
  const form = YIELD_FORMS.find((each) => each === key);
  if (form) return yieldTarget(quote, form, path, quoting);
  const { product, weight = 1 } = quote;
  if (!product) throw invalid(`${path}.product`, 'is required, or a maturity with a yieldVolatility');
  if (quote.maturity !== undefined) throw invalid(`${path}.maturity`, 'is for a yield volatility, not for a product');
  const { notional = 1 } = product;
  if (notional === 0) throw invalid(`${path}.product.notional`, 'must not be 0 in a quote');

  const { curve, model, movesForwards } = quoting;
  const contract = contractOf(product, path, quoting);
  const target = { path, name: nameOf(product), weight, product };
  const option = curve && quotedOption(product, contract, curve);
  if (quote.price !== undefined) {
    checkBounds(quote.price, product, movesForwards ? undefined : option, `${path}.price`);
    return { ...target, market: quote.price };
  }
  if (!key) {
    const isStraightBond = product.type === 'bond' && !product.call && !product.put;
    const value = isStraightBond && curve && contractOf(product, path, { ...quoting, model: { ...model, curve } });
    if (value) return { ...target, market: notional * (value.closedForm() ?? Number.NaN) };
    throw invalid(
      path,
      'needs a price, a blackVolatility or a normalVolatility; only a bond takes its price from curve',
    );
  }
  if (!curve) throw invalid('curve', `is required to turn ${path}.${key} into a price`);
  if (!option || !isEuropean(product)) {
    const offered = "caps, floors, and European swaptions, bond options and vanillas on a model's asset";
    throw invalid(`${path}.${key}`, `is for ${offered}; quote this product by its price`);
  }
  return { ...target, ...fromVolatility(quote, option, notional, `${path}.${key}`) };
}
