import { createEngine } from 'montegpu';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { createClusterEngine, startWorker } from '../../src/cluster/index.js';
import { openDevice } from '../../src/gpu/adapter.js';
import { dawnAdapters } from '../../src/node/dawn.js';
import { redisServer, stopAll, workerProcess } from './processes.mjs';
import {
  asian,
  base,
  endless,
  expectNoJobData,
  figuresOf,
  finishedRanges,
  priceCommand,
  queueKey,
  until,
} from './support.js';

const RANGES = 16;
const RANGE_PATHS = 2 ** 14;
// On the CPU reference, so that a fast GPU cannot finish before the fault.
const job = {
  ...base,
  product: { ...asian, fixings: 24 },
  simulation: { paths: RANGES * RANGE_PATHS, varianceReduction: 'none' },
};

const expected = figuresOf(await (await createEngine({ backend: 'cpu' })).price(job));
afterEach(stopAll);

const worker = ({ url }, name) => workerProcess([url, '--backend', 'cpu', '--name', name]);

async function coordinator({ url }, options = {}) {
  const engine = await createClusterEngine({
    url,
    backend: 'cpu',
    rangePaths: RANGE_PATHS,
    waitSeconds: 120,
    ...options,
  });
  onTestFinished(() => engine.dispose());
  return engine;
}

/** Stops a worker's process at a moment when it holds a range that it has not reported. */
async function freezeMidRange(redis, victim) {
  await until(async () => {
    victim.stop('SIGSTOP');
    const [id] = await redis.client.lrange(queueKey('active'), 0, 0);
    const [hash, firstPath] = id?.split('-') ?? [];
    const reported = (await finishedRanges(redis)) * RANGE_PATHS;
    if (hash && reported > 0 && reported === Number(firstPath)) return true;
    victim.stop('SIGCONT');
  });
  return (await redis.client.lrange(queueKey('active'), 0, 0))[0];
}

test('the range of a killed worker is taken over, and counts once', async () => {
  const redis = await redisServer();
  const victim = await worker(redis, 'victim');
  const outcome = (await coordinator(redis)).price(job);
  const range = await freezeMidRange(redis, victim);
  await victim.stop('SIGKILL');
  // The lock's life, not the test's clock, is what bounds the takeover.
  expect(await redis.client.pttl(queueKey(`${range}:lock`))).toBeLessThanOrEqual(5000);
  await worker(redis, 'heir');
  const result = await outcome;
  expect(figuresOf(result)).toEqual(expected);
  expect(result.cluster.ranges).toBe(RANGES);
  expect(result.cluster.workers.map(({ name }) => name).sort()).toEqual(['heir', 'victim']);
  await expectNoJobData(redis);
});

test('a worker that is told to stop hands its range back at once', async () => {
  const redis = await redisServer();
  const leaver = await worker(redis, 'leaver');
  const engine = await coordinator(redis, { rangePaths: 2 ** 28 });
  const outcome = engine.price(endless).catch((error) => error);
  await until(() => redis.client.llen(queueKey('active')));
  const [range] = await redis.client.lrange(queueKey('active'), 0, 0);
  expect(await leaver.stop('SIGTERM')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^note: .* ready.*\n$/),
  });
  expect(await redis.client.llen(queueKey('active'))).toBe(0);
  expect(await redis.client.lrange(queueKey('wait'), -1, -1)).toEqual([range]);
  engine.dispose();
  expect((await outcome).code).toBe('DISPOSED');
  await expectNoJobData(redis);
});

test('a worker whose GPU is lost for good leaves, and another runs its range', async () => {
  const redis = await redisServer();
  const device = await openDevice(dawnAdapters);
  const broken = await startWorker({ url: redis.url, device });
  device.destroy();
  const outcome = (await coordinator(redis)).price(job);
  await expect(broken.closed).rejects.toMatchObject({ code: 'DEVICE_LOST' });
  onTestFinished((await startWorker({ url: redis.url, backend: 'cpu' })).close);
  expect(figuresOf(await outcome)).toEqual(expected);
});

test('a restarted coordinator picks up the finished ranges', async () => {
  const redis = await redisServer();
  const first = priceCommand(job, ['--cluster', redis.url, '--backend', 'cpu', '--wait', '120']);
  await first.says(/no workers/);
  // Frozen, it queues no more, so the job cannot finish before it is killed.
  first.stop('SIGSTOP');
  const queued = await redis.client.llen(queueKey('wait'));
  const before = await worker(redis, 'before');
  await until(async () => (await finishedRanges(redis)) === queued);
  await Promise.all([first.stop('SIGKILL'), before.stop('SIGTERM')]);
  await worker(redis, 'after');
  const result = await (await coordinator(redis)).price(job);
  expect(figuresOf(result)).toEqual(expected);
  expect(queued).toBeGreaterThan(0);
  expect(result.cluster).toMatchObject({
    resumedRanges: queued,
    workers: [{ name: 'after' }, { name: 'before', ranges: queued }],
  });
  await expectNoJobData(redis);
});

test.each([
  ['with', true],
  ['without', false],
])('the job finishes when Redis is killed and restarted %s persistence', async (_, isPersistent) => {
  const redis = await redisServer({ isPersistent });
  const survivor = await worker(redis, 'survivor');
  const outcome = (await coordinator(redis)).price(job);
  await freezeMidRange(redis, survivor);
  await redis.stop('SIGKILL');
  survivor.stop('SIGCONT');
  await survivor.says(/lost Redis/);
  await redis.start();
  expect(figuresOf(await outcome)).toEqual(expected);
  await expectNoJobData(redis);
});

test('when Redis stays away, the job fails with a message, and a worker can still be stopped', async () => {
  const redis = await redisServer();
  const stranded = await worker(redis, 'stranded');
  const command = priceCommand(endless, ['--cluster', redis.url, '--backend', 'cpu', '--wait', '0.5']);
  await until(() => finishedRanges(redis));
  await redis.stop();
  const { status, stderr } = await command.ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(/note: Redis at .* is not answering.*error: cannot use Redis at 127.0.0.1/s);
  expect((await stranded.stop('SIGTERM')).status).toBe(0);
});

test('with no workers the job says so, then fails, and leaves Redis empty', async () => {
  const redis = await redisServer();
  const notices = [];
  const engine = await coordinator(redis, { waitSeconds: 0.5, onNotice: (notice) => notices.push(notice) });
  await expect(engine.price(job)).rejects.toMatchObject({
    code: 'NO_WORKERS',
    message: expect.stringContaining('montegpu worker'),
  });
  expect(notices).toEqual([expect.stringMatching(/^no workers .* waiting up to 0.5 s/)]);
  expect(await redis.client.keys('*')).toEqual([]);
});
