import { type BondTerms, bondFields } from '../job/bond-schema.js';
import { invalid } from '../job/errors.js';
import { number, object, positive } from '../job/fields.js';
import { type ClockSettings, clockFields } from '../job/time-schema.js';
import { validate } from '../job/validate.js';
import { type BondPayment, bondPayments } from './bond-payments.js';
import { createClock } from './clock.js';
import type { Curve } from './curve.js';
import { type CompoundingRule, discountFactor, fromContinuous, logGrowth, TIMES_A_YEAR } from './rates.js';
import { increasingRoot } from './root.js';

/** A bond's prices per unit of face, its yield, and the dirty price's sensitivity to that yield. */
export interface BondMeasures {
  cleanPrice: number;
  dirtyPrice: number;
  accruedInterest: number;
  yield: number;
  macaulayDuration: number;
  /** −P′(y)/P */
  modifiedDuration: number;
  /** P″(y)/P */
  convexity: number;
}

/** Yields compound at the bond's own frequency, unless `compounding` says otherwise. */
export type YieldCompounding = Exclude<CompoundingRule, 'simple'>;

export interface Bond {
  /** The payments to come; for a perpetual, those up to `horizon` years. A floater's are projected from `curve`. */
  cashFlows(options?: { curve?: Curve; horizon?: number }): BondPayment[];
  atYield(rate: number, compounding?: YieldCompounding): BondMeasures;
  atPrice(cleanPrice: number, compounding?: YieldCompounding): BondMeasures;
  /** A floater's yield is that of its projected payments; its durations and convexity are those to its next reset. */
  onCurve(curve: Curve, compounding?: YieldCompounding): BondMeasures;
}

/** `fixing` is the rate, before the spread, that was set for a floater's running period. */
export type BondDescription = BondTerms & ClockSettings & { fixing?: number };

/** Payments at the years by which a yield discounts them: the sum of their periods' accruals. */
type Flows = { years: number; amount: number }[];

/** Σ aᵢe^(−rtᵢ) times 1, tᵢ and tᵢ², at a continuous rate r. */
type Moments = (rate: number) => [number, number, number];

