import { calibrate } from 'montegpu';
import { expect, test } from 'vitest';
import { cap, curve, exactQuotes, swaption, valueAt, zero } from './support.js';

const process = (initial, meanReversion, longRunMean, volatility) => ({
  initial,
  meanReversion,
  longRunMean,
  volatility,
});
const caplet = (start, strike, length = 0.5) => ({ type: 'cap', strike, times: [start, start + length] });
const caps = [1, 2, 3, 5, 7, 10].map((end) => cap(end));
const bonds = [0.25, 1, 2, 3, 5, 7, 10, 20, 30].map(zero);
const swaptions = [1, 2, 5].flatMap((expiry) => [1, 3, 10].map((tenor) => swaption(expiry, expiry + tenor)));

const vanillas = [0.25, 1, 3].flatMap((expiry) =>
  [80, 100, 120].map((strike) => ({ type: 'vanilla', option: strike < 100 ? 'put' : 'call', strike, expiry })),
);
const steps = (...values) => values.map((value, i) => [[1, 3, 10][i], value]);
const g2 = (a, s, b, e, correlation) => ({
  factors: [
    { meanReversion: a, volatility: s },
    { meanReversion: b, volatility: e },
  ],
  correlation,
});
const variance = process(1e-4, 1, 2e-4, 0.01);
const rate = { initial: 0.03, meanReversion: 0.3, variance };
const humped = (alpha0, alpha1, gamma) => ({ factors: [{ alpha0, alpha1, gamma, variance: process(1, 1, 1, 0.5) }] });

// The type, its true parameters, the start of those to be fitted, the products, and the keys if not all of the start's.
const cases = [
  [
    'gbm',
    { spot: 100, volatility: steps(0.3, 0.2), dividendYield: 0.02 },
    { volatility: steps(0.9, 0.9), dividendYield: 0 },
    vanillas,
  ],
  [
    'heston',
    { spot: 100, variance: process(0.04, 1.5, 0.06, 0.6), correlation: -0.7 },
    { variance: process(0.2, 0.3, 0.01, 0.2), correlation: 0.3 },
    vanillas,
  ],
  ['hoLee', { volatility: 0.009 }, { volatility: 0.1 }, caps],
  ['hullWhite', { meanReversion: -0.08, volatility: 0.007 }, { meanReversion: 1, volatility: 0.05 }, caps],
  [
    'hullWhite',
    { meanReversion: 0.1, volatility: steps(0.012, 0.009, 0.007) },
    { meanReversion: 0.5, volatility: steps(0.002, 0.002, 0.002) },
    swaptions,
  ],
  ['vasicek', process(0.03, 0.25, 0.06, 0.02), process(0.08, 1, 0.02, 0.005), bonds],
  ['cir', process(0.03, 0.25, 0.06, 0.1), process(0.08, 1, 0.02, 0.03), bonds],
  [
    'gaussian',
    { initial: 0.03, g: 0.01, h: -0.2, volatility: 0.01 },
    { initial: 0.06, g: 0.03, h: -0.7, volatility: 0.03 },
    [...bonds, ...caps],
  ],
  ['g2', g2(0.7, 0.012, 0.05, 0.009, -0.6), g2(1.5, 0.03, 0.2, 0.003, 0), [...caps, ...swaptions]],
  [
    'longstaffSchwartz',
    { initial: 0.04, initialVariance: 0.0004, alpha: 0.002, beta: 0.03, gamma: 4, delta: 0.3, eta: 0.5, theta: 1.2 },
    { gamma: 1, delta: 0.1, eta: 2, theta: 3, beta: 0.08 },
    [...bonds, caplet(1, 0.04), caplet(4, 0.04)],
  ],
  [
    'fongVasicek',
    { ...rate, longRunMean: 0.05 },
    { meanReversion: 1, longRunMean: 0.1, variance: { ...variance, initial: 5e-4 } },
    [...bonds, caplet(1, 0.04)],
    ['meanReversion', 'longRunMean', 'variance.initial'],
  ],
  [
    'bdfs',
    { ...rate, mean: process(0.04, 0.1, 0.06, 0.01) },
    { meanReversion: 1, mean: process(0.08, 0.1, 0.02, 0.01) },
    bonds,
    ['meanReversion', 'mean.initial', 'mean.longRunMean'],
  ],
  [
    'chen',
    { ...rate, mean: process(0.04, 0.1, 0.06, 0.05) },
    { meanReversion: 1, mean: process(0.08, 0.1, 0.02, 0.05) },
    bonds,
    ['meanReversion', 'mean.initial', 'mean.longRunMean'],
  ],
  [
    'svHjm',
    humped(0.008, 0.004, 0.4),
    humped(0.02, 0, 0.1),
    [caplet(0.5, 0.035), caplet(3, 0.04), caplet(1, 0.04, 5), caplet(1.5, 0.04)],
    ['factors.0.alpha0', 'factors.0.alpha1', 'factors.0.gamma'],
  ],
];

test.each(cases.map((each) => [each[0], each]))('%s recovers its parameters from a distant start', async (_, each) => {
  const [type, truth, start, products, fit = Object.keys(start)] = each;
  const quotes = await exactQuotes({ type, ...truth }, products);
  const ownCurve = products.some((product) => product.type === 'bond');
  const result = await calibrate({ ...(!ownCurve && { curve }), model: { type, ...truth, ...start }, fit, quotes });
  expect(result).toMatchObject({ converged: true, monteCarlo: null, warnings: [] });
  for (const { key, value } of result.parameters) {
    expect(value, key).toBeRelativelyClose(valueAt(truth, key), 0.005);
    expect(valueAt(result.model, key)).toBe(value);
  }
});
