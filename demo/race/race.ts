// Times the runners one after another, each by the wall clock once it has compiled.
import { wrap } from 'comlink';
import type { AdapterInfo, Job } from 'montegpu';
import { compact, describeAdapter, duration, grouped, withError } from '../format.js';
import { bestEngine, cpuEngine } from '../run/engines.js';
import { type Outcome, outcomeOf } from '../workers/outcome.js';
import { failureOf, type RemoteEngine } from '../workers/remote-engine.js';
import { type Lap, OPTION, OPTION_IN_WORDS, stepsPerSecond } from './option.js';
import type { Peer } from './peer-worker.js';

export const RUNNERS = ['montegpu, WebGPU', 'gpu.js, WebGPU', 'montegpu, CPU reference'];

const FIRST_PATHS = 2 ** 9;
const SHORTEST_LAP_MS = 400;

async function lapOn(engine: RemoteEngine, paths: number, signal: AbortSignal): Promise<Lap> {
  const { spot, strike, rate, volatility, expiry, fixings } = OPTION;
  const job: Job = {
    curve: rate,
    model: { type: 'gbm', spot, volatility },
    product: { type: 'asian', option: 'call', strike, expiry, fixings },
    simulation: { paths, varianceReduction: 'none' },
  };
  const { result, fault } = (await engine.price(job, signal)) ?? {};
  if (!result) throw new Error(fault?.message);
  const { price, standardError, timing } = result;
  return { paths, price, standardError, ms: timing.totalMs - timing.compileMs };
}

/** Doubles the paths until a lap is long enough to time, and takes the better of two. The first lap only warms up. */
async function longEnoughLap(run: (paths: number) => Promise<Lap>, signal: AbortSignal): Promise<Lap> {
  await run(FIRST_PATHS);
  for (let paths = FIRST_PATHS; ; paths *= 2) {
    signal.throwIfAborted();
    const lap = await run(paths);
    if (lap.ms < SHORTEST_LAP_MS) continue;
    const again = await run(paths);
    return again.ms < lap.ms ? again : lap;
  }
}

async function timePeer(signal: AbortSignal): Promise<Lap> {
  const worker = new Worker(new URL('./peer-worker.ts', import.meta.url), { type: 'module' });
  return Promise.race([longEnoughLap(wrap<Peer>(worker), signal), failureOf(worker)]).finally(() => worker.terminate());
}

/** Yields each runner's lap, in the order of RUNNERS. */
export async function* race(signal: AbortSignal): AsyncGenerator<Outcome<Lap>> {
  const best = await bestEngine;
  const time = (engine: RemoteEngine) => longEnoughLap((paths) => lapOn(engine, paths, signal), signal);
  const absent = { fault: { message: 'needs WebGPU' } };
  yield best.adapter ? await outcomeOf(() => time(best)) : absent;
  yield best.adapter ? await outcomeOf(() => timePeer(signal)) : absent;
  yield await outcomeOf(async () => time(await cpuEngine()));
}

export const lapInWords = (lap: Lap): string =>
  `${grouped(lap.paths)} paths in ${duration(lap.ms)}, price ${withError(lap.price, lap.standardError)}`;

export function raceReport(laps: Outcome<Lap>[], adapter: AdapterInfo | null): string {
  const lines = laps.map(({ result, fault }, i) => {
    const figures = result && `${compact(stepsPerSecond(result))} steps a second (${lapInWords(result)})`;
    return `${RUNNERS[i]}: ${figures ?? fault?.message}`;
  });
  return [
    `${OPTION_IN_WORDS}; wall clock, after compiling`,
    `Adapter: ${adapter ? describeAdapter(adapter) : 'none'}`,
    `Browser: ${navigator.userAgent}`,
    ...lines,
  ].join('\n');
}
