import { swaptionPrice } from '../analytic/rate-options.js';
import { multiply, negate, scale, subtract, sum } from '../formula/arithmetic.js';
import { type Expr, ONE } from '../formula/expression.js';
import { mapNumbers, total } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import type { ProductOf } from '../job/product-schema.js';
import type { Time } from '../job/time-schema.js';
import type { Period } from '../market/clock.js';
import { distinctTimes, indexOfTime, SAME_TIME } from '../models/timeline.js';
import type { Contract } from './contract.js';
import { offerBondControl } from './controls.js';
import { earlyDates, optionToReceive, stateRegressors } from './exercise.js';
import { livePeriods, payFloating, valueToday } from './floating-periods.js';
import { simpleRate } from './observables.js';
import type { Moment } from './stage.js';

function singlePeriod(spec: ProductOf<'fra' | 'future'>, { clock, path }: Contract): Period[] {
  const [start, end] = [clock.time(spec.start, `${path}.start`), clock.time(spec.end, `${path}.end`)];
  if (end - start <= SAME_TIME) throw invalid(`${path}.end`, 'must come after the start');
  return clock.periodsBetween({ times: [spec.start, spec.end], dayCount: spec.dayCount }, path);
}

/** A payer receives δ(L − K) at the end of each period; an FRA has one period. */
export function swap(spec: ProductOf<'swap' | 'fra'>, contract: Contract): void {
  contract.requireRateModel(spec.type === 'fra' ? 'an FRA' : 'a swap');
  const all =
    spec.type === 'fra'
      ? singlePeriod(spec, contract)
      : contract.clock.periods({ ...spec, frequency: spec.frequency ?? 1 }, contract.path);
  const periods = livePeriods(contract, all, spec.firstRate);
  const sign = spec.side === 'payer' ? 1 : -1;
  payFloating(contract, periods, spec.strike, () => sign);
  contract.closedForm = () => sign * total(periods.map((period) => valueToday(contract, period, spec.strike)));
}

/** The futures rate: the undiscounted risk-neutral mean of the simple rate. */
export function future(spec: ProductOf<'future'>, contract: Contract): void {
  contract.requireRateModel('a future');
  const start = contract.futureTime(spec.start, 'start');
  const [{ end, accrual }] = singlePeriod(spec, contract);
  // account · deflator is 1 under the risk-neutral measure, and the change of measure under the forward one.
  contract.builder.at([start], (now) =>
    contract.receive(multiply(simpleRate(now, end, accrual), multiply(now.account(), now.deflator()))),
  );
}

/** The right to enter, on exercise, a swap that runs from then until `end`. */
export function swaption(spec: ProductOf<'swaption'>, contract: Contract): void {
  const { side, strike, frequency = 1 } = spec;
  const { clock, model, path } = contract;
  contract.requireRateModel('a swaption');
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  if (clock.time(spec.end, `${path}.end`) - expiry <= SAME_TIME)
    throw invalid(`${path}.end`, 'must come after the expiry');
  const dates = earlyDates(contract, spec, expiry);
  const periodsFrom = (start: Time): Period[] => clock.periods({ ...spec, start, frequency }, path);
  const last = periodsFrom(spec.expiry);

  const payerValue = (now: Moment): Expr => {
    const swaps: Period[][] = [];
    mapNumbers(now.time, (time) => swaps.push(time >= expiry - SAME_TIME ? last : periodsFrom(time)));
    const ends = distinctTimes(swaps.flatMap((periods) => periods.map(({ end }) => end)));
    const coupons = swaps.map(
      (periods) => new Map(periods.map(({ end, accrual }) => [indexOfTime(ends, end), strike * accrual])),
    );
    const payments = ends.map((end, i) =>
      scale(
        mapNumbers(now.time, (_, k) => (coupons[k].get(i) ?? 0) + Number(i === ends.length - 1)),
        now.bond(mapNumbers(now.time, (time) => Math.max(time, end))),
      ),
    );
    return subtract(ONE, sum(payments));
  };
  optionToReceive(contract, spec, dates, expiry, (now) => {
    const value = side === 'payer' ? payerValue(now) : negate(payerValue(now));
    return { value, regressors: () => [value, ...stateRegressors(contract, now)] };
  });

  if (model.hasExactBonds) {
    const swapValue = (): number => total(last.map((period) => valueToday(contract, period, strike)));
    contract.control('swap', [last, strike, 'whole'], [expiry], swapValue, payerValue);
    offerBondControl(contract, expiry);
  }
  contract.closedForm = () => {
    const termStructure = dates.length === 0 ? model.termStructure?.() : undefined;
    if (!termStructure?.couponBondOption) return undefined;
    return swaptionPrice({ side, strike, periods: last, model: termStructure });
  };
}
