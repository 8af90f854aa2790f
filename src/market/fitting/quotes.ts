import type { Compounding, CurveObject, PaymentMatrix, QuotedBond } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { enforceLimit } from '../../job/limits.js';
import type { Time } from '../../job/time-schema.js';
import { printable, quoted, rounded } from '../../job/wording.js';
import { bondPayments } from '../bond-payments.js';
import type { Clock } from '../clock.js';
import type { Curve } from '../curve.js';
import { discountFactor, logGrowth, swapRate, zeroRate } from '../rates.js';
import { SAME_TIME } from '../roll.js';

/** A market figure that a curve should reproduce. */
export interface Quote {
  /** What messages call it. */
  name: string;
  path: string;
  time: number;
  value: number;
  /** The same figure as a curve gives it. */
  implied(curve: Curve): number;
}

/** A quote that fixes the price of known payments. */
export interface PricedQuote extends Quote {
  payments: { time: number; amount: number }[];
  price: number;
  /** For a rate, about how much the price moves for a unit of it. */
  sensitivity?: number;
}

type Points = readonly (readonly [Time, number])[];

const MOST_PAYMENTS = 200_000;
/** Per unit of face; a price above this was meant per 100. */
const HIGHEST_PRICE = 5;

export function presentValue(payments: PricedQuote['payments'], curve: Curve): number {
  return payments.reduce((sum, { time, amount }) => sum + amount * discountFactor(curve, time), 0);
}

/** Points in model time, ascending, each with its name and path. */
function placed(points: Points, what: string, clock: Clock, path: string, place = clock.pillar) {
  const sorted = points
    .map(([given, value], i) => {
      const time = place(given, `${path}.${i}.0`);
      if (time < 0) throw invalid(`${path}.${i}.0`, `${quoted(given)} is in the past`);
      const name = `the ${typeof given === 'number' ? `${rounded(given)}-year` : printable(given)} ${what}`;
      return { name, path: `${path}.${i}`, time, value, given };
    })
    .sort((a, b) => a.time - b.time);
  const repeat = sorted.findIndex(({ time }, i) => i > 0 && time - sorted[i - 1].time < SAME_TIME);
  if (repeat > 0) throw invalid(`${sorted[repeat].path}.0`, `is the same time as ${sorted[repeat - 1].path}`);
  return sorted;
}

/** A figure for time 0 says nothing about discounting. */
function afterToday<Point extends { time: number }>(points: Point[], path: string): Point[] {
  const later = points.filter(({ time }) => time > 0);
  if (later.length === 0) throw invalid(path, 'needs a time after today');
  return later;
}

export function zeroQuotes(points: Points, compounding: Compounding, clock: Clock, path: string): PricedQuote[] {
  return afterToday(placed(points, 'zero rate', clock, path), path).map((point) => {
    const { time, value } = point;
    const price = Math.exp(-logGrowth(value, time, compounding));
    if (!(price > 0 && price < Infinity)) {
      throw invalid(`${point.path}.1`, `${value} gives no discount factor; rates are decimals, so 5% is 0.05`);
    }
    return {
      ...point,
      price,
      sensitivity: time * price,
      payments: [{ time, amount: 1 }],
      implied: (curve) => zeroRate(curve, time, compounding),
    };
  });
}

export function discountQuotes(points: Points, clock: Clock, path: string): PricedQuote[] {
  const all = placed(points, 'discount factor', clock, path);
  for (const { time, value, path } of all) {
    if (time === 0 && value !== 1) throw invalid(`${path}.1`, `today's discount factor is 1, not ${value}`);
    if (value <= 0 || value > HIGHEST_PRICE) {
      throw invalid(`${path}.1`, `must be the price of 1, above 0 and at most ${HIGHEST_PRICE}, not ${value}`);
    }
  }
  return afterToday(all, path).map((point) => ({
    ...point,
    price: point.value,
    payments: [{ time: point.time, amount: 1 }],
    implied: (curve) => discountFactor(curve, point.time),
  }));
}

