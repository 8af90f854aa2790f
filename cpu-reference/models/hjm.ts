// HJM on a grid: state j is forward j's change since today, times the remaining length of its interval.
import type { Call } from '../../src/formula/expression.js';
import type { StepContext, Twin } from './twin.js';

export const hjm: Twin = ({ sizes: { FORWARDS, FACTORS, FORWARD_MEASURE }, state, k, draws, cellShocks }) => {
  const running = new Float64Array(FACTORS);
  const accrue = (front: number, kept: number): void => {
    state[FORWARDS] += (1 - kept) * state[front];
    state[front] *= kept;
  };
  return () => {
    const front = k.front[0];
    accrue(front, k.kept[0]);
    running.set(draws.z);
    for (let j = front; FORWARD_MEASURE && j < k.numeraireEnd[0]; j++) {
      const shocks = cellShocks(k.row[0] + j - front, state[j]);
      for (let i = 0; i < FACTORS; i++) running[i] -= shocks[i];
    }
    for (let j = front; j < FORWARDS; j++) {
      const shocks = cellShocks(k.row[0] + j - front, state[j]);
      for (let i = 0; i < FACTORS; i++) {
        state[j] += shocks[i] * (running[i] + shocks[i] / 2);
        running[i] += shocks[i];
      }
    }
    accrue(front, k.kept[1]);
  };
};

export function hjmSum(
  { state, cellShocks }: StepContext,
  name: Call['name'],
  [first, end, row, factor]: number[],
): number {
  let sum = 0;
  for (let j = first; j < end; j++)
    sum += name === 'forwardSum' ? state[j] : cellShocks(row + j - first, state[j])[factor];
  return sum;
}
