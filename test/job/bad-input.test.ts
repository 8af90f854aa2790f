import { describe, expect, test } from 'vitest';
import { cpu, failureOf, plain } from '../support/engines.js';
import { asian, call, cap, curve, gbm, hullWhite, humped, process, rateModels, surface } from '../support/jobs.js';

const job = { curve: 0.05, model: gbm, product: call, simulation: { paths: 64 } };
const barrier = { ...call, type: 'barrier', knock: 'out', lower: 90, monitoring: 12 };
const assets = ['a', 'b', 'c'].map((name) => ({ name, spot: 100, volatility: 0.2 }));
const basket = (correlation) => ({
  model: { type: 'multiAssetGbm', assets, correlation },
  product: { ...call, underlying: 'a' },
});
const quoted = (row, column, value) => ({
  model: {
    type: 'localVol',
    spot: 100,
    impliedVolatility: { ...surface, values: surface.values.with(row, surface.values[row].with(column, value)) },
  },
});

test.each([
  [{ model: { ...gbm, volatilty: 0.2 } }, 'model.volatilty', 'did you mean "volatility"?'],
  [{ model: { ...gbm, type: 'hestn' } }, 'model.type', 'did you mean "heston"?'],
  [{ model: { ...gbm, volatility: -0.2 } }, 'model.volatility', 'at least 0'],
  [{ model: { ...gbm, volatility: '0.2 - t' } }, 'model.volatility', 'at least 0'],
  [
    {
      model: {
        ...gbm,
        volatility: [
          [1, 0.2],
          [0.5, 0.3],
        ],
      },
    },
    'model.volatility.1.0',
    'must come after',
  ],
  [{ model: { ...gbm, spot: Number.NaN } }, 'model.spot', 'finite number'],
  [{ model: { ...gbm, spot: '100' } }, 'model.spot', 'finite number'],
  [{ model: { ...gbm, dividendYield: 0, forwards: [[1, 100]] } }, 'model.forwards', 'one of the two'],
  [{ curve: undefined }, 'curve', 'is required'],
  [{ product: undefined }, 'product', 'is required'],
  [{ products: [call] }, 'products', 'one or the other'],
  [{ version: 2 }, 'version', 'expected 1'],
  [{ product: { ...call, expiry: -1 } }, 'product.expiry', 'in the past'],
  [{ product: { ...call, expiry: '2027-06-30' } }, 'product.expiry', 'valuationDate'],
  [{ product: undefined, products: [call, { ...call, strike: undefined }] }, 'products.1.strike', 'is required'],
  [{ product: { ...call, exercise: [0.5, 2] } }, 'product.exercise', 'after the expiry'],
  [{ product: { ...asian, fixings: [-0.1, 1] } }, 'product.pastFixings', 'in the past and has no value'],
  [{ product: { ...asian, fixings: [] } }, 'product.fixings', 'is empty'],
  [{ product: { ...asian, fixings: 'continuous', pastFixings: [100] } }, 'product.averageFrom', 'began'],
  [{ product: { ...barrier, lower: undefined } }, 'product.lower', 'is required'],
  [{ product: { ...barrier, upper: 80 } }, 'product.upper', 'more than lower'],
  [{ product: { ...call, type: 'lookback', monitoring: [-0.5, 1] } }, 'product.runningMax', 'in the past'],
  [{ product: { ...call, underlying: 'variance' } }, 'product.underlying', 'has no variance'],
  [{ product: cap }, 'product.type', 'model of interest rates'],
  [{ simulation: { paths: 1.5 } }, 'simulation.paths', 'whole number'],
  [{ simulation: { scheme: 'qe' } }, 'simulation.scheme', 'offers exact'],
  [{ simulation: { measure: 'realWorld' } }, 'simulation.measure', 'simulate only'],
  [{ greeks: ['detla'] }, 'greeks.0', 'did you mean "delta"?'],
  [{ product: asian, greeks: ['product.fixings'] }, 'greeks.0', 'no derivative'],
  [{ ...rateModels.vasicek, product: cap, greeks: ['vega', 'delta'] }, 'greeks.1', 'these have: vega, theta'],
  [
    basket([
      [1, 0.9, 0.9],
      [0.9, 1, -0.9],
      [0.9, -0.9, 1],
    ]),
    'model.correlation',
    'smallest eigenvalue -0.8',
  ],
  [
    basket([
      [1, 0.5, 0],
      [0.4, 1, 0],
      [0, 0, 1],
    ]),
    'model.correlation.1.0',
    'mirror image',
  ],
  [basket([[1]]), 'model.correlation', '3 rows'],
  [{ ...basket(), product: call }, 'product.underlying', 'a, b, c'],
  [quoted(1, 2, 0.1), 'model.impliedVolatility.values.1.2', 'arbitrage at expiry 1 and strike 100'],
  [quoted(2, 2, 0.3), 'model.impliedVolatility.values.2.2', 'butterfly'],
  [
    {
      ...rateModels.bdt,
      curve: {
        zeroRates: [
          [1, 0.02],
          [2, 0.005],
        ],
      },
      product: cap,
    },
    'curve',
    /near 1 years.*hullWhite/,
  ],
  [
    { model: { ...rateModels.longstaffSchwartz.model, initialVariance: 0.004 }, product: cap },
    'model.initialVariance',
    'between alpha',
  ],
  [{ model: hullWhite, product: { ...cap, start: -0.1, end: 1.9 } }, 'product.firstRate', 'is required'],
  [{ model: hullWhite, product: { ...call, underlying: 'bond(0.5)' } }, 'product.underlying', 'has matured'],
  [
    { model: hullWhite, product: { type: 'bond', maturity: 2, coupon: 0.05, call: { times: [3], price: 1 } } },
    'product.call.times',
    'after the maturity',
  ],
  [
    { model: hullWhite, curve: 0, product: { type: 'bond', kind: 'perpetual', coupon: 0.05 } },
    'product.kind',
    'no finite value',
  ],
  [
    { ...rateModels.chen, product: cap, simulation: { measure: 'forward' } },
    'simulation.measure',
    'offers riskNeutral',
  ],
])('bad input %# names its field and cause', async (change, path, cause) => {
  const error = await failureOf(cpu.price({ ...job, ...change }));
  expect(error).toMatchObject({ name: 'MontegpuError', isBadInput: true, path });
  expect(error.message).toMatch(cause);
});