export function createBond(description: BondDescription): Bond {
  const { fixing, ...rest } = description;
  const terms = validate(object({ ...bondFields, ...clockFields }), rest, 'bond');
  if (fixing !== undefined) validate(number, fixing, 'bond.fixing');
  const clock = createClock(terms);
  const { kind, payments, perpetuity, accrued } = bondPayments(terms, clock, 'bond');
  const { frequency = 1, maturity = 0 } = terms;
  const periods = perpetuity ? [] : clock.couponPeriods({ ...terms, maturity, frequency }, 'bond');
  const { start: accruesFrom = 0 } = periods[0] ?? {};
  // Negative for a bond that is yet to be issued.
  const elapsed = accruesFrom < 0 ? periods[0].accrualTo(0) : -accruesFrom;
  const isFixed = kind === 'floating' && accruesFrom < 0;
  if (isFixed && fixing === undefined)
    throw invalid('bond.fixing', "is required: the running period's rate is set already");
  if (!isFixed && fixing !== undefined) throw invalid('bond.fixing', 'applies only to a floater between reset dates');
  const accruedInterest = accrued(0) + (fixing ?? 0) * elapsed;

  let total = -elapsed;
  const ends = periods.map(({ accrual }) => (total += accrual));
  const flowsOf = (due: BondPayment[]): Flows =>
    due.map(({ interest, principal }, i) => ({
      years: ends[kind === 'zero' ? ends.length - 1 : i],
      amount: interest + principal,
    }));
  const momentsOf = (curve?: Curve): Moments =>
    perpetuity ? perpetualMoments(perpetuity) : flowMoments(flowsOf(cashFlows({ curve })));

  const cashFlows: Bond['cashFlows'] = ({ curve, horizon = 100 } = {}) => {
    if (perpetuity) {
      const length = Math.floor(horizon * frequency);
      return Array.from({ length }, (_, i) => ({
        time: (i + 1) / frequency,
        interest: perpetuity.amount,
        principal: 0,
      }));
    }
    if (kind !== 'floating') return structuredClone(payments);
    if (!curve) throw invalid('bond.kind', "a floater's payments depend on a curve; use onCurve, or pass one");
    return payments.map((payment, i) => {
      const { start, end, accrual } = periods[i];
      const floating =
        start < 0 ? (fixing ?? 0) * accrual : Math.expm1(curve.logDiscount(start) - curve.logDiscount(end));
      return { ...payment, interest: payment.interest + floating };
    });
  };

  const measures = (moments: Moments, rate: number, compounding: YieldCompounding): BondMeasures => {
    const [dirtyPrice, first, second] = moments(rate);
    const step = 1 / timesAYear(compounding);
    const growth = Math.exp(rate * step);
    return {
      cleanPrice: dirtyPrice - accruedInterest,
      dirtyPrice,
      accruedInterest,
      yield: fromContinuous(rate, 1, compounding),
      macaulayDuration: first / dirtyPrice,
      modifiedDuration: first / dirtyPrice / growth,
      convexity: (second + first * step) / dirtyPrice / growth ** 2,
    };
  };

  const continuousYield = (moments: Moments, dirtyPrice: number): number => {
    const rate = perpetuity
      ? frequency * Math.log1p(perpetuity.amount / dirtyPrice)
      : increasingRoot((r) => Math.log(dirtyPrice / Math.max(moments(r)[0], Number.MIN_VALUE)), 0, 16);
    if (rate === undefined || !Number.isFinite(moments(rate)[0])) {
      throw invalid('price', `no yield gives a dirty price of ${dirtyPrice} per unit of face`);
    }
    return rate;
  };

  return {
    cashFlows,
    atYield(rate, compounding = frequency) {
      const continuous = logGrowth(validate(number, rate, 'yield'), 1, compounding);
      if (!Number.isFinite(continuous) || (perpetuity && rate <= 0)) {
        throw invalid('yield', `${rate} gives this bond no finite price`);
      }
      return measures(momentsOf(), continuous, compounding);
    },
    atPrice(cleanPrice, compounding = frequency) {
      const moments = momentsOf();
      const dirtyPrice = validate(positive, cleanPrice, 'price') + accruedInterest;
      return measures(moments, continuousYield(moments, dirtyPrice), compounding);
    },
    onCurve(curve, compounding = frequency) {
      const dirtyPrice = perpetuity
        ? perpetuity.amount * perpetualAnnuity(curve, frequency)
        : cashFlows({ curve }).reduce(
            (sum, due) => sum + (due.interest + due.principal) * discountFactor(curve, due.time),
            0,
          );
      const moments = momentsOf(curve);
      const rate = continuousYield(moments, dirtyPrice);
      const toReset: Moments = () => [dirtyPrice, dirtyPrice * ends[0], dirtyPrice * ends[0] ** 2];
      return measures(kind === 'floating' ? toReset : moments, rate, compounding);
    },
  };
}

function timesAYear(compounding: YieldCompounding): number {
  if (typeof compounding === 'number') return compounding;
  return compounding === 'continuous' ? Infinity : TIMES_A_YEAR[compounding];
}

function flowMoments(flows: Flows): Moments {
  return (rate) => {
    const sums: ReturnType<Moments> = [0, 0, 0];
    for (const { years, amount } of flows) {
      for (let power = 0; power < 3; power++) sums[power] += amount * Math.exp(-rate * years) * years ** power;
    }
    return sums;
  };
}

/** With x = e^(r/m) − 1, the sums over k ≥ 1 of (1 + x)^−k times 1, k and k² are geometric series. */
function perpetualMoments({ amount, frequency }: { amount: number; frequency: number }): Moments {
  return (rate) => {
    const x = Math.expm1(rate / frequency);
    const first = (amount * (1 + x)) / (frequency * x * x);
    return [amount / x, first, (first * (2 + x)) / (frequency * x)];
  };
}

/** Σ P(k/m) over all k ≥ 1: term by term until the forward rate has settled, then as a geometric series. */
function perpetualAnnuity(curve: Curve, frequency: number): number {
  const count = Math.ceil((curve.pillars.at(-1) ?? 1000) * frequency);
  const lastForward = curve.forwardRate(count / frequency);
  if (!(lastForward > 0))
    throw invalid('curve', 'a perpetual has no finite price unless the last forward rate is positive');
  let sum = discountFactor(curve, count / frequency) / Math.expm1(lastForward / frequency);
  for (let k = count; k >= 1; k--) sum += discountFactor(curve, k / frequency);
  return sum;
}
