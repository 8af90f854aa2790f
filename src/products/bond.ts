import { scale, subtract, sum } from '../formula/arithmetic.js';
import { type Expr, known } from '../formula/expression.js';
import { listOf, mapNumbers, total } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import { enforceLimit } from '../job/limits.js';
import type { ProductOf } from '../job/product-schema.js';
import { rounded } from '../job/wording.js';
import { type BondPayments, bondPayments } from '../market/bond-payments.js';
import { range } from '../models/model.js';
import { distinctTimes, SAME_TIME } from '../models/timeline.js';
import { type Contract, exerciseValue } from './contract.js';
import { offerBondControl } from './controls.js';
import {
  chosenRegressors,
  earlyDates,
  makeExercisable,
  offerExercise,
  optionToReceive,
  stateRegressors,
} from './exercise.js';
import { livePeriods, payFloating, valueToday } from './floating-periods.js';
import type { Moment } from './stage.js';

interface Flow {
  time: number;
  amount: number;
}

/** A perpetual is simulated this far; the coupons after that are paid then, as one sum at its forward value. */
const PERPETUAL_YEARS = 30;
const PERPETUAL_TAIL_YEARS = 1000;
const MOST_PERPETUAL_COUPONS = 52;

function perpetualFlows({ amount, frequency }: NonNullable<BondPayments['perpetuity']>, contract: Contract): Flow[] {
  const count = Math.ceil(PERPETUAL_YEARS * frequency);
  enforceLimit(frequency, MOST_PERPETUAL_COUPONS, `${contract.path}.frequency`, 'coupons a year');
  const discount = (coupon: number): number => contract.discount(coupon / frequency);
  // The tail is summed until it is negligible, or as a geometric series once the curve has been flat for long.
  let [coupon, tail] = [count, 0];
  while (coupon < PERPETUAL_TAIL_YEARS * frequency && !(discount(coupon) < 1e-12)) tail += discount(++coupon);
  const ratio = discount(coupon + 1) / discount(coupon);
  if (!(ratio < 1))
    throw invalid(`${contract.path}.kind`, 'a perpetual has no finite value unless long forward rates are positive');
  tail += (discount(coupon) * ratio) / (1 - ratio);
  return range(count).map((i) => ({
    time: (i + 1) / frequency,
    amount: amount * (1 + (i === count - 1 ? tail / discount(count) : 0)),
  }));
}

const fixedFlows = ({ payments }: BondPayments): Flow[] =>
  payments.map(({ time, interest, principal }) => ({ time, amount: interest + principal }));

/** The value now of the flows that come after now. */
function valueOfRest(now: Moment, flows: Flow[]): Expr {
  const earliest = listOf(now.time)[0];
  const terms = flows
    .filter(({ time }) => time > earliest + SAME_TIME)
    .map(({ time, amount }) =>
      scale(
        mapNumbers(now.time, (each) => (time > each + SAME_TIME ? amount : 0)),
        now.bond(mapNumbers(now.time, (each) => Math.max(each, time))),
      ),
    );
  return sum(terms);
}

