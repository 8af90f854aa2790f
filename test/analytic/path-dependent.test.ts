import { describe, expect, test } from 'vitest';
import {
  barrier,
  blackScholes,
  geometricAsian,
  geometricAsianOnForwards,
  lookback,
  normalPdf,
} from '../../src/analytic/index.js';
import { expectAbsolute, expectNineDigits, expectRelative, faultOf, simpson } from './support.js';

const call = { option: 'call', strike: 100, expiry: 1, spot: 100, volatility: 0.2, rate: 0.05 };
const discount = Math.exp(-0.05);

describe('barriers', () => {
  // Haug 1998, recomputed to more digits.
  test.each([
    ['call', 'out', 90, { lower: 95 }, 9.0245677],
    ['call', 'out', 110, { lower: 95 }, 4.87585774],
    ['call', 'out', 90, { upper: 105 }, 2.6789125],
    ['call', 'out', 110, { upper: 105 }, 2.34534895],
    ['put', 'out', 90, { lower: 95 }, 2.27983797],
    ['put', 'out', 110, { lower: 95 }, 2.62521358],
    ['put', 'out', 90, { upper: 105 }, 3.77595513],
    ['put', 'out', 110, { upper: 105 }, 7.51872208],
  ])('%s, knock-%s, struck at %f with barrier %o', (option, knock, strike, level, expected) => {
    const market = { spot: 100, rate: 0.08, dividendYield: 0.04, volatility: 0.25, expiry: 0.5 };
    expectNineDigits(barrier({ ...market, ...level, option, knock, strike, rebate: 3 }), expected);
  });

  // Haug 2007, recomputed to more digits.
  test.each([
    ['call', 70, 130, 0.15, 0.25, 4.31387879],
    ['call', 90, 110, 0.25, 0.5, 0.0440812848],
    ['put', 70, 130, 0.35, 0.25, 4.64720008],
  ])('a double knock-out %s between %f and %f', (option, lower, upper, volatility, expiry, expected) => {
    expectNineDigits(barrier({ ...call, rate: 0.1, knock: 'out', option, lower, upper, volatility, expiry }), expected);
  });

  test('in plus out is the vanilla, and one of them pays the rebate', () => {
    const terms = { ...call, lower: 85, upper: 130, rebate: 3, rebateAt: 'expiry' };
    const both = barrier({ ...terms, knock: 'in' }) + barrier({ ...terms, knock: 'out' });
    expectRelative(both, blackScholes(call) + 3 * discount, 1e-14);
  });

  test('a rebate at the hit follows the first-passage density, also at a negative rate', () => {
    const [rate, volatility, level] = [-0.02, 0.1, Math.log(0.9)];
    const density = (t) =>
      (-level / (volatility * t ** 1.5)) * normalPdf((level + 0.005 * t) / (volatility * t ** 0.5));
    const terms = { ...call, strike: 1e6, knock: 'out', lower: 90, rebate: 1, rate, dividendYield: rate, volatility };
    const expected = simpson((t) => Math.exp(-rate * t) * density(t), 1e-6, 1);
    expectRelative(barrier(terms), expected, 1e-10);
    expectRelative(barrier({ ...terms, upper: 400 }), expected, 1e-10);
  });

  test('a barrier already breached', () => {
    const terms = { ...call, lower: 100, rebate: 2 };
    expect(barrier({ ...terms, knock: 'out' })).toBe(2);
    expect(barrier({ ...terms, knock: 'out', rebateAt: 'expiry' })).toBe(2 * discount);
    expect(barrier({ ...terms, knock: 'out', lower: 90, touched: true })).toBe(0);
    expect(barrier({ ...terms, knock: 'in' })).toBe(blackScholes(call));
  });

  test.each([0, 1e-10, 1e-7])('at volatility %f the price follows its forward', (volatility) => {
    const terms = { ...call, volatility, knock: 'out', rebate: 2 };
    expectRelative(barrier({ ...terms, upper: 103 }), 2 / 1.03, 1e-11);
    expectRelative(barrier({ ...terms, upper: 106, lower: 99 }), 100 - 100 * discount, 1e-11);
  });
});

