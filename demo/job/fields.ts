// How a number in a job is labelled, read out and put on a slider.
import { compact, inWords, percent, significant } from '../format.js';
import { type JsonObject, type Path, valueAt } from './json.js';

export interface Range {
  min: number;
  max: number;
  step: number;
  /** The slider holds the value's base-2 logarithm. */
  isLogarithmic?: boolean;
}

export interface Quantity {
  /** The value in its unit, such as "20% a year". */
  readOut(value: number): string;
  /** A slider's range that suits this value. */
  around?(value: number): Range;
}

function between(low: number, high: number): Range {
  const step = 10 ** Math.floor(Math.log10((high - low) / 60));
  const snapped = (value: number): number => Number((Math.round(value / step) * step).toPrecision(10));
  return { min: snapped(low), max: snapped(high), step };
}

const fromZero = (value: number): Range => between(Math.min(0, 3 * value), Math.max(0, 3 * value) || (value ? 0 : 1));
const whole = (unit: string, least: number): Quantity => ({
  readOut: () => unit,
  around: (value) => ({ min: 1, max: Math.max(least, 2 * Math.round(value)), step: 1 }),
});

const plain: Quantity = { readOut: () => '', around: fromZero };
const bare: Quantity = { readOut: () => '' };
const yearly = (value: number): string => `${percent(value)} a year`;
const rate: Quantity = {
  readOut: yearly,
  around: (value) => between(Math.min(-0.01, 2 * value), Math.max(0.1, 2 * value)),
};
const price: Quantity = {
  readOut: () => 'price',
  around: (value) => (value > 0 ? between(0.5 * value, 1.5 * value) : fromZero(value)),
};
const years: Quantity = {
  readOut: (value) => (value === 1 ? 'year' : 'years'),
  around: (value) => ({ min: 0, max: Math.max(5, Math.ceil(2 * value)), step: value < 3 ? 0.05 : 0.25 }),
};
const variance: Quantity = {
  readOut: (value) => (value >= 0 ? `(${percent(Math.sqrt(value), 3)})²` : ''),
  around: fromZero,
};
const volatility: Quantity = { readOut: yearly, around: fromZero };
const paths: Quantity = { readOut: compact, around: () => ({ min: 10, max: 32, step: 1, isLogarithmic: true }) };

const QUANTITIES: [keys: string, Quantity][] = [
  ['curve dividendYield coupon firstRate drift initial longRunMean', rate],
  ['spot strike lower upper runningMin runningMax price', price],
  ['expiry maturity start end averageFrom averageTo every', years],
  ['volatility localVolatility', volatility],
  ['initialVariance', variance],
  [
    'meanReversion',
    { readOut: (value) => (value > 0 ? `half-life ${significant(Math.LN2 / value, 2)}y` : ''), around: fromZero },
  ],
  ['correlation', { readOut: () => '', around: () => ({ min: -1, max: 1, step: 0.01 }) }],
  ['paths trainingPaths', paths],
  ['fixings monitoring exercise count times', whole('dates', 52)],
  ['frequency stepsPerYear forwardsPerYear', whole('a year', 12)],
  ['notional', { readOut: compact }],
  ['seed tolerance', bare],
];

const RATE_PRODUCTS = ['cap', 'floor', 'fra', 'swap', 'swaption'];

export function quantityAt(job: JsonObject, path: Path): Quantity {
  const [key, parent] = path.toReversed();
  const owner = String(valueAt(job, [...path.slice(0, -1), 'type']));
  if (path.includes('states') || parent === 'variables') return plain;
  if (key === 'strike' && RATE_PRODUCTS.includes(owner)) return rate;
  if (parent === 'variance' && key !== 'meanReversion') {
    return key === 'volatility' || path.includes('factors') ? plain : variance;
  }
  return QUANTITIES.find(([keys]) => keys.split(' ').includes(key))?.[1] ?? plain;
}

const LABELS = new Map([
  ['curve', 'Interest rate'],
  ['longRunMean', 'Long-run mean'],
  ['lower', 'Lower barrier'],
  ['upper', 'Upper barrier'],
  ['do', 'Script'],
  ['g', 'Drift level g'],
  ['h', 'Drift slope h'],
]);

export const labelOf = (key: string): string => LABELS.get(key) ?? inWords(key);
