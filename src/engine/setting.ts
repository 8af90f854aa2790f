// From a checked job to its model, laid out on a timeline that has every time its products need.
import type { Job } from '../job/job-schema.js';
import { buildCurve } from '../market/build-curve.js';
import { type Clock, createClock } from '../market/clock.js';
import type { Curve } from '../market/curve.js';
import { buildModel } from '../models/build-model.js';
import type { Demands, Kernel, Model, ModelClock, Timeline } from '../models/model.js';
import { distinctTimes, SAME_TIME, stepCounts, subdivide } from '../models/timeline.js';
import { createStage, createSurvey, type Stage, type Window } from '../products/stage.js';

export interface Market {
  clock: Clock;
  model: Model;
  warn(warning: string): void;
}

export interface Setting extends Market {
  job: Job;
  stage: Stage;
  kernel: Kernel;
  timeline: Timeline;
  /** The steps in each gap between fixed times. */
  counts: number[];
}

/** How a Greek's scenario differs from the job, beyond the job's own figures. */
export interface Variation {
  /** Its grid is reused, so that the same draws drive the same steps. */
  base: Setting;
  /** Added to every continuous zero rate. */
  rateShift?: number;
  /** Years by which every future date comes closer. */
  elapsed?: number;
}

/** A model that needs a grid takes at least this many steps by default, however short the product. */
const FEWEST_STEPS = 16;

function shifted(curve: Curve, shift: number): Curve {
  return {
    logDiscount: (t) => curve.logDiscount(t) - shift * t,
    forwardRate: (t) => curve.forwardRate(t) + shift,
    pillars: curve.pillars,
  };
}

function clockAfter(clock: Clock, elapsed: number, modelTime: (time: number) => number): ModelClock {
  return {
    ...clock,
    elapsed,
    time: (time, path) => modelTime(clock.time(time, path)),
    pillar: (time, path) => modelTime(clock.pillar(time, path)),
  };
}

function gridOf(
  job: Job,
  model: Model,
  { horizon }: Demands,
  windows: Window[],
): { stepsPerYear: number; densityAt(time: number): number } {
  const asked = job.simulation?.stepsPerYear;
  const stepsPerYear =
    asked ??
    (model.stepsPerYear
      ? Math.max(model.stepsPerYear, (model.fewestSteps ?? FEWEST_STEPS) / Math.max(horizon, SAME_TIME))
      : 0);
  const distinct = asked ? [] : [...new Map(windows.map((window) => [JSON.stringify(window), window])).values()];
  const densityAt = (time: number): number =>
    distinct.reduce(
      (most, { start, end, steps }) => (start < time && time < end ? Math.max(most, steps / (end - start)) : most),
      stepsPerYear,
    );
  return { stepsPerYear, densityAt };
}

/** `survey` writes the job's products on the stage that it is given, for their times to be noted. */
export function setUp(
  job: Job,
  warn: Market['warn'],
  survey: (stage: Stage, market: Market) => void,
  variation?: Variation,
): Setting {
  const { base, rateShift, elapsed = 0 } = variation ?? {};
  const { scheme, measure = 'riskNeutral' } = job.simulation ?? {};
  const modelTime = (time: number): number => (time > SAME_TIME ? time - elapsed : time);
  const clock = createClock(job);
  const given = job.curve === undefined ? undefined : buildCurve(job.curve, clock, warn);
  const curve = given && rateShift ? shifted(given, rateShift) : given;
  const model = buildModel(job.model, {
    curve,
    clock: elapsed ? clockAfter(clock, elapsed, modelTime) : clock,
    scheme,
    measure,
    warn,
  });

  const noted = createSurvey();
  survey(noted, { clock, model, warn });
  let { demands } = noted;
  let { timeline, counts } = base ?? {};
  if (!timeline || !counts || !elapsed) {
    const breaks = model.breaks?.(demands) ?? [];
    const edges = noted.windows.flatMap(({ start, end }) => [start, end]);
    const fixed = distinctTimes([
      0,
      ...demands.events.flat(),
      ...edges,
      ...breaks.filter((time) => time > 0 && time < demands.horizon),
    ]);
    const { stepsPerYear, densityAt } = gridOf(job, model, demands, noted.windows);
    counts = counts?.length === fixed.length - 1 ? counts : stepCounts(fixed, densityAt);
    timeline = {
      times: Float64Array.from(subdivide(fixed, counts)),
      stepsPerYear: timeline?.stepsPerYear ?? stepsPerYear,
      breaks,
    };
  }
  if (elapsed) {
    demands = {
      ...demands,
      horizon: modelTime(demands.horizon),
      maturities: demands.maturities.map((list) => list.map(modelTime)),
    };
  }
  const { times, breaks } = timeline;
  const dynamics = model.discretise(
    elapsed ? { ...timeline, times: times.map(modelTime), breaks: breaks.map(modelTime) } : timeline,
    demands,
  );
  const stage = createStage({ model, dynamics, times, modelTime, isForwardMeasure: measure === 'forward' });
  return { job, clock, model, warn, stage, kernel: dynamics.kernel, timeline, counts };
}
