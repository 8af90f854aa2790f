import { expect, test } from 'vitest';
import { gpu } from '../support/engines.js';

// Longstaff and Schwartz's table of puts, valued by QuantLib's finite differences with 50 exercise dates a year:
// for each spot, volatility 20% at one and two years, then 40%.
const TABLE = {
  36: [4.4778, 4.8402, 7.1013, 8.5068],
  38: [3.2501, 3.7448, 6.1476, 7.668],
  40: [2.3141, 2.8846, 5.312, 6.9171],
  42: [1.617, 2.2124, 4.5825, 6.2443],
  44: [1.1099, 1.6898, 3.9477, 5.6412],
};
const cases = Object.entries(TABLE).flatMap(([spot, values]) =>
  values.map((value, i) => [Number(spot), i < 2 ? 0.2 : 0.4, 1 + (i % 2), value]),
);

test.each(cases)(
  'the put at spot %d, volatility %d and %d years is within 0.15%% of %d',
  async (spot, volatility, expiry, value) => {
    const product = { type: 'vanilla', option: 'put', strike: 40, expiry, exercise: 50 * expiry };
    expect(
      await gpu.price({ curve: 0.06, model: { type: 'gbm', spot, volatility }, product }),
    ).toBeWithinStandardErrors(4, value, 0.0015 * value);
  },
);
