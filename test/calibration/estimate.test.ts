import { estimate, normalQuantile, readCurveFile, vasicekModel } from 'montegpu';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';

const DAY = 86_400_000;
const dateAt = (days) => new Date(Date.UTC(1990, 0, 1) + days * DAY).toISOString().slice(0, 10);
const normals =
  (random = seedrandom('1')) =>
  () =>
    normalQuantile(random());
const table = (tenors, rows) =>
  new TextEncoder().encode(
    [['Date', ...tenors.map((tenor) => `${tenor}Y`)], ...rows].map((row) => row.join()).join('\n'),
  );
const zeroRates = { kind: 'zero', unit: 'decimal', compounding: 'continuous' };

const truth = { meanReversion: 0.8, longRunMean: 0.05, volatility: 0.012 };
const tenors = [0.01, 1, 3, 10];

/** Vasicek's exact steps, each `days` long, and its curve on each date. */
function vasicekHistory(count, days) {
  const { meanReversion: a, longRunMean: b, volatility } = truth;
  const [normal, decay] = [normals(), Math.exp((-a * days) / 365)];
  let rate = b;
  return Array.from({ length: count }, (_, i) => {
    rate = b + (rate - b) * decay + volatility * Math.sqrt((1 - decay ** 2) / (2 * a)) * normal();
    const model = vasicekModel({ ...truth, initial: rate });
    return [dateAt(i * days), ...tenors.map((tenor) => model.zeroYield(tenor).toFixed(12))];
  });
}

test('the three one-factor estimators recover Vasicek from its history', async () => {
  const result = await estimate(table(tenors, vasicekHistory(2000, 28)), zeroRates);
  const { exact, euler, slope, rSquared, model } = result.shortRate;
  for (const key of Object.keys(truth)) expect(exact[key]).toBeWithinStandardErrors(4, truth[key]);
  expect(euler.meanReversion.value).toBeCloseTo((-slope.value * 365) / 28, 10);
  // The asymptotic error of an AR(1) coefficient, and R² in terms of the slope's t.
  expect(slope.standardError).toBeRelativelyClose(Math.sqrt((1 - (1 + slope.value) ** 2) / 1999), 0.02);
  expect(rSquared).toBeCloseTo(1 / (1 + 1997 * (slope.standardError / slope.value) ** 2), 10);
  expect(model).toMatchObject({ type: 'vasicek', meanReversion: exact.meanReversion.value });
  // One factor moves all rates together, so the shapes across tenors carry no sampling error.
  expect(result.spotRates.meanReversion).toBeCloseTo(0.8, 6);
  expect(result.volatilityCurve.meanReversion).toBeCloseTo(0.8, 6);
  const overOneStep = 0.012 * Math.sqrt(-Math.expm1((-0.8 * 28) / 365) / ((0.8 * 28) / 365));
  const level = { value: result.volatilityCurve.volatility, standardError: 0.012 / Math.sqrt(2 * 1999) };
  expect(level).toBeWithinStandardErrors(4, overOneStep);
  expect(result.principalComponents.factors[0].share).toBeCloseTo(1, 9);
  expect(result.warnings).toEqual([]);
});

test('principal components recover three orthogonal factors from daily forwards', async () => {
  const shapes = [
    [1, 1, 1, 1].map((x) => 0.008 * x),
    [-3, -1, 1, 3].map((x) => 0.0015 * x),
    [1, -1, -1, 1].map((x) => 0.001 * x),
  ];
  const normal = normals();
  let forwards = [0.3, 0.3, 0.3, 0.3];
  const weekdays = Array.from({ length: 3500 }, (_, day) => day).filter((day) => day % 7 < 5);
  const rows = weekdays.map((day) => {
    const shocks = shapes.map(() => normal() * Math.sqrt(7 / 5 / 365));
    forwards = forwards.map((rate, j) => shapes.reduce((sum, shape, k) => sum + shape[j] * shocks[k], rate));
    return [dateAt(day), ...forwards];
  });
  const { principalComponents, sample } = await estimate(table([1, 2, 5, 10], rows), {
    kind: 'forward',
    unit: 'decimal',
  });
  expect(sample).toMatchObject({ holidays: 0, gaps: [], changes: 2499 });
  expect(principalComponents.explained).toBeCloseTo(1, 9);
  const sizes = shapes.map((shape) => Math.hypot(...shape) ** 2);
  for (const [k, { volatility }] of principalComponents.model.factors.entries()) {
    for (const [j, [tenor, value]] of volatility.entries()) {
      // Anderson's asymptotic variances of an eigenvalue and of its eigenvector.
      const terms = shapes.map((shape, l) => shape[j] ** 2 * (l === k ? 0.5 : (sizes[k] / (sizes[k] - sizes[l])) ** 2));
      const standardError = Math.sqrt(terms.reduce((a, b) => a + b) / 2499);
      expect(tenor).toBe([1, 2, 5, 10][j]);
      expect({ value, standardError }).toBeWithinStandardErrors(4, shapes[k][j]);
    }
  }
});

