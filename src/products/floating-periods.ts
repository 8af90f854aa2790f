// Periods whose simple rate is set at their start and paid at their end.
import { scale, subtract } from '../formula/arithmetic.js';
import { type Expr, ONE } from '../formula/expression.js';
import { invalid } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import type { Period } from '../market/clock.js';
import { SAME_TIME } from '../models/timeline.js';
import type { Contract } from './contract.js';
import type { Each } from './path-builder.js';
import type { Moment } from './stage.js';

export interface FloatingPeriod extends Period {
  /** Where it is set already, or is being set today. */
  rate?: number;
}

/** The periods that have yet to pay. */
export function livePeriods(contract: Contract, periods: Period[], firstRate: number | undefined): FloatingPeriod[] {
  const { path } = contract;
  const [first, ...rest] = periods.filter(({ end }) => end > SAME_TIME);
  if (!first) throw invalid(`${path}.end`, 'is not after today, so nothing is left to pay');
  if (first.start > SAME_TIME) {
    if (firstRate !== undefined)
      throw invalid(
        `${path}.firstRate`,
        `is for a period that has begun, but the first starts at ${rounded(first.start)}`,
      );
    return [first, ...rest];
  }
  if (first.start < -SAME_TIME && firstRate === undefined) {
    throw invalid(
      `${path}.firstRate`,
      `is required: the rate of the running period was set ${rounded(-first.start)} years ago`,
    );
  }
  return [{ ...first, rate: firstRate ?? (1 / contract.discount(first.end) - 1) / first.accrual }, ...rest];
}

/** What δ(L − K), paid at a period's end, is worth when L is set: 1 − (1 + Kδ) P. */
export function valueWhenSet(now: Moment, each: Each, periods: FloatingPeriod[], strike: number): Expr {
  const bond = now.bond(each((i) => periods[i].end));
  const { rate, accrual } = periods[0];
  if (now.time === 0 && rate !== undefined) return scale(accrual * (rate - strike), bond);
  return subtract(
    ONE,
    scale(
      each((i) => 1 + strike * periods[i].accrual),
      bond,
    ),
  );
}

/** Today's value of δ(L − K). */
export function valueToday(contract: Contract, { start, end, accrual, rate }: FloatingPeriod, strike: number): number {
  if (rate !== undefined) return accrual * (rate - strike) * contract.discount(end);
  return contract.discount(start) - (1 + strike * accrual) * contract.discount(end);
}

export const settingTimes = (periods: FloatingPeriod[]): number[] => periods.map(({ start }) => Math.max(start, 0));

/** Pays weight · δ(L − K) for each period. */
export function payFloating(
  contract: Contract,
  periods: FloatingPeriod[],
  strike: number,
  weightOf: (period: number) => number,
): void {
  contract.builder.at(settingTimes(periods), (now, each) =>
    contract.pay(now, scale(each(weightOf), valueWhenSet(now, each, periods, strike))),
  );
}