test("the real-world measure checks Feller's condition on both sides", async () => {
  const simulate = (variance, z0) =>
    failureOf(
      cpu.simulate({
        curve,
        model: { type: 'svHjm', factors: [{ ...humped[0], variance, riskPremium: { z0 } }] },
        simulation: { measure: 'realWorld' },
      }),
    );
  expect((await simulate(process(1, 1, 1, 2), 2)).message).toMatch(/variance: Feller.*risk-neutral/);
  expect((await simulate(process(1, 1, 1, 1), -0.8)).message).toMatch(/z0: Feller.*real-world/);
});

describe('warnings', () => {
  test.each([
    [{ model: { ...gbm, volatility: 20 }, product: { ...call, expiry: 0.01 } }, 'model.volatility: 20 means 2000%'],
    [{ curve: 5 }, 'curve: 5 means 500%'],
    [{ model: hullWhite, product: { ...cap, type: 'floor', strike: 4 } }, 'product.strike: 4 means 400%'],
    [{ model: { ...gbm, volatility: 2 }, product: { ...call, expiry: 5 } }, 'too rare to sample'],
    [{ product: { ...call, strike: 1000 } }, 'no path paid'],
    [{ product: { ...call, strike: 185 } }, 'a handful of paths dominate'],
    [{ ...rateModels.vasicek, product: cap }, 'curve: ignored'],
    [{ simulation: { tolerance: 1e-4 } }, 'the cap of 2000 paths came first'],
    [{ simulation: { tolerance: 1e-12 } }, 'more than f32 can give'],
  ])('%j is priced, with a warning', async (change, warning) => {
    expect((await cpu.price(plain({ ...job, ...change }, 2000))).warnings).toContainEqual(
      expect.stringContaining(warning),
    );
  });
});
