// The state of the backward pass over the training paths, and what a date's regression is given.
import { type Figures, REACH } from '../../products/exercise-rule.js';

/** A figure for each path. */
export interface Induction {
  /** Today's value, given exercise on the dates done so far. */
  totals: Float64Array;
  /** The earliest of those offers that the path takes, and the hedge then. */
  taken: Int32Array;
  hedges: Float32Array;
  /** In place of a figure that a product lacks. */
  zeros: Float32Array;
  /** Working space: the paths that may exercise, their fitted values, and each of their squashed regressors. */
  candidates: Int32Array;
  fitted: Float64Array;
  squashed: Float64Array[];
}

/** One date's figures, a value for each path. */
export interface Sample extends Figures<Float32Array> {
  paidSoFar: Float32Array;
  hedge: Float32Array;
}

/** `held` is each path's value with no exercise. */
export function startInduction(held: Float32Array): Induction {
  const { length } = held;
  return {
    totals: new Float64Array(held),
    taken: new Int32Array(length).fill(-1),
    hedges: new Float32Array(length),
    zeros: new Float32Array(length),
    candidates: new Int32Array(length + 1),
    fitted: new Float64Array(length),
    squashed: [],
  };
}

export function squash(
  into: Float64Array,
  values: Float32Array,
  centre: number,
  scale: number,
  paths: Int32Array,
): void {
  const softness = REACH ** -2;
  for (let k = 0; k < paths.length; k++) {
    const x = (values[paths[k]] - centre) * scale;
    into[k] = x / Math.sqrt(1 + x * x * softness);
  }
}

export function exercise({ totals, taken, hedges }: Induction, sample: Sample, paths: Int32Array, offer: number): void {
  const { value, deflator, paidSoFar, hedge } = sample;
  for (let k = 0; k < paths.length; k++) {
    const path = paths[k];
    totals[path] = paidSoFar[path] + deflator[path] * value[path];
    taken[path] = offer;
    hedges[path] = hedge[path];
  }
}

/** One date's least-squares problem. */
export interface Problem extends Sample, Pick<Induction, 'totals' | 'hedges'> {
  /** Those that may exercise, and each of their squashed regressors. */
  paths: Int32Array;
  squashed: Float64Array[];
  /** A path far in the money is noisier, so its figures are weighted by typical / (typical + |value|). */
  typical: number;
}

export interface Regression {
  /**
   * Σ figure i · figure j over the paths, for j ≤ i < count. The figures are the basis; the value of exercise; the
   * value of going on; and a hedging gain, plain and times the first regressor, which only soaks up noise.
   * Going on is never multiplied by itself.
   */
  products(problem: Problem, count: number): (i: number, j: number) => number;
  /** Each path's Σ coefficient · term, over the basis. */
  evaluate(problem: Problem, coefficients: number[], into: Float64Array): void;
}
