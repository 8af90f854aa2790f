import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ClockSettings, PeriodConventions, Schedule, Time } from '../job/time-schema.js';

/** An accrual period, in model time. */
export interface Period {
  start: number;
  end: number;
  accrual: number;
}

/** Turns a job's times into model time: years from today. Times in the past come out negative. */
export interface Clock {
  time(time: Time, path: string): number;
  /** Ascending, with repeats kept. `expiry` serves the count form. */
  schedule(schedule: Schedule, path: string, expiry?: number): number[];
  /** Periods counted back from `end`, so that a stub comes first. `path` is that of the object with these keys. */
  periods(terms: { start: Time; end: Time; frequency: number } & PeriodConventions, path: string): Period[];
  /** The periods between the listed edges. */
  periodsBetween(terms: { times: Time[] } & PeriodConventions, path: string): Period[];
}

export function createClock(_settings: ClockSettings): Clock {
  const time = (value: Time, path: string): number => {
    if (typeof value !== 'number') throw invalid(path, 'must be a number of years');
    return value;
  };
  const between = (edges: number[]): Period[] =>
    edges.slice(1).map((end, i) => ({ start: edges[i], end, accrual: end - edges[i] }));
  return {
    time,
    schedule(schedule, path, expiry = 0) {
      if (Array.isArray(schedule)) return schedule.map((each, i) => time(each, `${path}.${i}`)).sort((a, b) => a - b);
      const {
        start,
        end,
        count = 1,
      } = typeof schedule === 'number' ? { start: 0, end: expiry, count: schedule } : schedule;
      enforceLimit(count, LIMITS.steps, path, 'times');
      const [from, to] = [time(start, `${path}.start`), time(end, `${path}.end`)];
      return Array.from({ length: count }, (_, i) => (i + 1 === count ? to : from + ((to - from) * (i + 1)) / count));
    },
    periods({ start, end, frequency }, path) {
      const [from, to] = [time(start, `${path}.start`), time(end, `${path}.end`)];
      const count = Math.ceil((to - from) * frequency - 1e-9);
      return between(Array.from({ length: count + 1 }, (_, i) => (i === 0 ? from : to - (count - i) / frequency)));
    },
    periodsBetween: ({ times }, path) => between(times.map((each, i) => time(each, `${path}.times.${i}`))),
  };
}
