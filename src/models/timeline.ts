import { countUpTo, total } from '../formula/numbers.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { SAME_TIME } from '../market/roll.js';

export { SAME_TIME };

/** Ascending, with times that are all but equal merged. */
export function distinctTimes(times: readonly number[]): number[] {
  const distinct: number[] = [];
  for (const time of Float64Array.from(times).sort()) {
    if (distinct.length === 0 || time - distinct[distinct.length - 1] > SAME_TIME) distinct.push(time);
  }
  return distinct;
}

/** Whether ascending times are few, or about a month or more apart. */
export function isSparse(times: readonly number[]): boolean {
  return times.length <= 13 || times.length <= 13.5 * (times[times.length - 1] - times[0]) + 1;
}

/** The last point of an ascending list that is not after `time`. */
export function indexOfTime(times: ArrayLike<number>, time: number): number {
  return countUpTo(times, time + SAME_TIME) - 1;
}

/** For each gap between the fixed times, how many equal steps make it as dense as is asked for there. */
export function stepCounts(fixed: readonly number[], densityAt: (time: number) => number): number[] {
  // A gap a little over a whole number of steps (a 31-day month, at 12 a year) is not worth one more.
  const counts = fixed
    .slice(1)
    .map((to, i) => Math.max(1, Math.ceil((to - fixed[i]) * densityAt((fixed[i] + to) / 2) - 0.05)));
  enforceLimit(
    total(counts),
    LIMITS.steps,
    'simulation.stepsPerYear',
    'steps',
    'use fewer steps a year, or fewer dates',
  );
  return counts;
}

export function subdivide(fixed: readonly number[], counts: readonly number[]): number[] {
  const times = [fixed[0]];
  counts.forEach((count, i) => {
    for (let k = 1; k < count; k++) times.push(fixed[i] + ((fixed[i + 1] - fixed[i]) * k) / count);
    times.push(fixed[i + 1]);
  });
  return times;
}
