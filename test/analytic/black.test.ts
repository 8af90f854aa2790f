import { describe, expect, test } from 'vitest';
import {
  bachelier,
  black,
  blackScholes,
  digital,
  gbmTransition,
  impliedNormalVolatility,
  impliedVolatility,
  normalPdf,
  ornsteinUhlenbeckTransition,
  squareRootTransition,
} from '../../src/analytic/index.js';
import { expectAbsolute, expectNineDigits, expectRelative, faultOf, processOf, simpson } from './support.js';

const call = { option: 'call', strike: 100, expiry: 1, spot: 100, volatility: 0.2, rate: 0.05 };

test('Black-Scholes and the digital give their known values', () => {
  expectNineDigits(blackScholes(call), 10.4505836);
  expectNineDigits(blackScholes({ ...call, option: 'put' }), 5.57352602);
  expectNineDigits(blackScholes({ ...call, option: 'put', rate: -0.0075 }), 8.37756287);
  expectNineDigits(digital(call), 0.532324815);
  expectRelative(
    digital({ ...call, cash: 2 }) + digital({ ...call, cash: 2, option: 'put' }),
    2 * Math.exp(-0.05),
    1e-15,
  );
});

test('no volatility, no time and no strike give the limit', () => {
  expectRelative(blackScholes({ ...call, volatility: 0 }), 100 - 100 * Math.exp(-0.05), 1e-14);
  expect(blackScholes({ ...call, expiry: 0, strike: 90 })).toBe(10);
  expect(blackScholes({ ...call, expiry: 0 })).toBe(0);
  expectRelative(blackScholes({ ...call, strike: 0 }), 100, 1e-15);
  expect([99, 100].map((strike) => digital({ ...call, expiry: 0, strike }))).toEqual([1, 0]);
});

test('Bachelier is the mean payoff of a normal forward, and the limit of a large shift', () => {
  const put = { option: 'put', strike: 0.001, forward: -0.004, discount: 0.9, expiry: 4 };
  const payoff = simpson((z) => (0.005 - 0.02 * z) * normalPdf(z), -10, 0.25);
  expectRelative(bachelier({ ...put, volatility: 0.01 }), 0.9 * payoff, 1e-10);
  expectRelative(black({ ...put, shift: 1e4, totalVariance: (0.02 / 1e4) ** 2 }), 0.9 * payoff, 1e-6);
});

test.each([
  ['call', 100, 1e-4],
  ['call', 80, 0.2],
  ['call', 300, 0.05],
  ['put', 30, 0.1],
  ['put', 140, 3],
])('implied volatilities invert a %s struck at %f with volatility %f', (option, strike, volatility) => {
  const terms = { option, strike, forward: 100, discount: 0.9, expiry: 2 };
  for (const shift of [0, 20]) {
    const price = black({ ...terms, shift, volatility });
    expectRelative(impliedVolatility({ ...terms, shift, price }), volatility, 1e-11);
  }
  const price = bachelier({ ...terms, volatility: 100 * volatility });
  expectRelative(impliedNormalVolatility({ ...terms, price }), 100 * volatility, 1e-11);
});

test('bad input names its field', () => {
  const terms = { option: 'call', strike: 90, forward: 100, expiry: 1 };
  expect(impliedVolatility({ ...terms, price: 10 })).toBe(0);
  expect(faultOf(() => impliedVolatility({ ...terms, price: 9.99 }))).toBe('price');
  expect(faultOf(() => impliedVolatility({ ...terms, price: 100 }))).toBe('price');
  expect(faultOf(() => black({ ...terms, forward: -0.01, volatility: 0.2 }))).toBe('forward');
  for (const key of Object.keys(call)) {
    for (const value of [undefined, Number.NaN, Infinity, 1e300, '1']) {
      expect(faultOf(() => blackScholes({ ...call, [key]: value }))).toBe(key);
    }
  }
});

describe('transitions', () => {
  test.each([
    ['GBM', gbmTransition({ spot: 1, drift: 0.1, volatility: 0.15, time: 2 }), Math.exp(0.2)],
    ['Ornstein-Uhlenbeck', ornsteinUhlenbeckTransition({ ...processOf(1, 0.5, 2, 0.3), time: 2 }), 2 - Math.exp(-1)],
    ['square-root', squareRootTransition({ ...processOf(1, 0.5, 2, 0.3), time: 2 }), 2 - Math.exp(-1)],
  ])('the %s density has the stated mean, variance and distribution', (_, law, mean) => {
    const moment = (power) => simpson((x) => (x - mean) ** power * law.density(x), -2, 8);
    expectRelative(law.mean, mean, 1e-15);
    expectAbsolute(moment(0), 1, 1e-12);
    expectAbsolute(moment(1), 0, 1e-12);
    expectRelative(law.variance, moment(2), 1e-11);
    expectRelative(law.cdf(1.5), simpson(law.density, -2, 1.5), 1e-10);
  });

  test('without time the law is a point', () => {
    const law = squareRootTransition({ ...processOf(1, 0.5, 2, 0.3), time: 0 });
    expect([law.mean, law.variance, law.cdf(0.99), law.cdf(1), law.density(2)]).toEqual([1, 0, 0, 1, 0]);
  });
});
