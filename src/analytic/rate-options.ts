import { invalid } from '../job/errors.js';
import { reject, requireChoice, requireFinite, requireList, requireNonNegative, requirePositive } from './checks.js';
import type { TermStructureModel } from './term-structure.js';

/** A rate is set at `start`, and `accrual` times it is paid at `end`. */
export interface AccrualPeriod {
  start: number;
  end: number;
  accrual: number;
}

export interface CapTerms {
  type: 'cap' | 'floor';
  strike: number;
  periods: readonly AccrualPeriod[];
}

export interface SwaptionTerms {
  side: 'payer' | 'receiver';
  strike: number;
  /** The fixed leg, without gaps. */
  periods: readonly AccrualPeriod[];
  /** The start of the first period by default, and no later. */
  expiry?: number;
}

function requirePeriods(periods: readonly AccrualPeriod[]): void {
  requireList('periods', periods);
  for (const [i, period] of periods.entries()) {
    const { start, end, accrual } = period ?? {};
    requireNonNegative({ start }, `periods.${i}.`);
    requirePositive({ end, accrual }, `periods.${i}.`);
    if (end <= start) reject(`periods.${i}.end`, `after the start, ${start}`, end);
  }
}

export function requireCap({ type, strike, periods }: CapTerms): void {
  requireChoice('type', type, ['cap', 'floor']);
  requireFinite({ strike });
  requirePeriods(periods);
}

/** Checks a swaption's terms, and gives the dates that they leave implicit. */
export function swaptionDates(terms: SwaptionTerms): { expiry: number; start: number; end: number } {
  const { side, strike, periods } = terms;
  requireChoice('side', side, ['payer', 'receiver']);
  requireFinite({ strike });
  requirePeriods(periods);
  const gap = periods.findIndex(({ start }, i) => i > 0 && Math.abs(start - periods[i - 1].end) > 1e-9);
  if (gap > 0)
    reject(`periods.${gap}.start`, `the end of the period before, ${periods[gap - 1].end}`, periods[gap].start);
  const { start } = periods[0];
  const { expiry = start } = terms;
  requireNonNegative({ expiry });
  if (expiry > start) reject('expiry', `no later than the first period's start, ${start}`, expiry);
  return { expiry, start, end: periods[periods.length - 1].end };
}

/** A cap or floor per unit of notional. Each caplet is 1 + Kδ puts on a zero bond, struck at 1/(1 + Kδ). */
export function capPrice(terms: CapTerms & { model: TermStructureModel }): { price: number; caplets: number[] } {
  const { model, type, strike, periods } = terms;
  requireModel(model);
  requireCap(terms);
  const option = type === 'cap' ? 'put' : 'call';
  const caplets = periods.map(({ start, end, accrual }) => {
    const face = 1 + strike * accrual;
    if (face > 0) return face * model.zeroBondOption({ option, strike: 1 / face, expiry: start, maturity: end });
    return type === 'cap' ? model.discount(start) - face * model.discount(end) : 0;
  });
  return { price: caplets.reduce((sum, caplet) => sum + caplet), caplets };
}

/** A European swaption per unit of notional: the right to exchange par for a bond whose coupon is the strike. */
export function swaptionPrice(terms: SwaptionTerms & { model: TermStructureModel }): number {
  const { model, side, strike, periods } = terms;
  requireModel(model);
  const { expiry, start, end } = swaptionDates(terms);
  if (!model.couponBondOption) throw invalid('model', 'has no closed form for swaptions; price one by simulation');
  const coupons = periods.map((period) => ({
    time: period.end,
    amount: strike * period.accrual + Number(period.end === end),
  }));
  const payments = [{ time: start, amount: -1 }, ...coupons];
  return model.couponBondOption({ option: side === 'payer' ? 'put' : 'call', strike: 0, expiry, payments });
}

function requireModel(model: TermStructureModel): void {
  if (typeof model?.zeroBondOption !== 'function') reject('model', 'a model such as hullWhiteModel(...) gives', model);
}