/** Any bond, at its dirty price; the issuer may have a call and the holder a put. */
export function bond(spec: ProductOf<'bond'>, contract: Contract): void {
  const { builder, path } = contract;
  // A floater given in years, with no word of its past, starts today with a stub.
  const startsToday = spec.kind === 'floating' && spec.firstRate === undefined && typeof spec.maturity === 'number';
  const terms = bondPayments(startsToday ? { ...spec, issue: spec.issue ?? 0 } : spec, contract.clock, path);
  const flows = terms.perpetuity ? perpetualFlows(terms.perpetuity, contract) : fixedFlows(terms);
  const isFloating = terms.kind === 'floating';
  if (isFloating) contract.requireRateModel('a floating bond');
  else if (spec.firstRate !== undefined) throw invalid(`${path}.firstRate`, 'is for floating bonds only');
  const periods = isFloating
    ? livePeriods(
        contract,
        terms.payments.flatMap(({ period }) => period ?? []),
        spec.firstRate,
      )
    : [];
  const rights = (['call', 'put'] as const).flatMap((key) => (spec[key] ? [{ key, ...spec[key] }] : []));
  if (rights.length > 0) makeExercisable(contract);
  else if (spec.regressors) throw invalid(`${path}.regressors`, 'are for a bond with a call or a put');

  builder.at(
    flows.map(({ time }) => time),
    (now, each) => contract.pay(now, known(each((i) => flows[i].amount))),
  );
  for (const { key, times, price } of rights) {
    contract.requireRateModel(`a bond with a ${key}`);
    const maturity = flows[flows.length - 1].time;
    if (terms.perpetuity)
      throw invalid(`${path}.${key}`, 'is not offered on a perpetual; give a long bullet bond instead');
    const listed = distinctTimes(contract.schedule(times, `${key}.times`, maturity, 'maturity').times);
    const dates = listed.filter((time) => time < maturity - SAME_TIME);
    if (dates.length < listed.length && (key === 'call' ? price < 1 : price > 1)) {
      throw invalid(
        `${path}.${key}.times`,
        `includes the maturity, when the bond is repaid at par and not at ${price}`,
      );
    }
    const offReset = dates.find(
      (time) => isFloating && !periods.some(({ start }) => Math.abs(start - time) <= SAME_TIME),
    );
    if (offReset !== undefined)
      throw invalid(`${path}.${key}.times`, `${rounded(offReset)} is not a reset date of this floating bond`);
    builder.at(dates, (now) =>
      offerExercise(contract, now, {
        by: key === 'call' ? 'issuer' : 'holder',
        value: known(mapNumbers(now.time, (time) => price * terms.outstanding(time) + terms.accrued(time))),
        regressors: chosenRegressors(contract, spec.regressors, now, () => [
          valueOfRest(now, flows),
          ...stateRegressors(contract, now),
        ]),
        needsPositiveValue: false,
        isFinal: false,
      }),
    );
  }
  // A floating coupon is valued when it is set, which comes after any exercise on that date.
  if (isFloating) payFloating(contract, periods, 0, () => 1);

  const straight = (): number =>
    total(flows.map(({ time, amount }) => amount * contract.discount(time))) +
    total(periods.map((period) => valueToday(contract, period, 0)));
  if (rights.length === 0) contract.closedForm = straight;
  else if (contract.model.hasExactBonds && !isFloating) {
    contract.control(
      'bond',
      [flows],
      flows.map(({ time }) => time),
      straight,
      (_, each) => known(each((i) => flows[i].amount)),
    );
  }
}

/** An option to buy or sell, at a clean price, what a bond pays after exercise. */
export function bondOption(spec: ProductOf<'bondOption'>, contract: Contract): void {
  const { option } = spec;
  const { model, path } = contract;
  contract.requireRateModel('a bond option');
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const terms = bondPayments(spec.bond, contract.clock, `${path}.bond`);
  if (terms.kind === 'perpetual' || terms.kind === 'floating') {
    throw invalid(
      `${path}.bond.kind`,
      `an option needs a bond with a fixed list of payments, which a ${terms.kind} one lacks`,
    );
  }
  const flows = fixedFlows(terms);
  const remaining = flows.filter(({ time }) => time > expiry + SAME_TIME);
  if (remaining.length === 0)
    throw invalid(`${path}.bond.maturity`, `must come after the option's expiry, ${rounded(expiry)}`);
  const dates = earlyDates(contract, spec, expiry);
  const dirtyStrike = (time: number): number => spec.strike + terms.accrued(time);
  optionToReceive(contract, spec, dates, expiry, (now) => {
    const [price, strike] = [valueOfRest(now, flows), known(mapNumbers(now.time, dirtyStrike))];
    const value = exerciseValue(option, price, strike);
    return { value, regressors: () => [value, ...stateRegressors(contract, now)] };
  });

  if (model.hasExactBonds) {
    const strike = dirtyStrike(expiry);
    const forward = (): number =>
      total(remaining.map(({ time, amount }) => amount * contract.discount(time))) - strike * contract.discount(expiry);
    contract.control('underlying', [remaining, expiry, strike], [expiry], forward, (now) =>
      subtract(valueOfRest(now, remaining), known(strike)),
    );
    offerBondControl(contract, expiry);
  }
  contract.closedForm = () => {
    const termStructure = dates.length === 0 ? model.termStructure?.() : undefined;
    const [{ time, amount }, strike] = [remaining[0], dirtyStrike(expiry)];
    if (remaining.length > 1) return termStructure?.couponBondOption?.({ option, strike, expiry, payments: remaining });
    return (
      termStructure &&
      amount * termStructure.zeroBondOption({ option, strike: strike / amount, expiry, maturity: time })
    );
  };
}
