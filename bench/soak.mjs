// Many calls on one engine must leave no more buffers, pipelines or memory than the first few did.
import { setTimeout as sleep } from 'node:timers/promises';
import { callApart } from './support/apart.mjs';
import { withWatchedEngine } from './support/device.mjs';
import { asianWith, JOBS } from './support/jobs.mjs';
import { atMost, fail, format, heading, report } from './support/report.mjs';
import { isQuick } from './support/rounds.mjs';

const CALLS = isQuick ? 300 : 10_000;
/** Caches fill, and the JIT settles, in these. */
const WARM_UP_CALLS = CALLS / 10;
const PATHS = 1024;

const monthly = (strike) => asianWith({ fixings: 12, strike });
const withSimulation = (job, seed, settings) => ({
  ...job,
  simulation: { ...job.simulation, paths: PATHS, seed, ...settings },
});

async function cancelled(engine, seed) {
  const controller = new AbortController();
  const job = withSimulation(monthly(100), seed, { paths: 1e12, varianceReduction: 'none' });
  const timer = setTimeout(() => controller.abort(), 2);
  try {
    await engine.price(job, { signal: controller.signal });
  } catch (error) {
    if (error.code !== 'ABORTED') throw error;
  } finally {
    clearTimeout(timer);
  }
}

const priced = (job, settings) => (engine, seed) => engine.price(withSimulation(job, seed, settings));
const CALL_KINDS = [
  (engine, seed) => engine.price(withSimulation(monthly(90 + (seed % 997) / 50), seed)),
  priced(monthly(100), { sampler: 'sobol' }),
  priced({ ...monthly(100), greeks: ['delta', 'vega'] }),
  priced(JOBS.heston, { stepsPerYear: 12 }),
  priced(JOBS.hullWhite),
  priced(JOBS.hjm),
  priced({ ...JOBS.bermudanPut, product: { ...JOBS.bermudanPut.product, exercise: 4 } }, { trainingPaths: PATHS }),
  (engine, seed) => {
    const { curve, model } = JOBS.asian;
    return engine.simulate(withSimulation({ curve, model, scenarios: { times: [0.5, 1] } }, seed));
  },
  cancelled,
];

async function snapshot(usage) {
  // Native objects are freed by finalisers, which run some time after a collection.
  for (let i = 0; i < 3; i++) {
    globalThis.gc();
    await sleep(100);
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return { ...usage, heap: heapUsed + external, rss };
}

export function soak({ adapter, warmUpCalls, calls }) {
  return withWatchedEngine(adapter, async (engine, usage) => {
    let call = 0;
    const after = async (count) => {
      for (const end = call + count; call < end; call++) await CALL_KINDS[call % CALL_KINDS.length](engine, call);
      return snapshot(usage);
    };
    const [before, later] = [await after(warmUpCalls), await after(calls)];
    engine.dispose();
    return { before, later, disposed: await snapshot(usage) };
  });
}

export async function run({ engine }) {
  heading(`soak: growth over ${format(CALLS)} mixed calls, some cancelled, after ${format(WARM_UP_CALLS)} to warm up`);
  const settings = { adapter: engine.adapter, warmUpCalls: WARM_UP_CALLS, calls: CALLS };
  const { before, later, disposed } = await callApart(import.meta.url, 'soak', settings);
  if (before.peakBytes === 0 || before.pipelines === 0) fail('buffers or pipelines are not being counted');
  const growth = (key) => later[key] - before[key];
  const verdicts = [
    report('live GPU buffers', growth('liveBuffers'), 'more', atMost(0)),
    report('their size', growth('liveBytes') / 2 ** 20, 'MB more', atMost(1)),
    report('pipelines made', growth('pipelines'), 'more', atMost(0)),
    report('JavaScript heap and array buffers', growth('heap') / 2 ** 20, 'MB more', atMost(5)),
    report('resident memory', growth('rss') / 2 ** 20, 'MB more', atMost(50)),
    report('GPU buffers left after dispose', disposed.liveBuffers, 'buffers', atMost(0)),
  ];
  if (verdicts.includes(false)) fail('something leaks');
}
