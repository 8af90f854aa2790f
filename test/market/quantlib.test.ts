import { expect, test } from 'vitest';
import {
  createBond,
  createClock,
  createCurve,
  discountFactor,
  formatDate,
  parseDate,
  yearFraction,
} from '../../src/market/index.js';
import known from './quantlib-values.json';

const { valuationDate, holidays } = known;

test.each(known.yearFractions)('%s to %s under %s', (start, end, dayCount, years) => {
  expect(yearFraction(parseDate(start), parseDate(end), dayCount)).toBeCloseTo(years, 13);
});

test.each(known.schedules)('$businessDay dates with a $schedule.stub stub', ({ businessDay, schedule, dates }) => {
  const times = createClock({ valuationDate, holidays, businessDay }).schedule(schedule, 'fixings');
  expect(times.map((time) => formatDate(parseDate(valuationDate) + Math.round(365 * time))).join(' ')).toBe(dates);
});

test.each(known.bonds)('the $terms.dayCount bond of $terms.maturity', ({ terms, ...expected }) => {
  const bond = createBond({ ...terms, valuationDate });
  for (const measures of [bond.atYield(expected.yield), bond.atPrice(expected.cleanPrice)]) {
    for (const [name, value] of Object.entries(expected))
      expect(measures[name], name).toBeRelativelyClose(value, 1e-11);
  }
});

test.each(known.curves)('the curve from $name, between and beyond its pillars', ({ spec, discounts }) => {
  const curve = createCurve(spec, { valuationDate });
  for (const [i, time] of known.times.entries())
    expect(discountFactor(curve, time)).toBeRelativelyClose(discounts[i], 1e-10);
});
