import type { Backend, Plan, Run } from '../plan/plan.js';

/** A back end, and the call on whose behalf it is running. */
export interface Runner extends Pick<Run, 'signal' | 'timing'> {
  backend: Backend;
}

/** Every figure of the first paths of a plan, a list for each column. */
export async function collectColumns({ backend, ...call }: Runner, plan: Plan, paths: number): Promise<Float32Array[]> {
  const columns = Array.from({ length: plan.columns }, () => new Float32Array(paths));
  for await (const { firstPath, paths: count, values, stride } of backend.run(plan, { ...call, firstPath: 0, paths })) {
    for (const [i, column] of columns.entries()) column.set(values.subarray(i * stride, i * stride + count), firstPath);
  }
  return columns;
}
