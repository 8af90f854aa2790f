import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createEngine } from 'montegpu';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { createClusterEngine } from '../../src/cluster/index.js';
import { launch, ROOT, redisServer, stopAll, temporaryFolder, workerProcess } from './processes.mjs';
import {
  asian,
  base,
  call,
  endless,
  expectNoJobData,
  figuresOf,
  finishedRanges,
  priceCommand,
  queueKey,
  until,
} from './support.js';

const local = await createEngine({ backend: 'gpu' });
const redis = await redisServer();
const cluster = await createClusterEngine({ url: redis.url, backend: 'gpu' });
beforeAll(() => Promise.all(['a', 'b'].map((name) => workerProcess([redis.url, '--backend', 'gpu', '--name', name]))));
afterEach(() => expectNoJobData(redis));
afterAll(async () => {
  local.dispose();
  cluster.dispose();
  await stopAll();
});

const simulation = { paths: 100_001, seed: 'cluster' };
const jobs = {
  'a book with Greeks': { ...base, product: undefined, products: [call, asian], greeks: ['delta'], simulation },
  'Sobol points': { ...base, simulation: { ...simulation, sampler: 'sobol' } },
  'a tolerance': { ...base, simulation: { tolerance: 0.02 } },
  'early exercise': {
    ...base,
    product: { ...call, option: 'put', exercise: 6 },
    simulation: { ...simulation, trainingPaths: 4096 },
  },
  'a cap under Hull-White': {
    curve: 0.04,
    model: { type: 'hullWhite', meanReversion: 0.1, volatility: 0.01 },
    product: { type: 'cap', strike: 0.04, start: 0.25, end: 1.25 },
    simulation,
  },
};

test.each(Object.keys(jobs))('%s gives the bits of one machine', async (name) => {
  const result = await cluster.price(jobs[name]);
  expect(figuresOf(result)).toEqual(figuresOf(await local.price(jobs[name])));
  expect(result.cluster.ranges).toBeGreaterThan(1);
});

test('small ranges are shared out, and the result says who ran them', async () => {
  const job = { ...base, simulation: { paths: 200 * 4096, varianceReduction: 'none' } };
  const fine = await createClusterEngine({ url: redis.url, backend: 'cpu', rangePaths: 1 });
  const fractions = [];
  const result = await fine.price(job, { onProgress: ({ fraction }) => fractions.push(fraction) });
  fine.dispose();
  expect(figuresOf(result)).toEqual(figuresOf(await local.price(job)));
  expect(fractions).toEqual(Array.from({ length: 200 }, (_, i) => (i + 1) / 200));
  const { workers, ranges, resumedRanges } = result.cluster;
  expect([ranges, resumedRanges]).toEqual([200, 0]);
  expect(workers.map(({ name }) => name).sort()).toEqual(['a', 'b']);
  expect(workers.map(({ adapter }) => adapter)).toEqual([local.adapter, local.adapter]);
  expect(workers[0].share + workers[1].share).toBeCloseTo(1, 12);
});

test('a curve file is read before the job is sent', async () => {
  const directory = temporaryFolder();
  writeFileSync(join(directory, 'yields.csv'), 'Date,3 Mo,1 Yr,2 Yr\n01/15/2026,4.1,3.9,3.7');
  const job = { ...base, curve: { file: 'yields.csv' }, simulation };
  expect(figuresOf(await cluster.price(job, { directory }))).toEqual(figuresOf(await local.price(job, { directory })));
});

test('calls may overlap, even with the same job', async () => {
  const calls = [2 ** 21, 2 ** 21, 2 ** 15].map((paths) => ({ ...base, simulation: { paths } }));
  const results = await Promise.all(calls.map((job) => cluster.price(job)));
  for (const [i, job] of calls.entries()) expect(figuresOf(results[i])).toEqual(figuresOf(await local.price(job)));
});

test('a fault on a path reads as it does on one machine', async () => {
  const product = { ...call, underlying: 'log(spot - 90)' };
  const job = { ...base, product, simulation: { paths: 20_000, varianceReduction: 'none' } };
  const { code, path, message } = await local.price(job).catch((error) => error);
  expect(code).toBe('PATH_FAULT');
  await expect(cluster.price(job)).rejects.toMatchObject({ code, path, message });
});

test('cancelling frees the workers, even from ranges that would take minutes', async () => {
  const coarse = await createClusterEngine({ url: redis.url, backend: 'cpu', rangePaths: 2 ** 28 });
  const controller = new AbortController();
  const outcome = coarse.price(
    { ...endless, product: { ...asian, fixings: 2000 }, simulation: { paths: 2 ** 40, varianceReduction: 'none' } },
    controller,
  );
  await until(async () => (await redis.client.llen(queueKey('active'))) === 2);
  controller.abort();
  await expect(outcome).rejects.toMatchObject({ code: 'ABORTED' });
  coarse.dispose();
  await expectNoJobData(redis);
  expect((await cluster.price({ ...base, simulation })).paths).toBe(simulation.paths);
});

test('the command line prints the same result, and names the workers', async () => {
  const job = { ...base, simulation };
  const json = await priceCommand(job, ['--cluster', redis.url, '--json']).ended;
  expect(json).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/^(note|warning|error):/m) });
  expect(figuresOf(JSON.parse(json.stdout))).toEqual(figuresOf(await local.price(job)));
  const report = await priceCommand(job, ['--cluster'], { env: { MONTEGPU_REDIS_URL: redis.url } }).ended;
  expect(report.stdout).toMatch(/worker +ranges +paths\n[ab] on /);
});

test('Ctrl-C cancels the job', async () => {
  const command = priceCommand(endless, ['--cluster', redis.url]);
  await until(() => finishedRanges(redis));
  expect(await command.stop('SIGINT')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/error: the run was cancelled\n$/),
  });
});

test('the sample in the docs runs', async () => {
  const [, sample] = readFileSync(join(ROOT, 'docs/cluster.md'), 'utf8').match(/```ts\n(.*?)```/s);
  const options = { cwd: ROOT, input: sample, env: { MONTEGPU_REDIS_URL: redis.url } };
  const { status, stdout, stderr } = await launch(process.execPath, ['--input-type=module'], options).ended;
  expect(status, stderr).toBe(0);
  expect(stdout).toContain(local.adapter.name);
});
