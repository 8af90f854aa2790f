// The GPU against its f64 twin, on the same draws.
import { expect, test } from 'vitest';
import { cpu, gpu, isBrowser, largestGap, payoffsOf, plain } from '../support/engines.js';
import { asian, assetModels, assetProducts, call, curve, gbm, rateModels, rateProducts } from '../support/jobs.js';
import { expectSamePaths } from '../support/same-paths.js';

test.each(Object.entries(assetModels))('every asset product agrees path by path under %s', (_, job) =>
  expectSamePaths({ ...job, products: assetProducts }),
);

// SwiftShader compiles long kernels slowly, so it takes every third product.
const products = rateProducts.filter((_, i) => !isBrowser || i % 3 === 2);

test.each(Object.entries(rateModels))('every rate product agrees path by path under %s', (_, job) =>
  expectSamePaths({ ...job, products }),
);

test.each(['hullWhite', 'cir', 'hjm'])('%s agrees path by path under the forward measure', (name) =>
  expectSamePaths({ ...rateModels[name], products: rateProducts.slice(4, 10), simulation: { measure: 'forward' } }),
);

test('a daily Asian, with its controls, has the same price to 1e-5', async () => {
  const job = { curve, model: gbm, product: { ...asian, fixings: 252 }, simulation: { paths: 4096 } };
  expect((await gpu.price(job)).price).toBeRelativelyClose((await cpu.price(job)).price, 1e-5);
});

test('a digital and a discrete barrier differ on a path or two at most', () =>
  expectSamePaths(
    {
      curve,
      model: gbm,
      products: [
        { ...call, type: 'digital' },
        { ...call, type: 'barrier', knock: 'in', lower: 95, monitoring: 52 },
      ],
    },
    4096,
  ));

test('32 correlated assets agree path by path', () => {
  const names = Array.from({ length: 32 }, (_, i) => `s${i}`);
  const assets = names.map((name, i) => ({ name, spot: 100, volatility: 0.1 + 0.01 * i }));
  const correlation = names.map((_, i) => names.map((_, j) => 0.9 ** Math.abs(i - j)));
  return expectSamePaths({
    curve,
    model: { type: 'multiAssetGbm', assets, correlation },
    product: { ...asian, fixings: 3, underlying: `max(${names})` },
  });
});

test('a path of 100,001 steps, past what one invocation may loop, is right', async () => {
  const job = plain({ curve, model: gbm, product: { ...asian, fixings: 100_001, strike: 0 } }, 8);
  const [[onGpu], [onCpu]] = [await payoffsOf(gpu, job, 8), await payoffsOf(cpu, job, 8)];
  expect(largestGap(onGpu, onCpu)).toBeLessThan(1e-5 * 100);
});

test('a monthly HJM grid of 50 years agrees path by path', () =>
  expectSamePaths(
    {
      curve,
      model: {
        type: 'hjm',
        forwardsPerYear: 12,
        factors: [{ volatility: '0.15 * min(max(f, 0), 0.1) * exp(-0.05 * tau)' }],
      },
      product: { type: 'bondOption', option: 'put', strike: 1, expiry: 40, bond: { maturity: 50 } },
    },
    16,
  ));
