import { Matrix, solve } from 'ml-matrix';
import type { Interpolation } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { enforceLimit } from '../../job/limits.js';
import { rounded } from '../../job/wording.js';
import type { Curve } from '../curve.js';
import { interpolatedCurve } from '../interpolation.js';
import { SAME_TIME } from '../roll.js';
import { increasingRoot } from '../root.js';
import { leastSquares } from './gauss-newton.js';
import { type PricedQuote, presentValue } from './quotes.js';

/** Every quote is repriced to this share of its price. */
const TOLERANCE = 1e-10;
const MOST_MATRIX_ENTRIES = 500_000;
const FIT_INSTEAD = 'to smooth over such prices, choose the method nelsonSiegel, svensson or mcculloch';

/** The curve that reprices every quote. */
export function bootstrap(quotes: readonly PricedQuote[], interpolation: Interpolation = 'logLinear'): Curve {
  const sorted = quotes.toSorted((a, b) => a.time - b.time);
  if (onePerMaturity(sorted).length === sorted.length) return pillarByPillar(sorted, interpolation);

  const { times, rows } = paymentMatrix(sorted);
  const needed = withoutReplicated(sorted, rows);
  const independent = needed.map((i) => sorted[i]);
  if (needed.length === times.length) {
    const prices = Matrix.columnVector(independent.map(({ price }) => price));
    const factors = solve(new Matrix(needed.map((i) => rows[i])), prices).to1DArray();
    const bad = factors.findIndex((factor) => !(factor > 0));
    if (bad < 0) return interpolatedCurve(times, factors.map(Math.log), interpolation);
    throw noPositiveFactor(sorted[needed.findLast((i) => rows[i][bad] !== 0) ?? 0], times[bad]);
  }
  const distinct = onePerMaturity(independent);
  const curve = pillarByPillar(distinct, interpolation);
  const missed = independent.find((quote) => Math.abs(mispricing(quote, curve)) > TOLERANCE);
  if (!missed) return curve;
  const rival = distinct.findLast(({ time }) => time <= missed.time) ?? distinct[0];
  const gap = `on whose curve it is worth ${digits(missed.implied(curve))}, not ${digits(missed.value)}`;
  throw invalid(missed.path, `${missed.name} matures with ${rival.name}, ${gap}; drop one or, ${FIT_INSTEAD}`);
}

const digits = (value: number): number => Number(value.toPrecision(12));
const mispricing = ({ payments, price }: PricedQuote, curve: Curve): number =>
  presentValue(payments, curve) / price - 1;

function onePerMaturity(sorted: readonly PricedQuote[]): PricedQuote[] {
  return sorted.filter(({ time }, i) => i === 0 || time - sorted[i - 1].time >= SAME_TIME);
}

function noPositiveFactor({ path, name, value }: PricedQuote, time: number): Error {
  const cause = `beside the other quotes it leaves no positive discount factor at ${rounded(time)} years`;
  return invalid(path, `${name}, at ${rounded(value)}, cannot be bootstrapped: ${cause}, which is an arbitrage`);
}

/** One pillar a maturity, each solved from those before it. */
function pillarByPillar(quotes: readonly PricedQuote[], interpolation: Interpolation): Curve {
  const times = quotes.map(({ time }) => time);
  if (quotes.every(({ payments }) => payments.length === 1 && payments[0].amount > 0)) {
    const logs = quotes.map(({ price, payments }) => Math.log(price / payments[0].amount));
    return interpolatedCurve(times, logs, interpolation);
  }
  enforceLimit(quotes.length, 500, quotes[0].path.replace(/\.\d+$/, ''), 'quotes to bootstrap', FIT_INSTEAD);
  const logs: number[] = [];
  for (const [i, quote] of quotes.entries()) {
    const excess = (log: number): number =>
      presentValue(quote.payments, interpolatedCurve(times.slice(0, i + 1), [...logs, log])) - quote.price;
    const root = increasingRoot(excess, i === 0 ? 0 : (logs[i - 1] * times[i]) / times[i - 1], 64);
    if (root === undefined) throw noPositiveFactor(quote, quote.time);
    logs.push(root);
  }
  const curveThrough = (values: number[]): Curve => interpolatedCurve(times, values, interpolation);
  const curve = curveThrough(interpolation === 'logLinear' ? logs : solvedTogether(quotes, logs, curveThrough));
  const missed = quotes.find((quote) => !(Math.abs(mispricing(quote, curve)) <= TOLERANCE));
  if (missed) throw invalid(missed.path, `no ${interpolation} curve was found to reprice ${missed.name}`);
  return curve;
}

/** A cubic's pieces depend on later pillars too, so Newton's method moves them all, for as long as that helps. */
function solvedTogether(
  quotes: readonly PricedQuote[],
  start: number[],
  curveThrough: (logs: number[]) => Curve,
): number[] {
  const errorsAt = (logs: number[]): number[] => {
    const curve = curveThrough(logs);
    return quotes.map((quote) => mispricing(quote, curve));
  };
  return leastSquares(errorsAt, start).parameters;
}

/** A row a bond and a column a payment time. */
function paymentMatrix(quotes: readonly PricedQuote[]): { times: number[]; rows: number[][] } {
  const all = [...new Set(quotes.flatMap(({ payments }) => payments.map(({ time }) => time)))].sort((a, b) => a - b);
  const times: number[] = [];
  const columns = new Map<number, number>();
  for (const time of all) {
    if (time - (times.at(-1) ?? -1) >= SAME_TIME) times.push(time);
    columns.set(time, times.length - 1);
  }
  const path = quotes[0].path.replace(/\.\d+$/, '');
  enforceLimit(times.length * quotes.length, MOST_MATRIX_ENTRIES, path, 'entries in the payment matrix', FIT_INSTEAD);
  const rows = quotes.map(({ payments }) => {
    const row = times.map(() => 0);
    for (const { time, amount } of payments) row[columns.get(time) ?? 0] += amount;
    return row;
  });
  return { times, rows };
}

/**
 * The bonds that no portfolio of earlier ones replicates, by Gaussian elimination. A replicated bond must cost what
 * its portfolio does.
 */
function withoutReplicated(quotes: readonly PricedQuote[], rows: number[][]): number[] {
  const basis: { index: number; row: number[]; pivot: number; price: number }[] = [];
  const largest = (row: number[]): number => row.reduce((at, x, j) => (Math.abs(x) > Math.abs(row[at]) ? j : at), 0);
  for (const [index, quote] of quotes.entries()) {
    const row = [...rows[index]];
    let { price } = quote;
    for (const held of basis) {
      const units = row[held.pivot] / held.row[held.pivot];
      for (let j = 0; j < row.length; j++) row[j] -= units * held.row[j];
      price -= units * held.price;
    }
    const pivot = largest(row);
    if (Math.abs(row[pivot]) > 1e-12 * quote.price) basis.push({ index, row, pivot, price });
    else if (Math.abs(price) > TOLERANCE * quote.price) {
      const copy = `a portfolio of the other bonds makes the same payments for ${digits(quote.price - price)}`;
      throw invalid(quote.path, `arbitrage: ${quote.name} costs ${digits(quote.price)}, but ${copy}; ${FIT_INSTEAD}`);
    }
  }
  return basis.map(({ index }) => index);
}
