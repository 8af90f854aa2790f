// How time and memory grow with the size of a job, and what a call costs before any path is run.
import { createEngine } from '../dist/node.js';
import { callApart, peakResidentBytes } from './support/apart.mjs';
import { withWatchedEngine } from './support/device.mjs';
import { asianWith, enginePricer, hjmJob, JOBS } from './support/jobs.mjs';
import { atMost, fail, format, heading, report } from './support/report.mjs';
import { interleave, isQuick, pathsForOneRun, timed } from './support/rounds.mjs';
import { median, ratios } from './support/statistics.mjs';

const FEW_PATHS = 1e6;
const MANY_PATHS = isQuick ? 1e7 : 1e8;
const OVERHEAD = { paths: 256, calls: isQuick ? 10 : 50 };

const withModel = (terms) => ({ ...JOBS.asian, model: { ...JOBS.asian.model, ...terms } });
const zeroRates = (shift) => [0.25, 0.5, 1].map((time) => [time, 0.04 + 0.01 * time + shift]);

/** The job and seed of each call. */
const CHANGES = {
  spot: (call) => [withModel({ spot: 100 + call / 7 }), 1],
  volatility: (call) => [withModel({ volatility: 0.2 + call / 700 }), 1],
  strike: (call) => [asianWith({ strike: 100 + call / 7 }), 1],
  curve: (call) => [{ ...JOBS.asian, curve: { zeroRates: zeroRates(call / 7000) } }, 1],
  seed: (call) => [JOBS.asian, 1 + call],
};

async function reportTimes(engine) {
  const pricer = enginePricer(engine, JOBS.asian);
  // A quarter of the usual run, as the others here are up to ten times as long.
  const paths = 256 * Math.ceil((await pathsForOneRun(pricer)) / 1024);
  const [one, book, morePaths, moreSteps] = await interleave([
    { pricer, paths },
    { pricer: enginePricer(engine, JOBS.book), paths },
    { pricer, paths: 10 * paths },
    { pricer: enginePricer(engine, asianWith({ fixings: 10 * JOBS.asian.product.fixings })), paths },
  ]);
  report('a book of 100 strikes, against one', ratios(book.seconds, one.seconds), '× the time', atMost(3));
  report('ten times the paths', ratios(morePaths.seconds, one.seconds), '× the time', atMost(11));
  report('ten times the steps', ratios(moreSteps.seconds, one.seconds), '× the time', atMost(11));
}

/** Few fixings keep 10^8 paths brief. */
export async function peakMegabytes(paths) {
  const engine = await createEngine({ backend: 'gpu' });
  await enginePricer(engine, asianWith({ fixings: 4 }))(paths, 1);
  engine.dispose();
  return peakResidentBytes() / 2 ** 20;
}

async function reportMemory(engine) {
  const few = await callApart(import.meta.url, 'peakMegabytes', FEW_PATHS);
  const many = await callApart(import.meta.url, 'peakMegabytes', MANY_PATHS);
  report(`peak memory of a process, ${FEW_PATHS.toExponential()} paths`, few, 'MB');
  report(`the same with ${MANY_PATHS.toExponential()} paths`, many / few, '× as much', atMost(1.1));

  const reportBuffers = (name, job, paths) =>
    withWatchedEngine(engine.adapter, async (watched, usage) => {
      await enginePricer(watched, job)(paths, 1);
      report(`peak GPU buffers, ${name}, ${format(paths)} paths`, usage.peakBytes / 2 ** 20, 'MB', atMost(256));
    });
  await reportBuffers('Asian', asianWith({ fixings: 4 }), FEW_PATHS);
  await reportBuffers('Asian', asianWith({ fixings: 4 }), MANY_PATHS);
  await reportBuffers('400 forwards', hjmJob(400, 1 / 40), isQuick ? 512 : 8192);
}

async function reportChanges(watched, usage) {
  await enginePricer(watched, JOBS.asian)(OVERHEAD.paths, 1);
  if (usage.shaders === 0) fail('the first call compiled no shader, so shaders are not being counted');
  for (const [name, change] of Object.entries(CHANGES)) {
    const shadersBefore = usage.shaders;
    const milliseconds = [];
    for (let call = 1; call <= OVERHEAD.calls; call++) {
      const [job, seed] = change(call);
      milliseconds.push(1000 * (await timed(enginePricer(watched, job), OVERHEAD.paths, seed)).seconds);
    }
    report(`a changed ${name}: a call of ${OVERHEAD.paths} paths`, median(milliseconds), 'ms', atMost(5));
    report(
      `a changed ${name}: compiled in ${OVERHEAD.calls} calls`,
      usage.shaders - shadersBefore,
      'shaders',
      atMost(0),
    );
  }
}

export async function run({ engine }) {
  heading('scaling: the 252-step Asian, unless named otherwise');
  await reportTimes(engine);
  await withWatchedEngine(engine.adapter, reportChanges);
  await reportMemory(engine);
}
