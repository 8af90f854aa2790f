import { capPrice } from '../analytic/rate-options.js';
import { multiply, negate, positivePart } from '../formula/arithmetic.js';
import { known } from '../formula/expression.js';
import { total } from '../formula/numbers.js';
import { assign, record } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { ProductOf } from '../job/product-schema.js';
import type { Clock, Period } from '../market/clock.js';
import type { Contract } from './contract.js';
import { livePeriods, settingTimes, valueToday, valueWhenSet } from './floating-periods.js';

type Spec = ProductOf<'cap' | 'floor'>;

export function capPeriods(spec: Spec, clock: Clock, path: string): Period[] {
  const { start, end, times, frequency = 4, accrual } = spec;
  if (times && (start !== undefined || end !== undefined))
    throw invalid(`${path}.times`, 'takes the place of start and end; give one or the other');
  if (!times && (start === undefined || end === undefined)) {
    throw invalid(
      `${path}.${start === undefined ? 'start' : 'end'}`,
      "is required, unless times lists the periods' edges",
    );
  }
  const periods = times
    ? clock.periodsBetween({ ...spec, times }, path)
    : clock.periods({ ...spec, start: start ?? 0, end: end ?? 0, frequency }, path);
  return periods.map((period) => ({ ...period, accrual: accrual ?? period.accrual }));
}

/** δ·max(±(L − K), 0) for each period. Each is valued when L is set, which spares simulating the period itself. */
export function cap(spec: Spec, contract: Contract): void {
  const { type, strike } = spec;
  const { builder, model, surroundings } = contract;
  contract.requireRateModel(`a ${type}`);
  const periods = livePeriods(contract, capPeriods(spec, contract.clock, contract.path), spec.firstRate);
  const times = settingTimes(periods);
  const firstColumn = surroundings.wants.details ? surroundings.allocate(periods.length) : undefined;
  const caplet = builder.variable();
  builder.at(times, (now, each) => {
    const excess = valueWhenSet(now, each, periods, strike);
    return [
      assign(caplet, multiply(positivePart(type === 'cap' ? excess : negate(excess)), now.deflator())),
      ...contract.receive(caplet),
      ...(firstColumn === undefined ? [] : [record(known(each((i) => firstColumn + i)), caplet)]),
    ];
  });

  if (model.hasExactBonds) {
    const swapValue = (): number => total(periods.map((period) => valueToday(contract, period, strike)));
    contract.control('swap', [periods, strike], times, swapValue, (now, each) =>
      valueWhenSet(now, each, periods, strike),
    );
  }
  let values: number[] | undefined;
  const closedForms = (): number[] | undefined => {
    const termStructure = values ? undefined : model.termStructure?.();
    if (!termStructure) return values;
    const set = periods.filter(({ rate }) => rate !== undefined);
    const open = periods.slice(set.length);
    values = [
      ...set.map((period) => Math.max((type === 'cap' ? 1 : -1) * valueToday(contract, period, strike), 0)),
      ...(open.length ? capPrice({ type, strike, periods: open, model: termStructure }).caplets : []),
    ];
    return values;
  };
  contract.closedForm = () => closedForms()?.reduce((a, b) => a + b);
  if (firstColumn === undefined) return;
  periods.forEach(({ start, end, accrual }, i) => {
    contract.caplets.push({ start, end, accrual, column: firstColumn + i, closedForm: () => closedForms()?.[i] });
  });
}
