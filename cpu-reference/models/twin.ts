import type { Draws } from '../draws.js';

/** What a model's step works on. The names are those of its WGSL twin. */
export interface StepContext {
  sizes: Record<string, number>;
  state: Float64Array;
  /** The step's inputs. */
  k: Record<string, Float64Array>;
  draws: Draws;
  /** HJM: each factor's shock to a forward. The result stays valid until the next call. */
  cellShocks(row: number, forward: number): Float64Array;
}

/** Gives the function that takes one step. */
export type Twin = (context: StepContext) => () => void;

/** Row i of a lower-triangular factor, stored row by row, times z. */
export function correlated(factor: Float64Array, i: number, z: Float64Array): number {
  let shock = 0;
  for (let j = 0; j <= i; j++) shock += factor[(i * (i + 1)) / 2 + j] * z[j];
  return shock;
}
