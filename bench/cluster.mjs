// What the queue costs: one worker against a local run, the coordinator's capacity, and a takeover.
// Run it after `npm run compile`: node bench/cluster.mjs [seconds]

import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createClusterEngine } from '../dist/cluster.js';
import { createEngine } from '../dist/node.js';
import { redisServer, stopAll, workerProcess } from '../test/cluster/processes.mjs';

const MOST_TIMES_LOCAL = 1.1;
const BLOCK = 4096;
const LARGE_RANGE_BLOCKS = 4096;

const call = { type: 'vanilla', option: 'call', strike: 100, expiry: 1 };
const asian = { ...call, type: 'asian', fixings: 252 };
const jobOf = (product, blocks) => ({
  curve: 0.05,
  model: { type: 'gbm', spot: 100, volatility: 0.2 },
  product,
  simulation: { paths: blocks * BLOCK, varianceReduction: 'none' },
});
const whole = (figure) => Math.round(figure).toLocaleString('en-US');

/** The job that takes `engine` about `seconds`. Finding it also compiles the kernels. */
async function jobLasting(seconds, engine, product) {
  await engine.price(jobOf(product, 4));
  for (let blocks = 16; ; blocks *= 2) {
    const { totalMs } = (await engine.price(jobOf(product, blocks))).timing;
    if (totalMs > 50 * seconds) return jobOf(product, Math.ceil((blocks * 1000 * seconds) / totalMs));
  }
}

async function compareWithLocal(engine, cluster, seconds) {
  const job = await jobLasting(seconds, engine, asian);
  await cluster.price(jobOf(asian, 4));
  const [local, queued] = [await engine.price(job), await cluster.price(job)];
  if (local.price !== queued.price || local.standardError !== queued.standardError)
    throw new Error(`the cluster gave ${queued.price}, and this machine ${local.price}`);
  const [localSeconds, queuedSeconds] = [local, queued].map(({ timing }) => timing.totalMs / 1000);
  console.log(`An Asian call, ${whole(local.paths)} paths of ${local.steps} steps; both runs gave the same bits`);
  console.log(`  local: ${localSeconds.toFixed(2)} s`);
  console.log(`  one worker through the queue: ${queuedSeconds.toFixed(2)} s, in ${queued.cluster.ranges} ranges`);
  console.log(`  ratio: ${(queuedSeconds / localSeconds).toFixed(3)} (the aim is at most ${MOST_TIMES_LOCAL})`);
}

/** The processor time of the coordinator and of Redis. Unlike the clock's, it leaves out the worker beside them. */
async function costOf(cluster, redis, job, options) {
  const redisSeconds = async () => {
    const info = await redis.client.info('cpu');
    return ['sys', 'user'].reduce((sum, kind) => sum + Number(info.match(`used_cpu_${kind}:(.*)`)[1]), 0);
  };
  const [redisBefore, before] = [await redisSeconds(), process.cpuUsage()];
  const result = await cluster.price(job, options);
  const { user, system } = process.cpuUsage(before);
  return { result, coordinator: (user + system) / 1e6, server: (await redisSeconds()) - redisBefore };
}

async function measureRanges(cluster, redis, seconds) {
  const { result, coordinator, server } = await costOf(cluster, redis, await jobLasting(seconds, cluster, call));
  const { ranges } = result.cluster;
  const each = (total) => `${((1000 * total) / ranges).toFixed(3)} ms`;
  console.log(`${whole(ranges)} ranges of one block`);
  console.log(`  reached with one worker on this machine: ${whole((1000 * ranges) / result.timing.totalMs)} a second`);
  console.log(`  processor time a range: ${each(coordinator)} in the coordinator, ${each(server)} in Redis`);
  console.log(`  capacity, from the larger: ${whole(ranges / Math.max(coordinator, server))} ranges a second`);
}

/** One worker cannot load the merge, so a real range's result is copied for all the rest, and the job resumed. */
async function measureMerging(cluster, redis, seconds) {
  const ranges = Math.min(Math.ceil(50 * seconds), 2000);
  const job = jobOf(call, ranges * LARGE_RANGE_BLOCKS);
  const controller = new AbortController();
  const first = cluster.price(job, controller).catch((error) => {
    if (error.code !== 'ABORTED') throw error;
  });
  let keys = [];
  while (keys.length === 0)
    [keys] = await Promise.all([redis.client.keys('*:results'), Promise.race([sleep(20), first])]);
  const [[, [, report, , moments]]] = await redis.client.xrangeBuffer(keys[0], '-', '+', 'COUNT', 1);
  controller.abort();
  await first;
  console.log(`${whole(ranges * LARGE_RANGE_BLOCKS)} blocks of one product, replayed from Redis`);
  for (const [label, options] of Object.entries({ without: {}, with: { onProgress() {} } })) {
    for (let i = 0; i < ranges; i++) {
      const copy = JSON.stringify({ ...JSON.parse(report), firstPath: i * LARGE_RANGE_BLOCKS * BLOCK });
      await redis.client.xadd(keys[0], '*', 'report', copy, 'moments', moments);
    }
    const { result, coordinator, server } = await costOf(cluster, redis, job, options);
    const rate = (result.cluster.resumedRanges * LARGE_RANGE_BLOCKS) / Math.max(coordinator, server);
    console.log(`  capacity to read and merge, ${label} progress: ${whole(rate)} blocks a second`);
  }
}

/** Results merge in order, so progress stops from the kill until the lost range has been run again. */
async function measureTakeover(cluster, victim, startHeir) {
  const controller = new AbortController();
  let onProgress;
  const progress = () =>
    new Promise((resolve) => {
      onProgress = resolve;
    });
  const outcome = cluster.price(jobOf(asian, 2 ** 28), { signal: controller.signal, onProgress: () => onProgress() });
  const nextRange = () => Promise.race([progress(), outcome]);
  for (let i = 0; i < 8; i++) await nextRange();
  await sleep(200);
  const killed = performance.now();
  await victim.stop('SIGKILL');
  await startHeir();
  await nextRange();
  console.log(
    `From killing a worker to merging its range, run by another: ${((performance.now() - killed) / 1000).toFixed(1)} s`,
  );
  controller.abort();
  await outcome.catch(() => undefined);
}

/** `seconds` is the length of the job that is run both ways. */
export async function run({ engine, seconds = 30 }) {
  const { adapter, backend } = engine;
  const kind = adapter?.software ? 'a software adapter, not a GPU' : 'GPU';
  console.log(`Cluster, with Redis on loopback, on ${adapter ? `${adapter.name} (${kind})` : 'the CPU reference'}`);
  try {
    const redis = await redisServer();
    const startWorker = () => workerProcess([redis.url, '--backend', backend]);
    const worker = await startWorker();
    // These jobs have no trial paths, so the coordinator needs no adapter.
    const open = (rangePaths) => createClusterEngine({ url: redis.url, backend: 'cpu', rangePaths });
    await compareWithLocal(engine, await open(), seconds);
    await measureRanges(await open(BLOCK), redis, seconds / 3);
    await measureMerging(await open(LARGE_RANGE_BLOCKS * BLOCK), redis, seconds / 3);
    await measureTakeover(await open(), worker, startWorker);
  } finally {
    await stopAll();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const engine = await createEngine();
  await run({ engine, seconds: process.argv[2] && Number(process.argv[2]) }).finally(() => engine.dispose());
}
