import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { adjustDay, createClock, formatDate, isBusinessDay, parseDate } from '../../src/market/index.js';

const valuationDate = '2026-01-15';
const clock = createClock({ valuationDate });
const asDates = (times, today = valuationDate) =>
  times.map((time) => formatDate(parseDate(today) + Math.round(365 * time)));

afterEach(() => vi.unstubAllEnvs());

test('a tenor is a plain fraction without a valuation date, and by the calendar with one', () => {
  expect(['6M', '1y6m', '2W', '-3M'].map((tenor) => createClock().time(tenor, 't'))).toEqual([
    0.5,
    1.5,
    14 / 365,
    -0.25,
  ]);
  expect(['6M', '2027-01-15', '2026-01-14', 0.3].map((time) => clock.time(time, 't'))).toEqual([
    181 / 365,
    1,
    -1 / 365,
    0.3,
  ]);
});

test.each(['Pacific/Kiritimati', 'America/Sao_Paulo', 'Pacific/Apia'])('times are the same in %s', (zone) => {
  vi.stubEnv('TZ', zone);
  const times = createClock({ valuationDate: '2011-12-29' }).schedule(
    { start: 0, end: '2012-01-01', every: '1D' },
    's',
  );
  expect(times).toEqual([1 / 365, 2 / 365, 3 / 365]);
});

test.each([
  [{ start: '2026-01-31', end: '2026-04-30', every: '1M' }, ['2026-02-28', '2026-03-31', '2026-04-30']],
  [{ start: '2026-02-10', end: '2026-04-30', every: '1M' }, ['2026-02-28', '2026-03-31', '2026-04-30']],
  [
    { start: '2026-02-10', end: '2026-04-30', every: '1M', endOfMonth: false },
    ['2026-02-28', '2026-03-30', '2026-04-30'],
  ],
  [{ start: '2026-08-30', end: '2027-02-28', every: '3M' }, ['2026-11-30', '2027-02-28']],
  [{ start: 0, end: '7M', every: '3M' }, ['2026-02-15', '2026-05-15', '2026-08-15']],
  [{ start: 0, end: '7M', every: '3M', stub: 'longFirst' }, ['2026-05-15', '2026-08-15']],
  [{ start: 0, end: '7M', every: '3M', stub: 'longLast' }, ['2026-04-15', '2026-08-15']],
])('the schedule %j', (schedule, dates) => {
  expect(asDates(clock.schedule(schedule, 's'))).toEqual(dates);
});

test('a daily schedule under a business-day rule holds each business day once', () => {
  const trading = createClock({ valuationDate, businessDay: 'following', holidays: ['2026-01-19'] });
  const times = trading.schedule({ start: 0, end: '2026-01-21', every: '1D' }, 's');
  expect(asDates(times)).toEqual(['2026-01-16', '2026-01-20', '2026-01-21']);
});

test('schedules in years end exactly at their end, with any stub first', () => {
  expect(createClock().schedule(4, 's', 2)).toEqual([0.5, 1, 1.5, 2]);
  expect(createClock().schedule({ start: 0, end: 1.25, every: '6M' }, 's')).toEqual([0.25, 0.75, 1.25]);
  expect(createClock().schedule({ start: 0, end: 0.3, every: 0.1 }, 's')).toHaveLength(3);
});

test('accruals follow the day count', () => {
  const accruals = (dayCount, more) =>
    clock
      .periods({ start: '2026-03-15', end: '2027-01-15', frequency: 2, dayCount, ...more }, 'p')
      .map(({ accrual }) => accrual);
  expect(accruals('30/360')).toEqual([4 / 12, 0.5]);
  expect(accruals('ACT/360')).toEqual([122 / 360, 184 / 360]);
  expect(accruals('ACT/ACT ICMA')).toEqual([122 / 181 / 2, 0.5]);
  expect(accruals('ACT/ACT ICMA', { stub: 'longFirst' })).toEqual([(122 / 181 + 1) / 2]);
  expect(clock.periodsBetween({ times: [0, '6M'], dayCount: 'ACT/360' }, 'p')).toEqual([
    { start: 0, end: 181 / 365, accrual: 181 / 360 },
  ]);
});

test('periods tile their span under any convention', () => {
  const conventions = fc.record({
    frequency: fc.constantFrom(1, 2, 4, 5, 12, 52),
    stub: fc.constantFrom('shortFirst', 'longFirst', 'shortLast', 'longLast'),
    dayCount: fc.constantFrom('ACT/365F', 'ACT/360', 'ACT/ACT', 'ACT/ACT ICMA'),
  });
  const rules = fc.constantFrom('unadjusted', 'modifiedFollowing', 'preceding');
  const days = fc.integer({ min: 7, max: 2000 });
  const property = fc.property(days, days, conventions, rules, (wait, length, terms, businessDay) => {
    const [start, end] = [wait, wait + length].map((offset) => formatDate(parseDate(valuationDate) + offset));
    const adjusted = createClock({ valuationDate, businessDay });
    const periods = adjusted.periods({ start, end, ...terms }, 'p');
    expect([adjusted.time(start, 't'), ...periods.map((period) => period.end)]).toEqual([
      ...periods.map((period) => period.start),
      adjusted.time(end, 't'),
    ]);
    expect(periods.every(({ accrual }) => accrual > 0 && accrual < 2.6 / terms.frequency)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any day survives formatting, and a modified rule finds a business day in its month', () => {
  const property = fc.property(fc.integer({ min: -100_000, max: 100_000 }), (day) => {
    expect(parseDate(formatDate(day))).toBe(day);
    const moved = adjustDay(day, 'modifiedFollowing');
    expect(isBusinessDay(moved)).toBe(true);
    expect(formatDate(moved).slice(0, 7)).toBe(formatDate(day).slice(0, 7));
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [() => clock.time('2026-02-30', 'expiry'), /^expiry: the calendar has no "2026-02-30"/],
  [() => clock.time('soon', 'expiry'), /^expiry: must be years/],
  [() => clock.time('9999999999Y', 'expiry'), /limit is 1,000/],
  [() => createClock().time('2026-02-03', 'expiry'), /needs a valuationDate/],
  [() => createClock({ valuationDate, holidays: ['1/1/2026'] }), /^holidays\.0:/],
  [() => clock.schedule(12, 'times'), /a count needs an expiry/],
  [() => clock.schedule({ start: 0, end: 1 }, 'times'), /either count or every/],
  [() => clock.schedule({ start: 1, end: 1, count: 2 }, 'times'), /^times\.end: must come after/],
  [() => clock.schedule({ start: 0, end: 1, every: '0D' }, 'times'), /^times\.every: must be more than 0/],
  [() => clock.schedule({ start: 0, end: 1, every: 1e-12 }, 'times'), /limit is 1,000,000/],
  [() => clock.periodsBetween({ times: [1, 0.5] }, 'cap'), /^cap\.times\.1: must come after 1/],
])('bad time %# is refused by name', (attempt, message) => {
  expect(attempt).toThrow(message);
});
