import { Queue } from 'bullmq';
import { afterAll, describe, expect, test } from 'vitest';
import { createClusterEngine } from '../../src/cluster/index.js';
import { Ledger } from '../../src/cluster/ledger.js';
import { hashOf, readFailure, readFinishedRange, VERSION } from '../../src/cluster/messages.js';
import { PREFIX, QUEUE, recipeKey } from '../../src/cluster/store.js';
import { redisServer, stopAll, workerProcess } from './processes.mjs';
import { base, until } from './support.js';

afterAll(stopAll);

describe('a worker', async () => {
  const redis = await redisServer();
  const worker = await workerProcess([redis.url, '--backend', 'cpu', '--name', 'plain\x1b[2J']);
  const queue = new Queue(QUEUE, { connection: redis.client, prefix: PREFIX });

  test.each([
    ["another version's task", { task: { version: '0.0.1\x1b[2J' } }, /refuses work from "0.0.1\\u001b/],
    ["another version's recipe", { recipe: { version: '0.0.1' } }, /refuses work from "0.0.1"/],
    ['a bad job', { recipe: { job: { ...base, model: { ...base.model, spot: 'high' } } } }, /model.spot: must be/],
    ['a curve file', { recipe: { job: { ...base, curve: { file: 'yields.csv' } } } }, /reads no files/],
    ['a rule that is not numbers', { recipe: { rules: [[[{ centres: ['x'], scales: [] }]]] } }, /recipe.rules.0/],
    ['an altered recipe', { task: { job: 'a'.repeat(32) } }, /does not match its hash/],
    ['a range that starts inside a block', { task: { firstPath: 5 } }, /task.firstPath/],
    ['a range too large to report', { task: { paths: 2 ** 50 } }, /task.paths.*limit/],
  ])('refuses %s, without a retry', async (_, changes, reason) => {
    const reduction = { isAntithetic: false, coefficients: [] };
    const recipe = JSON.stringify({ version: VERSION, job: base, rules: [[]], reduction, ...changes.recipe });
    const task = { version: VERSION, job: hashOf(recipe), firstPath: 0, paths: 64, ...changes.task };
    await redis.client.set(recipeKey(task.job), recipe);
    const queued = await queue.add('range', task, { attempts: 3 });
    await until(() => queued.isFailed());
    const { failedReason, attemptsMade } = await queue.getJob(queued.id);
    expect(attemptsMade).toBe(1);
    const { code, message } = readFailure(failedReason, task);
    expect(code).toBe('WORKER_FAILURE');
    expect(message).toMatch(reason);
    expect(message + worker.output.stderr).not.toContain('\x1b');
  });

  test('goes on working after that, and mixed adapters are pointed out', async () => {
    await workerProcess([redis.url, '--backend', 'gpu', '--name', 'fast']);
    const engine = await createClusterEngine({ url: redis.url, backend: 'cpu', rangePaths: 1 });
    const result = await engine.price({ ...base, simulation: { paths: 2 ** 19 } });
    expect(result).toBeWithinStandardErrors(4, result.analytic);
    expect(result.cluster.workers.map(({ name }) => name).sort()).toEqual(['fast', 'plain\\u001b[2J']);
    expect(result.warnings).toEqual([expect.stringContaining('adapters differ')]);
  });
});

test('a coordinator names the version of workers that cannot help', async () => {
  const { url, client } = await redisServer();
  await client.zadd(`${PREFIX}:workers`, '+inf', '0.0.1 old');
  const engine = await createClusterEngine({ url, backend: 'cpu', waitSeconds: 0 });
  await expect(engine.price(base)).rejects.toThrow(/those of "0.0.1" refuse its work/);
});

const plan = { blockSize: 64, statistics: [[]] };

test('a coordinator refuses a result of the wrong size', () => {
  const timing = { totalMs: 1, compileMs: 0, gpuMs: null };
  const report = JSON.stringify({ firstPath: 0, paths: 128, worker: 'a', adapter: null, timing });
  expect(readFinishedRange(report, new Uint8Array(128), plan).moments).toHaveLength(16);
  expect(() => readFinishedRange(report, new Uint8Array(64), plan)).toThrow(/malformed result/);
});

test('each path is merged once and in order, whatever comes twice, late, or cut otherwise', () => {
  const outcome = (firstPath, paths, entry) => ({ finished: { firstPath, paths }, entry });
  const ledger = new Ledger(plan, { firstPath: 0, paths: 600 });
  ledger.inherit([outcome(128, 128, 'old'), outcome(192, 128, 'overlapping')], [{ firstPath: 256, paths: 64 }]);
  expect([ledger.cut(512), ledger.cut(512), ledger.cut(512), ledger.cut(512)]).toEqual([
    { firstPath: 0, paths: 128 },
    undefined,
    { firstPath: 256, paths: 64 },
    { firstPath: 320, paths: 280 },
  ]);
  const arrive = (...outcomes) => outcomes.map((each) => ledger.settle(each.finished, each));
  arrive(outcome(320, 280, 'last'), outcome(320, 280, 'again'), outcome(0, 64, 'short'), outcome(256, 64, 'third'));
  expect(ledger.take()).toBeUndefined();
  arrive(outcome(0, 128, 'first'));
  expect(Array.from({ length: 4 }, () => ledger.take().entry)).toEqual(['first', 'old', 'third', 'last']);
  expect(ledger.isComplete).toBe(true);
});
