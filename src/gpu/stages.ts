// The dispatches of one batch that follow its paths, and that reduce their figures.
import reduceSource from '../../shaders/reduce.wgsl?raw';
import { range } from '../models/model.js';
import type { Plan, Statistic } from '../plan/plan.js';
import type { AssembledKernel } from './assemble.js';
import { type Binding, type Pipeline, USAGE } from './pipelines.js';
import type { Command, Dispatch, Resource } from './submitter.js';
import { filled, readerOf, SMALLEST_TABLE_BYTES } from './table-binding.js';
import { unroll } from './unroll.js';
import type { Walk } from './walks.js';
import type { Handover, Workspace } from './workspace.js';

export const WORKGROUP = 64;

/** `stride` is the length of a row: the paths, rounded up to whole blocks. Paths are split to keep to `mostWork`. */
export type Stage = (firstPath: number, paths: number, stride: number, mostWork: number) => Command[];

/** A workgroup is as wide as the adapter's vectors: on a software one, any more only adds the cost of a barrier. */
export function reduceShader(isSoftware: boolean, isLlvmpipe: boolean): [string, Binding[]] {
  const readers = ['columns', 'terms'].map((name) => readerOf(name, isLlvmpipe));
  const declarations = readers.map(({ declaration }, i) => declaration(2 + i));
  return [
    [`const LANES = ${isSoftware ? 8 : 32}u;`, ...declarations, unroll(reduceSource, {})].join('\n'),
    ['parameters', 'storage', ...readers.map(({ binding }) => binding)],
  ];
}

export function pathShader({ source, bindings }: AssembledKernel): [string, Binding[]] {
  return [source, ['parameters', 'storage', 'uniform', ...bindings]];
}

export const words = (index: number): number[] => [index >>> 0, Math.floor(index / 2 ** 32)];

export function pathStage(
  space: Workspace,
  { plan, columns, knots }: { plan: Plan; columns: GPUBuffer; knots: Resource },
  { pass, kernel, endings }: Walk,
  statusColumn: number,
  pipeline: Pipeline,
): Stage {
  const { submitter } = space;
  const bindGroup = submitter.bindGroup(pipeline, [
    columns,
    submitter.buffer(SMALLEST_TABLE_BYTES, USAGE.uniform, Float32Array.from(endings.flat())),
    space.carried(kernel.bindings.includes('scratch')),
    knots,
    ...kernel.tables.map((table) => space.uploaded(table)),
  ]);
  const { sliceSteps, stepWork, endWork } = kernel;
  const { steps } = pass.code;
  const segmentBits = Math.log2(plan.sobol?.segment ?? 1);
  const rest = [pass.firstColumn, statusColumn, pass.isMirrored ? 3 : 0, 2, segmentBits, endings.length];
  return (firstPath, paths, stride, mostWork) =>
    range(Math.max(1, Math.ceil(steps / sliceSteps))).flatMap((slice) => {
      const [firstStep, endStep] = [slice * sliceSteps, Math.min(steps, (slice + 1) * sliceSteps)];
      const parameters = [...plan.key, ...words(firstPath), firstStep, endStep, steps, stride, ...rest];
      const workAPath = (endStep - firstStep) * stepWork + endings.length * endWork;
      const share = Math.min(paths, 2 * WORKGROUP * Math.ceil(mostWork / workAPath / (2 * WORKGROUP)));
      return range(Math.ceil(paths / share)).map((part): Dispatch => {
        const count = Math.min(share, paths - part * share);
        return {
          pipeline,
          bindGroup,
          parameters: [...parameters, part * share],
          workgroups: [Math.ceil(count / WORKGROUP)],
          work: count * workAPath,
        };
      });
    });
}

export function reduceStage(
  space: Workspace,
  { columns, rows, moments }: { columns: Handover; rows: number; moments: GPUBuffer },
  { statistics, blockSize, isLlvmpipe }: { statistics: Statistic[]; blockSize: number; isLlvmpipe: boolean },
  pipeline: Pipeline,
): Stage {
  const [count, terms] = [statistics.length, statistics.flat()];
  const table = new Float32Array(4 * (count + terms.length));
  let next = count;
  for (const [i, statistic] of statistics.entries()) {
    table.set([next, next + statistic.length], 4 * i);
    for (const { column, weight } of statistic) table.set([column, weight], 4 * next++);
  }
  const bindGroup = space.submitter.bindGroup(pipeline, [
    moments,
    columns.readable,
    space.uploaded(filled(readerOf('terms', isLlvmpipe), table)),
  ]);
  return (_, paths, stride) => [
    ...columns.publish(rows * stride),
    {
      pipeline,
      bindGroup,
      parameters: [paths, stride, blockSize, count],
      workgroups: [Math.ceil(paths / blockSize), Math.min(count, 32768), Math.ceil(count / 32768)],
      work: 32 * paths * (terms.length + count),
    },
  ];
}
