// What a run promises: exact counts, the same bits however it is batched, progress, cancelling and reuse.
import { createEngine } from 'montegpu';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { createCpuBackend } from '../../cpu-reference/backend.js';
import { planFromRecipe } from '../../src/engine/price.js';
import { createGpuBackend } from '../../src/gpu/backend.js';
import {
  backends,
  estimateOf,
  failureOf,
  gapOf,
  gpu,
  isBrowser,
  largestGap,
  newDevice,
  payoffsOf,
  plain,
} from '../support/engines.js';
import { asian, call, cap, curve, gbm, hullWhite } from '../support/jobs.js';

const job = { curve: 0.05, model: gbm, product: asian };
const figures = ({ timing, ...rest }) => rest;

test('the result says what ran', async () => {
  const result = await gpu.price({ ...job, simulation: { paths: 1000 } });
  expect(result).toMatchObject({
    backend: 'gpu',
    paths: 1000,
    steps: 12,
    seed: 1,
    sampler: 'philox',
    scheme: 'exact',
    warnings: [],
  });
  expect(result.adapter.software).toBe(/llvmpipe|swiftshader/i.test(result.adapter.name));
  expect(result.confidence95[1] - result.price).toBeRelativelyClose(1.959964 * result.standardError, 1e-6);
  expect(result.timing.gpuMs === null || result.timing.gpuMs >= 0).toBe(true);
});

test.each([
  { paths: 50_001 },
  { paths: 50_000, sampler: 'sobol' },
  { tolerance: 0.03, varianceReduction: ['antithetic'] },
])('%j gives the same bits for any batch size', async (simulation) => {
  const expected = figures(await gpu.price({ ...job, simulation }));
  for (const maxBatchPaths of [1, 3 * 4096]) {
    const engine = await createEngine({ backend: 'gpu', maxBatchPaths });
    expect(figures(await engine.price({ ...job, simulation }))).toEqual(expected);
    engine.dispose();
  }
});

describe.each(backends)('on %s', (_, engine) => {
  test.each([1, 63, 4097])('%i paths are exactly the paths that count', async (paths) => {
    const [payoffs] = await payoffsOf(engine, { ...job, product: { ...asian, strike: 0 } }, paths);
    const result = await engine.price(plain({ ...job, product: { ...asian, strike: 0 } }, paths));
    const { value, standardError } = estimateOf(payoffs);
    expect(result.paths).toBe(paths);
    expect(result.price).toBeRelativelyClose(value, 1e-6);
    expect(result.standardError).toBeRelativelyClose(standardError || 0, 1e-5);
  });

  test('progress rises to the result', async () => {
    const seen = [];
    const result = await engine.price(plain(job, 20_000), { onProgress: (progress) => seen.push(progress) });
    expect(seen.map(({ paths }) => paths)).toEqual(seen.map(({ paths }) => paths).toSorted((a, b) => a - b));
    expect(seen.at(-1)).toMatchObject({ paths: 20_000, totalPaths: 20_000, fraction: 1, price: result.price });
  });

  test('cancelling ends an endless run and leaves the engine usable', async () => {
    const controller = new AbortController();
    const endless = plain(job, 2 ** 50);
    const error = await failureOf(
      engine.price(endless, { signal: controller.signal, onProgress: () => controller.abort() }),
    );
    expect(error.code).toBe('ABORTED');
    expect((await failureOf(engine.price(endless, { signal: controller.signal }))).code).toBe('ABORTED');
    expect((await engine.price(plain(job, 100))).paths).toBe(100);
  });

  test('concurrent calls give what they give alone', async () => {
    const jobs = [1, 2, 3].flatMap((seed) => [
      plain(job, 9000, { seed }),
      { curve, model: hullWhite, product: cap, simulation: { paths: 5000, seed } },
    ]);
    const together = await Promise.all(jobs.map((each) => engine.price(each)));
    for (const [i, each] of jobs.entries()) expect(figures(together[i])).toEqual(figures(await engine.price(each)));
  });
});

test('disposing stops a call, and refuses the next', async () => {
  const engine = await createEngine({ backend: 'gpu' });
  expect((await failureOf(engine.price(plain(job, 2 ** 50), { onProgress: () => engine.dispose() }))).code).toBe(
    'DISPOSED',
  );
  expect((await failureOf(engine.price(job))).code).toBe('DISPOSED');
});

test('a changed spot, volatility, strike, curve or seed compiles nothing', async () => {
  await gpu.price({ ...job, simulation: { paths: 4096 } });
  const changed = {
    curve,
    model: { ...gbm, spot: 93, volatility: 0.45 },
    product: { ...asian, strike: 91 },
    simulation: { paths: 8192, seed: 'other' },
  };
  expect((await gpu.price(changed)).timing.compileMs).toBe(0);
  expect((await gpu.price({ ...changed, greeks: ['delta', 'gamma', 'vega', 'rho'] })).timing.compileMs).toBe(0);
});

test('a constant payoff comes back exact, with no error', async () => {
  const constant = { curve: 0.05, model: gbm, product: { type: 'script', events: [{ times: [1], do: 'pay(0.1)' }] } };
  const { price, standardError } = await gpu.price(plain(constant, isBrowser ? 1e6 : 2e7));
  expect(price).toBeRelativelyClose(0.1 * Math.exp(-0.05), 1e-7);
  expect(standardError).toBe(0);
});

test('path indexes past 2^32 have streams of their own, the same on both back ends', async () => {
  const { statistics, ...plan } = await planFromRecipe({
    job: plain({ ...job, product: { ...call, strike: 0 } }, 1),
    rules: [[]],
    reduction: { isAntithetic: false, coefficients: [] },
  });
  const device = await newDevice();
  const pathsFrom = async (backend, firstPath) => {
    const values = [];
    const run = { firstPath, paths: 8192, signal: new AbortController().signal, timing: { compileMs: 0 } };
    for await (const batch of backend.run(plan, run)) values.push(...batch.values.subarray(0, batch.paths));
    return values;
  };
  const backend = createGpuBackend(device, {});
  const across = await pathsFrom(backend, 2 ** 32 - 4096);
  expect(largestGap(across, await pathsFrom(createCpuBackend(), 2 ** 32 - 4096))).toBeLessThan(1e-2);
  const first = await pathsFrom(backend, 0);
  expect(across.slice(4096).filter((value, i) => value === first[i])).toEqual([]);
  device.destroy();
});

test('the price agrees with a plain loop on an unrelated generator', async () => {
  const random = seedrandom('unrelated');
  const payoffs = Array.from({ length: 50_000 }, () => {
    let [spot, sum] = [100, 0];
    for (let i = 0; i < 12; i++) {
      const z = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
      spot *= Math.exp(0.03 / 12 + 0.2 * Math.sqrt(1 / 12) * z);
      sum += spot;
    }
    return Math.exp(-0.05) * Math.max(sum / 12 - 100, 0);
  });
  expect(gapOf(await gpu.price(plain(job, 2 ** 17)), estimateOf(payoffs))).toBeWithinStandardErrors(4, 0);
});