export function forwardQuotes(points: Points, clock: Clock, path: string): Quote[] {
  return placed(points, 'forward rate', clock, path).map((point) => ({
    ...point,
    implied: (curve) => curve.forwardRate(point.time),
  }));
}

export function parQuotes(points: Points, spec: CurveObject, clock: Clock, path: string): PricedQuote[] {
  const { frequency = 2, dayCount } = spec;
  const all = afterToday(placed(points, 'par yield', clock, path, clock.time), path);
  const count = all.reduce((sum, { time }) => sum + time * frequency, 0);
  enforceLimit(count, MOST_PAYMENTS, path, 'payments');
  return all.map((point) => {
    const periods = clock.periods({ start: 0, end: point.given, frequency, dayCount }, point.path);
    const payments = periods.map(({ end, accrual }) => ({ time: end, amount: point.value * accrual }));
    payments[payments.length - 1].amount += 1;
    const sensitivity = periods.reduce((sum, { end, accrual }) => sum + accrual * Math.exp(-point.value * end), 0);
    return { ...point, price: 1, sensitivity, payments, implied: (curve) => swapRate(curve, periods) };
  });
}

/** Each bond per unit of face, so that none weighs more in a fit for its size. */
export function bondQuotes(bonds: readonly QuotedBond[], clock: Clock, root: string): PricedQuote[] {
  let count = 0;
  return bonds.map((bond, i) => {
    const path = `${root}.${i}`;
    const given = bond.price ?? bond.dirtyPrice;
    if (given === undefined || (bond.price !== undefined && bond.dirtyPrice !== undefined)) {
      throw invalid(path, 'needs either price (clean) or dirtyPrice');
    }
    const value = given / (bond.notional ?? 1);
    if (value > HIGHEST_PRICE) throw invalid(path, `a price of ${given} needs the face it buys, such as notional: 100`);
    const flows = bondPayments(bond, clock, path);
    if (flows.kind === 'floating' || flows.kind === 'perpetual') {
      throw invalid(`${path}.kind`, `a curve is built from fixed payments that end, not from a ${flows.kind} bond`);
    }
    count += flows.payments.length;
    enforceLimit(count, MOST_PAYMENTS, root, 'payments or more');
    const payments = flows.payments.map(({ time, interest, principal }) => ({ time, amount: interest + principal }));
    const accrued = bond.price === undefined ? 0 : flows.accrued(0);
    const maturity = typeof bond.maturity === 'number' ? `in ${rounded(bond.maturity)} years` : bond.maturity;
    const described = `the ${rounded(100 * (bond.coupon ?? 0))}% ${flows.kind} bond due ${maturity}`;
    return {
      name: bond.name === undefined ? described : `the bond ${quoted(bond.name)}`,
      path,
      time: payments[payments.length - 1].time,
      value,
      payments,
      price: value + accrued,
      implied: (curve) => presentValue(payments, curve) - accrued,
    };
  });
}

export function matrixQuotes({ times, payments, prices }: PaymentMatrix, clock: Clock, root: string): PricedQuote[] {
  if (prices.length !== payments.length) {
    throw invalid(`${root}.prices`, `has ${prices.length} entries, but payments has ${payments.length} rows`);
  }
  enforceLimit(times.length * prices.length, MOST_PAYMENTS, root, 'payments');
  const years = times.map((time, i) => clock.pillar(time, `${root}.times.${i}`));
  const early = years.findIndex((time, i) => time < (years[i - 1] ?? 0) + SAME_TIME);
  if (early >= 0) throw invalid(`${root}.times.${early}`, 'times must be after today, and ascend');
  return payments.map((row, i) => {
    const path = `${root}.payments.${i}`;
    if (row.length !== years.length) throw invalid(path, `has ${row.length} amounts for ${years.length} times`);
    const due = row.map((amount, j) => ({ time: years[j], amount })).filter(({ amount }) => amount !== 0);
    const last = due.at(-1);
    if (!last || last.amount < 0) throw invalid(path, 'must end with a positive payment');
    const implied = (curve: Curve): number => presentValue(due, curve);
    return { name: `bond ${i + 1}`, path, time: last.time, value: prices[i], payments: due, price: prices[i], implied };
  });
}