describe('lookbacks', () => {
  test.each([
    // Haug 1998, recomputed to more digits.
    [
      { strike: 'floating', spot: 120, runningMin: 100, volatility: 0.3, rate: 0.1, dividendYield: 0.06, expiry: 0.5 },
      25.3533553,
    ],
    [{ strike: 95, rate: 0.1, expiry: 0.5 }, 18.926337],
    [{ strike: 105, rate: 0.1, volatility: 0.3 }, 25.9001898],
    [{ option: 'put', strike: 105, rate: 0.1, volatility: 0.1 }, 8.33208171],
    // By integrating the law of the extreme.
    [{ runningMax: 104 }, 19.4182335],
    [{ option: 'put', runningMin: 97 }, 12.5431853],
    [{ option: 'put', strike: 'floating', runningMax: 104 }, 14.5411759],
    [{ strike: 'floating', dividendYield: 0.05 }, 14.2534824],
    [{ strike: 'floating', dividendYield: 0.05 + 1e-12 }, 14.2534824],
  ])('%o', (terms, expected) => {
    expectNineDigits(lookback({ ...call, ...terms }), expected);
  });

  test.each([-0.1, 0.04, 0.05, 0.069, 0.071])('at yield %f a lookback is a strip of one-touches', (dividendYield) => {
    const terms = { ...call, dividendYield, strike: 110 };
    const touch = (upper) => barrier({ ...terms, strike: 1e9, knock: 'out', upper, rebate: 1, rebateAt: 'expiry' });
    expectRelative(lookback(terms), simpson(touch, 110, 600), 1e-9);
  });

  test.each([0, 1e-10])('at volatility %f the extremes are the spot and the forward', (volatility) => {
    expectAbsolute(lookback({ ...call, volatility, strike: 'floating' }), 100 - 100 * discount, 1e-12);
    expectAbsolute(lookback({ ...call, volatility, strike: 'floating', option: 'put' }), 0, 1e-12);
  });
});

describe('geometric Asians', () => {
  test.each([
    [{ fixings: 13 }, 5.90987031],
    [{ fixings: 13, option: 'put' }, 3.63734732],
    [{ fixings: 1 }, 10.4505836],
    [{ fixings: [0.5, 0, 1 / 3] }, 3.7056704],
    [{ fixings: 'continuous' }, 5.54681863],
  ])('%o', (terms, expected) => {
    expectNineDigits(geometricAsian({ ...call, ...terms }), expected);
  });

  test('a past fixing counts as one made today', () => {
    for (const strike of [95, 'floating']) {
      const seasoned = geometricAsian({ ...call, strike, fixings: [0.4, 0.8], pastFixings: [100] });
      expectRelative(seasoned, geometricAsian({ ...call, strike, fixings: [0, 0.4, 0.8] }), 1e-13);
    }
    expectRelative(geometricAsian({ ...call, fixings: [], pastFixings: [100, 144] }), 20 * discount, 1e-14);
  });

  test('a floating strike of one fixing is a forward-starting option', () => {
    const terms = { ...call, option: 'put' };
    expectRelative(
      geometricAsian({ ...terms, strike: 'floating', fixings: [0.25] }),
      blackScholes({ ...terms, expiry: 0.75 }),
      1e-13,
    );
  });

  test('a continuous floating strike is the limit of discrete ones', () => {
    const terms = { ...call, strike: 'floating', dividendYield: 0.02 };
    const midpoints = Array.from({ length: 2000 }, (_, i) => (i + 0.5) / 2000);
    expectRelative(
      geometricAsian({ ...terms, fixings: midpoints }),
      geometricAsian({ ...terms, fixings: 'continuous' }),
      1e-7,
    );
  });
});

test('bad input names its field', () => {
  const fixings = [{ forward: 100, totalVariance: 0.04 }];
  expect(faultOf(() => barrier({ ...call, knock: 'out' }))).toBe('lower');
  expect(faultOf(() => barrier({ ...call, knock: 'out', lower: 90, upper: 80 }))).toBe('upper');
  expect(faultOf(() => barrier({ ...call, knock: 'in', lower: 90, rebateAt: 'hit' }))).toBe('rebateAt');
  expect(faultOf(() => lookback({ ...call, runningMin: -1 }))).toBe('runningMin');
  expect(faultOf(() => geometricAsian({ ...call, fixings: [0.5, -0.1] }))).toBe('fixings.1');
  expect(faultOf(() => geometricAsian({ ...call, fixings: [] }))).toBe('fixings');
  expect(faultOf(() => geometricAsianOnForwards({ option: 'call', strike: 'floating', fixings }))).toBe('atExpiry');
});
