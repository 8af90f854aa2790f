// What a back end is asked to run, and what it gives back.
import { type Expr, nodesOf } from '../formula/expression.js';
import { expressionsOf, type Program, statementsOf } from '../formula/program.js';
import type { Kernel } from '../models/model.js';
import type { SobolPlan } from './sobol.js';
import type { Key } from './stream.js';

/** A model's step and a payoff program: the pair that becomes one GPU kernel. */
export interface PathCode {
  kernel: Kernel;
  program: Program;
  steps: number;
}

/** One simulation of every path. All passes of a plan see the same draws. */
export interface Pass {
  code: PathCode;
  /** Added to the columns that the program records. */
  firstColumn: number;
  /** With every normal draw negated. */
  isMirrored: boolean;
}

/** A figure of each path, Σ weight · column, whose mean and variance are wanted. */
export type Statistic = { column: number; weight: number }[];

export interface Plan {
  key: Key;
  passes: Pass[];
  columns: number;
  /** Paths are summed in blocks of this size, a power of two. */
  blockSize: number;
  /** Without statistics, the columns themselves are the output. */
  statistics?: Statistic[];
  sobol?: SobolPlan;
}

/** The figures kept for one statistic over one block. Deviations are from `shift`; squares are in units of `scale`. */
export const MOMENT = { shift: 0, sum: 1, squares: 2, scale: 3, min: 4, max: 5, count: 6, size: 8 } as const;

/**
 * Consecutive paths, starting at a block. `values` holds a row for each block, with MOMENT.size figures for each
 * statistic; or, without statistics, a row for each column, with a figure for each path. Rows are `stride` apart.
 */
export interface Batch {
  firstPath: number;
  paths: number;
  values: Float32Array | Float64Array;
  stride: number;
}

export interface Timing {
  totalMs: number;
  compileMs: number;
  /** Time in kernels by the GPU's own clock; null without timestamp queries. */
  gpuMs: number | null;
}

export interface Run {
  /** A multiple of the block size. */
  firstPath: number;
  paths: number;
  signal: AbortSignal;
  /** The back end adds its own times. */
  timing: Timing;
  /** Memory of the caller's own, which the back end may use for a batch's values. */
  reserve?(length: number): Float32Array;
}

export interface AdapterInfo {
  name: string;
  /** Whether the adapter emulates a GPU on the processor. */
  software: boolean;
}

export interface Backend {
  kind: 'gpu' | 'cpu';
  adapter: AdapterInfo | null;
  /** Yields the run's paths in order. How it cuts them into batches changes no figure. */
  run(plan: Plan, run: Run): AsyncGenerator<Batch>;
  dispose(): void;
}

const LARGEST_BLOCK = 4096;
export const SMALLEST_BLOCK = 64;

/** The largest block whose columns fit in 32 MB. */
export function blockSizeFor(columns: number): number {
  return Math.max(SMALLEST_BLOCK, Math.min(LARGEST_BLOCK, 2 ** Math.floor(Math.log2(2 ** 23 / columns))));
}

export function nodesOfCode({ kernel, program }: PathCode): Set<Expr> {
  return nodesOf([
    ...Object.values(kernel.inputs).flat(),
    ...(kernel.cell ?? []),
    ...expressionsOf(statementsOf(program)),
  ]);
}
