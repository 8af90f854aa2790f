import type { CurveObject, CurveSpec, NelsonSiegelParameters } from '../job/curve-schema.js';
import { invalid } from '../job/errors.js';
import { enforceLimit } from '../job/limits.js';
import { rounded } from '../job/wording.js';
import { type Clock, createClock } from './clock.js';
import type { Curve } from './curve.js';
import { parseDate } from './dates.js';
import { bootstrap } from './fitting/bootstrap.js';
import { fitMcCulloch } from './fitting/mcculloch.js';
import { fitNelsonSiegel, nelsonSiegelCurve } from './fitting/nelson-siegel.js';
import {
  bondQuotes,
  discountQuotes,
  forwardQuotes,
  matrixQuotes,
  type PricedQuote,
  parQuotes,
  type Quote,
  zeroQuotes,
} from './fitting/quotes.js';
import { flatCurve, interpolatedCurve, linearForwardCurve } from './interpolation.js';

/** A curve, with how closely it meets its quotes. */
export interface CurveFit {
  curve: Curve;
  /** In each quote's own terms: a rate, or a price per unit of face. `residual` is model − market. */
  residuals: { name: string; time: number; market: number; model: number; residual: number }[];
  nelsonSiegel?: NelsonSiegelParameters;
  knots?: number[];
}

type Warn = (warning: string) => void;

const METHOD_KEYS = ['method', 'interpolation', 'knots'];

/** Each form of curve, with the other keys that it takes. */
const FORMS: Record<string, readonly string[]> = {
  zeroRates: ['compounding', ...METHOD_KEYS],
  discountFactors: METHOD_KEYS,
  forwardRates: METHOD_KEYS,
  parYields: ['frequency', 'dayCount', ...METHOD_KEYS],
  bonds: ['date', ...METHOD_KEYS],
  nelsonSiegel: [],
  file: [],
};

const MOST_FITTED_QUOTES = 2000;

/** The curve that a job describes. */
export function buildCurve(spec: CurveSpec, clock: Clock, warn: Warn): Curve {
  return fitCurve(spec, clock, warn).curve;
}

/** As `buildCurve`, with the residuals and the fitted parameters. */
export function fitCurve(spec: CurveSpec, clock: Clock, warn: Warn): CurveFit {
  if (typeof spec === 'number') {
    warnOfPercent([spec], 'curve', warn);
    return { curve: flatCurve(spec), residuals: [] };
  }
  const form = curveForm(spec);
  if (form === 'file') {
    throw invalid('curve.file', 'files are opened only in Node; elsewhere, pass the bytes to readCurveFile');
  }
  checkKeys(spec, form);
  if (spec.nelsonSiegel) {
    warnOfPercent([spec.nelsonSiegel.beta0], 'curve.nelsonSiegel.beta0', warn);
    return { curve: nelsonSiegelCurve(spec.nelsonSiegel), residuals: [] };
  }
  const path = `curve.${form}`;
  const rates = (spec.zeroRates ?? spec.parYields ?? spec.forwardRates ?? []).map(([, rate]) => rate);
  warnOfPercent(rates, path, warn);

  const forwards = spec.forwardRates && forwardQuotes(spec.forwardRates, clock, path);
  const priced = forwards ? [] : pricedQuotes(spec, clock, path);
  const quotes = forwards ?? priced;
  const { method = 'bootstrap' } = spec;
  if (method !== 'bootstrap') enforceLimit(quotes.length, MOST_FITTED_QUOTES, path, 'quotes to fit');
  const fit = ((): Omit<CurveFit, 'residuals'> => {
    if (method === 'nelsonSiegel' || method === 'svensson') {
      const nelsonSiegel = fitNelsonSiegel(quotes, method === 'svensson' ? 2 : 1);
      return { curve: nelsonSiegelCurve(nelsonSiegel), nelsonSiegel };
    }
    if (forwards) return { curve: throughForwards(forwards, spec) };
    return method === 'mcculloch'
      ? fitMcCulloch(priced, spec.knots, warn)
      : { curve: bootstrap(priced, spec.interpolation) };
  })();
  const residuals = quotes.map(({ name, time, value, implied }) => {
    const model = implied(fit.curve);
    return { name, time, market: value, model, residual: model - value };
  });
  return { ...fit, residuals };
}

/** Which one of the forms an object takes. */
export function curveForm(spec: CurveObject): string {
  const [form, second] = givenKeys(spec).filter((key) => Object.hasOwn(FORMS, key));
  if (form === undefined) throw invalid('curve', `needs one of ${Object.keys(FORMS).join(', ')}`);
  if (second !== undefined) throw invalid(`curve.${second}`, `a curve takes one form, and ${form} is given too`);
  return form;
}

function givenKeys(spec: CurveObject): string[] {
  return Object.entries(spec).flatMap(([key, value]) => (value === undefined ? [] : [key]));
}

function checkKeys(spec: CurveObject, form: string): void {
  const stray = givenKeys(spec).find((key) => key !== form && !FORMS[form].includes(key));
  if (stray) throw invalid(`curve.${stray}`, `does not apply to ${form}`);
  const { method = 'bootstrap' } = spec;
  if (spec.knots && method !== 'mcculloch') throw invalid('curve.knots', 'applies only to the method mcculloch');
  if (spec.interpolation && method !== 'bootstrap') {
    throw invalid('curve.interpolation', `does not apply to the method ${method}, which has its own shape`);
  }
}

function pricedQuotes(spec: CurveObject, jobClock: Clock, path: string): PricedQuote[] {
  if (spec.zeroRates) return zeroQuotes(spec.zeroRates, spec.compounding ?? 'continuous', jobClock, path);
  if (spec.parYields) return parQuotes(spec.parYields, spec, jobClock, path);
  if (!spec.bonds) return discountQuotes(spec.discountFactors ?? [], jobClock, path);
  if (spec.date !== undefined) parseDate(spec.date, 'curve.date');
  const clock = spec.date === undefined ? jobClock : createClock({ valuationDate: spec.date });
  return Array.isArray(spec.bonds) ? bondQuotes(spec.bonds, clock, path) : matrixQuotes(spec.bonds, clock, path);
}

function throughForwards(quotes: Quote[], { method, interpolation }: CurveObject): Curve {
  if (method === 'mcculloch') throw invalid('curve.method', 'mcculloch fits prices, which forward rates do not give');
  const linear = linearForwardCurve(
    quotes.map(({ time }) => time),
    quotes.map(({ value }) => value),
  );
  if (!interpolation || linear.pillars.length === 0) return linear;
  return interpolatedCurve(linear.pillars, linear.pillars.map(linear.logDiscount), interpolation);
}

function warnOfPercent(rates: number[], path: string, warn: Warn): void {
  const large = rates.find((rate) => Math.abs(rate) >= 1);
  if (large === undefined) return;
  warn(`${path}: ${large} is a rate of ${rounded(100 * large)}%; rates are decimals, so 5% is 0.05`);
}
