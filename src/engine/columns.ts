import type { Backend, Batch, Plan, Run } from '../plan/plan.js';

/** A back end, and the call on whose behalf it is running. */
export interface Runner extends Pick<Run, 'signal' | 'timing'> {
  backend: Backend;
}

/** Gives one column's figure for each path, in a new list or in the one given. */
export type ColumnReader = (column: number, into?: Float32Array) => Float32Array;

const MOST_SPARE_FIGURES = 2 ** 24;

/** Memory that an earlier call has finished with. Touching fresh pages can take longer than simulating into them. */
let spare: WeakRef<Float32Array> | undefined;

/** Runs the first paths of a plan, and lends every figure to `use`. */
export async function withColumns<Result>(
  { backend, ...call }: Runner,
  plan: Plan,
  paths: number,
  use: (read: ColumnReader) => Result | Promise<Result>,
): Promise<Result> {
  const wanted = Math.min(MOST_SPARE_FIGURES, (plan.columns + plan.passes.length) * (paths + plan.blockSize));
  const found = spare?.deref();
  const memory = found && found.length >= wanted ? found : new Float32Array(wanted);
  spare = undefined;
  let taken = 0;
  const reserve = (length: number): Float32Array => {
    taken += length;
    return taken <= memory.length ? memory.subarray(taken - length, taken) : new Float32Array(length);
  };
  const batches: Batch[] = [];
  for await (const { values, ...batch } of backend.run(plan, { ...call, firstPath: 0, paths, reserve })) {
    batches.push({ ...batch, values: values instanceof Float32Array ? values : new Float32Array(values) });
  }
  const result = await use((column, into = new Float32Array(paths)) => {
    for (const { firstPath, paths: count, values, stride } of batches)
      into.set(values.subarray(column * stride, column * stride + count), firstPath);
    return into;
  });
  spare = new WeakRef(memory);
  return result;
}
