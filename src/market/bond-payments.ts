import type { BondKind, BondTerms } from '../job/bond-schema.js';
import { invalid } from '../job/errors.js';
import { quoted } from '../job/wording.js';
import type { Clock, Period } from './clock.js';
import { SAME_TIME } from './roll.js';

export interface BondPayment {
  time: number;
  /** For a floating bond, only the spread's part. */
  interest: number;
  principal: number;
  period?: Period;
}

/** What a bond has yet to pay, per unit of the face that is outstanding today. */
export interface BondPayments {
  kind: BondKind;
  /** Ascending, and all after today. Empty for a perpetual. */
  payments: BondPayment[];
  /** A perpetual pays `amount` at every multiple of 1/`frequency`. */
  perpetuity?: { amount: number; frequency: number };
  /** Interest earned and not yet paid; 0 just after a payment. */
  accrued(time: number): number;
  /** Principal still owed just after any payment at that time. */
  outstanding(time: number): number;
}

export function bondPayments(terms: BondTerms, clock: Clock, path: string): BondPayments {
  const { maturity, coupon = 0, frequency = 1, kind = terms.coupon === undefined ? 'zero' : 'bullet' } = terms;
  if (terms.coupon === undefined && kind !== 'zero' && kind !== 'floating') {
    throw invalid(`${path}.coupon`, `is required for a bond of kind "${kind}"`);
  }
  if (coupon <= -frequency) throw invalid(`${path}.coupon`, `${coupon} takes more than the principal; 5% is 0.05`);
  if (kind === 'perpetual') return perpetual(terms, coupon, frequency, path);
  if (maturity === undefined) throw invalid(`${path}.maturity`, 'is required, except for a perpetual');
  const end = clock.time(maturity, `${path}.maturity`);
  if (end <= 0) throw invalid(`${path}.maturity`, `must be after today, not ${quoted(maturity)}`);
  if (kind === 'zero') {
    if (coupon !== 0) throw invalid(`${path}.coupon`, 'a zero bond has none; drop it, or use the kind "bullet"');
    const outstanding = (time: number): number => (time < end - SAME_TIME ? 1 : 0);
    return { kind, payments: [{ time: end, interest: 0, principal: 1 }], accrued: () => 0, outstanding };
  }

  const periods = clock.couponPeriods({ ...terms, maturity, frequency }, path);
  const owed = balances(kind, coupon, periods);
  const running = (time: number): number => periods.findIndex((period) => time < period.end - SAME_TIME);
  return {
    kind,
    payments: periods.map(({ start, end, accrual }, i) => ({
      time: end,
      interest: owed[i] * coupon * accrual,
      principal: owed[i] - owed[i + 1],
      period: { start, end, accrual },
    })),
    accrued(time) {
      const i = running(time);
      return i < 0 || time < periods[i].start + SAME_TIME ? 0 : owed[i] * coupon * periods[i].accrualTo(time);
    },
    outstanding: (time) => owed.at(running(time)) ?? 0,
  };
}

/** The principal owed during each period, and then 0. */
function balances(kind: BondKind, coupon: number, periods: Period[]): number[] {
  const count = periods.length;
  if (kind === 'serial') return Array.from({ length: count + 1 }, (_, i) => (count - i) / count);
  if (kind !== 'annuity') return [...periods.map(() => 1), 0];
  // An annuity owes the value, at its own coupon, of the equal payments that are left.
  const values = new Array<number>(count + 1).fill(0);
  for (let i = count - 1; i >= 0; i--) values[i] = (values[i + 1] + 1) / (1 + coupon * periods[i].accrual);
  return values.map((value) => value / values[0]);
}

function perpetual(terms: BondTerms, coupon: number, frequency: number, path: string): BondPayments {
  const dated = (['maturity', 'issue', 'dayCount', 'stub', 'endOfMonth'] as const).find(
    (key) => terms[key] !== undefined,
  );
  if (dated) throw invalid(`${path}.${dated}`, 'does not apply to a perpetual, which pays every period from today');
  return {
    kind: 'perpetual',
    payments: [],
    perpetuity: { amount: coupon / frequency, frequency },
    accrued: (time) => coupon * Math.max(time - Math.floor((time + SAME_TIME) * frequency) / frequency, 0),
    outstanding: () => 1,
  };
}
