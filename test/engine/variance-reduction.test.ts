import { expect, test } from 'vitest';
import { sobolBits } from '../../cpu-reference/draws.js';
import { planSobol } from '../../src/plan/sobol.js';
import { gapOf, gpu, plain } from '../support/engines.js';
import { asian, assetModels, call, curve, gbm, hullWhite, rateProducts } from '../support/jobs.js';

const market = { curve: 0.05, model: gbm };
const paths = 2 ** 15;

test.each([
  [{ ...market, product: asian }, 'geometricAsian', 25],
  [
    { ...market, product: { ...asian, fixings: 'continuous', averageFrom: -1, pastFixings: [102] } },
    'geometricAsian',
    20,
  ],
  [{ ...assetModels.heston, product: asian }, 'average', 1.3],
  [{ ...market, product: call }, 'underlying', 2],
  [{ ...market, product: { ...call, type: 'barrier', knock: 'out', lower: 85, monitoring: 12 } }, 'vanilla', 4],
  [{ curve, model: hullWhite, product: rateProducts[5] }, 'underlying', 2],
  [{ curve, model: hullWhite, product: rateProducts[11] }, 'swap', 1.5],
])('controls cut the error of job %#, and leave its price', async (job, control, gain) => {
  const [reduced, without] = [
    await gpu.price({ ...job, simulation: { paths } }),
    await gpu.price(plain(job, paths, { seed: 2 })),
  ];
  expect(reduced.controls).toContain(control);
  expect(reduced.varianceReduction).toContain('controlVariate');
  expect(without.standardError / reduced.standardError).toBeGreaterThan(gain);
  expect(gapOf(reduced, without)).toBeWithinStandardErrors(4, 0);
});

test.each([
  { ...call, strike: 0 },
  { ...asian, fixings: 1, strike: 0 },
  { ...call, type: 'barrier', knock: 'in', upper: 99, monitoring: 'continuous' },
  { ...call, type: 'lookback', monitoring: [1] },
])('a control is never the product itself: %j', async (product) => {
  const { standardError } = await gpu.price({
    ...market,
    product,
    simulation: { paths, varianceReduction: ['controlVariate'] },
  });
  expect(standardError).toBeGreaterThan(0.01);
});

test('antithetic paths are taken where they help, and pairs round the count up only when asked for', async () => {
  const straddle = { type: 'script', events: [{ times: [1], do: 'pay(log(spot / 103) ** 2)' }] };
  const forward = { type: 'forward', strike: 0, expiry: 1 };
  const run = (product, simulation) => gpu.price({ ...market, product, simulation });
  expect(await run(forward, { paths })).toMatchObject({ paths, varianceReduction: ['antithetic'] });
  expect(await run(straddle, { paths })).toMatchObject({ paths, varianceReduction: [] });
  expect(await run(forward, { paths: paths + 1 })).toMatchObject({ paths: paths + 1, varianceReduction: [] });
  expect(await run(straddle, { paths: 101, varianceReduction: ['antithetic'] })).toMatchObject({
    paths: 102,
    varianceReduction: ['antithetic'],
  });
});

test.each(['philox', 'sobol'])(
  'a %s run stops at its tolerance, where a run of that many paths ends',
  async (sampler) => {
    const job = plain({ ...market, product: asian }, undefined, { sampler });
    const tolerance = sampler === 'sobol' ? 0.002 : 0.03;
    const result = await gpu.price({ ...job, simulation: { ...job.simulation, tolerance } });
    expect(result.standardError).toBeLessThanOrEqual(tolerance);
    expect(result.standardError).toBeGreaterThan(tolerance / 2);
    expect(result.warnings).toEqual([]);
    expect((await gpu.price(plain(job, result.paths))).price).toBeRelativelyClose(result.price, 1e-6);
  },
);

test('Sobol points cut the error of a daily Asian at least tenfold', async () => {
  const job = { ...market, product: { ...asian, fixings: 252, average: 'geometric' } };
  const [sobol, philox] = [
    await gpu.price(plain(job, paths, { sampler: 'sobol' })),
    await gpu.price(plain(job, paths)),
  ];
  expect(philox.standardError / sobol.standardError).toBeGreaterThan(10);
  expect(sobol).toBeWithinStandardErrors(5, sobol.analytic);
});

test("the direction numbers give SciPy's point, and a scramble keeps the points stratified", async () => {
  const plan = await planSobol(64, 8, [1, 0]);
  const coordinate = (dimension) => {
    const reversed = plan.directions
      .subarray(32 * dimension, 32 * dimension + 32)
      .reduce((x, v, bit) => ((10277 >>> bit) & 1 ? x ^ v : x), 0);
    return Number.parseInt([...reversed.toString(2).padStart(30, '0')].reverse().join(''), 2);
  };
  // scipy.stats.qmc.Sobol(512, scramble=False), point 12345, whose Gray code is 10277; times 2^30.
  expect([0, 1, 2, 7, 99, 511].map(coordinate)).toEqual([
    688193536, 873398272, 172163072, 121700352, 578617344, 946667520,
  ]);
  const cells = Array.from(
    { length: 256 },
    (_, index) => `${sobolBits(plan, 5, index, 0) >>> 28} ${sobolBits(plan, 5, index, 1) >>> 28}`,
  );
  expect(new Set(cells).size).toBe(256);
});