const daily = vasicekHistory(140, 1).filter((_, day) => day % 7 < 5);

test('holidays, gaps and incomplete dates are counted, and a jump across a gap is no change', async () => {
  const rows = daily.map((row, i) => (i === 7 ? [row[0], '', '', '', ''] : i === 12 ? row.with(2, '') : row));
  const jumped = (jump) =>
    rows.flatMap((row, i) => (i < 50 ? [row] : i < 65 ? [] : [row.map((cell, j) => (j ? Number(cell) + jump : cell))]));
  const [calm, wild] = await Promise.all([0, 0.1].map((jump) => estimate(table(tenors, jumped(jump)), zeroRates)));
  expect(wild.sample).toMatchObject({
    dates: 83,
    changes: 81,
    holidays: 2,
    incompleteDates: 1,
    gaps: [{ from: daily[49][0], to: daily[65][0] }],
  });
  expect(wild.volatilityCurve.volatility).toBeCloseTo(calm.volatilityCurve.volatility, 8);
});

test('a range of dates, tenors and a short rate can be chosen, on a history already read', async () => {
  const history = await readCurveFile(table(tenors, daily), zeroRates);
  const options = { from: daily[10][0], to: daily[60][0], tenors: ['6M', 2, 3], shortRate: '1Y', factors: 2 };
  const { sample, principalComponents, curve } = await estimate(history, options);
  expect(sample).toMatchObject({ dates: 51, tenors: [0.5, 2, 3], shortTenor: 1 });
  expect(principalComponents.model.factors).toHaveLength(2);
  expect(curve).toEqual(history.on(daily[60][0]).curve);
});

test('one tenor gives the short-rate regression alone', async () => {
  const result = await estimate(
    table(
      [10],
      daily.map((row) => [row[0], row[4]]),
    ),
    zeroRates,
  );
  expect(result).toMatchObject({ volatilityCurve: null, spotRates: null, principalComponents: null });
  expect(result.warnings).toContain('the 10-year rate stands for the short rate');
});

test('a history of bond prices is read at fixed tenors', async () => {
  const rows = daily.flatMap(([date, rate]) =>
    ['1991-06-30', '1993-06-30', '1996-06-30'].map((maturity) => {
      const years = (Date.parse(maturity) - Date.parse(date)) / DAY / 365;
      return `${date},${maturity},0,${100 * Math.exp(-rate * years)}`;
    }),
  );
  const bonds = await estimate(new TextEncoder().encode(['date,maturity,coupon,price', ...rows].join('\n')), {
    unit: 'percent',
  });
  const rates = await estimate(table(tenors, daily), zeroRates);
  expect(bonds.sample.tenors.slice(0, 6)).toEqual([0.25, 0.5, 1, 2, 3, 5]);
  expect(bonds.volatilityCurve.volatility).toBeRelativelyClose(rates.volatilityCurve.points[0].observed, 1e-6);
});

test('long rates that move against the short rate have no mean reversion', async () => {
  const rows = daily.map(([date, rate]) => [date, rate, 0.1 - rate]);
  expect((await estimate(table([1, 10], rows), zeroRates)).spotRates.meanReversion).toBeNull();
});

test.each([
  [daily.slice(0, 9), {}, 'history', /too short: it has 9 usable dates/],
  [daily, { from: '2001-01-01' }, 'from', /the history runs from 1990-01-01/],
  [daily, { from: '1990-03-01', to: '1990-02-01' }, 'to', /comes before/],
  [daily, { factors: 5 }, 'factors', /at most 4/],
  [daily, { tenors: [1, 30] }, 'tenors', /past the longest/],
  [daily, { sheet: 2 }, 'sheet', /has no sheets/],
  [daily.map((row) => row.with(1, '0.01')), {}, 'shortRate', /never moves/],
])('bad input %# is named', async (rows, options, path, message) => {
  const attempt = estimate(table(tenors, rows), { ...zeroRates, ...options });
  await expect(attempt).rejects.toMatchObject({ path, message: expect.stringMatching(message) });
});
