// What the queue costs: one worker against a local run, and the coordinator's capacity.
// Run it after `npm run compile`: node bench/cluster.mjs [seconds]

import { fileURLToPath } from 'node:url';
import { createClusterEngine } from '../dist/cluster.js';
import { createEngine } from '../dist/node.js';
import { redisServer, stopAll, workerProcess } from '../test/cluster/processes.mjs';

const MOST_TIMES_LOCAL = 1.1;
const BLOCK = 4096;
const BOOK = 100;

const call = { type: 'vanilla', option: 'call', strike: 100, expiry: 1 };
const jobOf = (products, blocks) => ({
  curve: 0.05,
  model: { type: 'gbm', spot: 100, volatility: 0.2 },
  products,
  simulation: { paths: blocks * BLOCK, varianceReduction: 'none' },
});
const whole = (figure) => Math.round(figure).toLocaleString('en-US');

/** The job that takes `engine` about `seconds`. Finding it also compiles the kernels. */
async function jobLasting(seconds, engine, products) {
  await engine.price(jobOf(products, 4));
  for (let blocks = 16; ; blocks *= 2) {
    const { totalMs } = (await engine.price(jobOf(products, blocks))).timing;
    if (totalMs > 50 * seconds) return jobOf(products, Math.ceil((blocks * 1000 * seconds) / totalMs));
  }
}

async function compareWithLocal(engine, cluster, seconds) {
  const products = [{ ...call, type: 'asian', fixings: 252 }];
  const job = await jobLasting(seconds, engine, products);
  await cluster.price(jobOf(products, 4));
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
async function costOf(cluster, redis, job) {
  const redisSeconds = async () => {
    const info = await redis.client.info('cpu');
    return ['sys', 'user'].reduce((sum, kind) => sum + Number(info.match(`used_cpu_${kind}:(.*)`)[1]), 0);
  };
  const [redisBefore, before] = [await redisSeconds(), process.cpuUsage()];
  const result = await cluster.price(job, { onProgress() {} });
  const { user, system } = process.cpuUsage(before);
  return { result, coordinator: (user + system) / 1e6, server: (await redisSeconds()) - redisBefore };
}

async function measureRanges(cluster, redis, seconds) {
  const { result, coordinator, server } = await costOf(cluster, redis, await jobLasting(seconds, cluster, [call]));
  const { ranges } = result.cluster;
  const each = (total) => `${((1000 * total) / ranges).toFixed(3)} ms`;
  console.log(`${whole(ranges)} ranges of one block`);
  console.log(`  reached with one worker on this machine: ${whole((1000 * ranges) / result.timing.totalMs)} a second`);
  console.log(`  processor time a range: ${each(coordinator)} in the coordinator, ${each(server)} in Redis`);
  console.log(`  capacity, from the larger: ${whole(ranges / Math.max(coordinator, server))} ranges a second`);
}

async function measureMerging(cluster, redis, seconds) {
  const products = Array.from({ length: BOOK }, (_, i) => ({ ...call, strike: 50 + i }));
  const { result, coordinator, server } = await costOf(cluster, redis, await jobLasting(seconds, cluster, products));
  // One figure for each product, and one for the total.
  const sums = (result.paths / BLOCK) * (BOOK + 1);
  console.log(`A book of ${BOOK} calls: ${whole(sums)} block sums in ${result.cluster.ranges} ranges`);
  console.log(`  capacity, with all other costs counted in: ${whole(sums / Math.max(coordinator, server))} a second`);
}

/** `seconds` is the length of the job that is run both ways. */
export async function run({ engine, seconds = 30 }) {
  const { adapter, backend } = engine;
  const kind = adapter?.software ? 'a software adapter, not a GPU' : 'GPU';
  console.log(`Cluster, with Redis on loopback, on ${adapter ? `${adapter.name} (${kind})` : 'the CPU reference'}`);
  try {
    const redis = await redisServer();
    await workerProcess([redis.url, '--backend', backend]);
    // These jobs have no trial paths, so the coordinator needs no adapter.
    const open = (rangePaths) => createClusterEngine({ url: redis.url, backend: 'cpu', rangePaths });
    await compareWithLocal(engine, await open(), seconds);
    await measureRanges(await open(BLOCK), redis, seconds / 3);
    await measureMerging(await open(), redis, seconds / 3);
  } finally {
    await stopAll();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const engine = await createEngine();
  await run({ engine, seconds: process.argv[2] && Number(process.argv[2]) }).finally(() => engine.dispose());
}
