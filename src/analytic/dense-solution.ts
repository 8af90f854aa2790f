import { MontegpuError } from '../job/errors.js';

export interface InitialValueProblem {
  initial: number[];
  derivative(time: number, state: readonly number[]): number[];
  /** Where the step that starts at `time` ends. The derivative may jump between steps. */
  nextTime(time: number): number;
}

interface Step {
  start: number;
  end: number;
  from: number[];
  to: number[];
  fromSlope: number[];
  toSlope: number[];
}

const MOST_STEPS = 200_000;

/** The solution at any time ≥ 0: classical Runge-Kutta steps, kept and extended on demand, with cubics between. */
export function denseSolution({ initial, derivative, nextTime }: InitialValueProblem): (time: number) => number[] {
  const steps: Step[] = [];

  function takeStep(start: number, from: number[]): Step {
    const end = nextTime(start);
    const width = end - start;
    const ahead = (slope: number[], by: number): number[] => from.map((value, i) => value + by * slope[i]);
    // Sampled just inside the step, so that a jump at either end is seen from the right side.
    const inset = Math.min(1e-13 * end, width / 2);
    const first = derivative(start + inset, from);
    const second = derivative(start + width / 2, ahead(first, width / 2));
    const third = derivative(start + width / 2, ahead(second, width / 2));
    const fourth = derivative(end - inset, ahead(third, width));
    const to = from.map((value, i) => value + (width / 6) * (first[i] + 2 * (second[i] + third[i]) + fourth[i]));
    return { start, end, from, to, fromSlope: first, toSlope: derivative(end - inset, to) };
  }

  return (time) => {
    let last = steps.at(-1);
    while (!last || last.end < time) {
      if (steps.length === MOST_STEPS) {
        throw new MontegpuError('LIMIT_EXCEEDED', `the model reverts too fast to be solved out to ${time} years`);
      }
      last = takeStep(last?.end ?? 0, last?.to ?? initial);
      steps.push(last);
    }
    let low = 0;
    for (let high = steps.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (steps[middle].end < time) low = middle + 1;
      else high = middle;
    }
    const { start, end, from, to, fromSlope, toSlope } = steps[low];
    const share = (time - start) / (end - start);
    return from.map((value, i) => {
      const bend = (time - start) * (1 - share) * ((1 - share) * fromSlope[i] - share * toSlope[i]);
      return value + share * share * (3 - 2 * share) * (to[i] - value) + bend;
    });
  };
}
