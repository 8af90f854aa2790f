import type { CurveSpec } from '../job/curve-schema.js';
import type { Clock } from './clock.js';
import type { Curve } from './curve.js';

/** The curve that a job describes. */
export function buildCurve(spec: CurveSpec, clock: Clock, _warn: (warning: string) => void): Curve {
  if (typeof spec === 'number') return { logDiscount: (time) => -spec * time, forwardRate: () => spec, pillars: [] };
  const pillars = spec.zeroRates.map(([time], i) => clock.time(time, `curve.zeroRates.${i}.0`));
  const times = [0, ...pillars];
  const logs = [0, ...spec.zeroRates.map(([, rate], i) => -rate * pillars[i])];
  const segment = (time: number): number =>
    Math.min(
      Math.max(
        times.findLastIndex((t) => t <= time),
        0,
      ),
      times.length - 2,
    );
  const slope = (i: number): number => (logs[i + 1] - logs[i]) / (times[i + 1] - times[i]);
  return {
    logDiscount: (time) => logs[segment(time)] + slope(segment(time)) * (time - times[segment(time)]),
    forwardRate: (time) => -slope(segment(time)),
    pillars,
  };
}
