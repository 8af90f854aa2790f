// The three kinds of dispatch that a batch is made of: Sobol knots, paths, and the reduction.
import reduceSource from '../../shaders/reduce.wgsl?raw';
import sobolSource from '../../shaders/sobol.wgsl?raw';
import { range } from '../models/model.js';
import type { Plan, Statistic } from '../plan/plan.js';
import type { SobolPlan } from '../plan/sobol.js';
import type { AssembledKernel } from './assemble.js';
import { type Binding, type Pipeline, USAGE } from './pipelines.js';
import type { Dispatch, Submitter } from './submitter.js';
import { type BoundTable, SMALLEST_TABLE_BYTES } from './table-binding.js';
import { unroll } from './unroll.js';
import type { Walk } from './walks.js';

const WORKGROUP = 64;

/** What the dispatches of a run share. Each buffer has some figures for each path of the batch. */
export interface Workspace {
  submitter: Submitter;
  columns: GPUBuffer;
  carried: GPUBuffer;
  knots: GPUBuffer;
  /** Those uploaded so far. */
  tables: Map<BoundTable, GPUBuffer | GPUTextureView>;
}

/** `stride` is the length of a row: the paths, rounded up to whole blocks. Paths are split to keep to `mostWork`. */
export type Stage = (firstPath: number, paths: number, stride: number, mostWork: number) => Dispatch[];

export const SOBOL_SHADER: [string, Binding[]] = [
  sobolSource,
  ['parameters', 'storage', 'read-only-storage', 'read-only-storage', 'read-only-storage'],
];

/** A workgroup is as wide as the adapter's vectors: on a software one, any more only adds the cost of a barrier. */
export function reduceShader(isSoftware: boolean): [string, Binding[]] {
  const source = `const LANES = ${isSoftware ? 8 : 32}u;\n${unroll(reduceSource, {})}`;
  return [source, ['parameters', 'read-only-storage', 'read-only-storage', 'storage']];
}

export function pathShader({ source, tables }: AssembledKernel): [string, Binding[]] {
  return [
    source,
    ['parameters', 'storage', 'storage', 'read-only-storage', 'uniform', ...tables.map(({ binding }) => binding)],
  ];
}

const words = (index: number): number[] => [index >>> 0, Math.floor(index / 2 ** 32)];

function uploaded({ submitter, tables }: Workspace, table: BoundTable): GPUBuffer | GPUTextureView {
  const { values, binding, bytes } = table;
  const usage = binding === 'uniform' ? USAGE.uniform : USAGE.storage;
  const resource =
    tables.get(table) ?? (binding === 'image' ? submitter.image(values) : submitter.buffer(bytes, usage, values));
  tables.set(table, resource);
  return resource;
}

export function pathStage(
  space: Workspace,
  plan: Plan,
  { pass, kernel, endings }: Walk,
  statusColumn: number,
  pipeline: Pipeline,
): Stage {
  const { submitter, columns, carried, knots } = space;
  const bindGroup = submitter.bindGroup(pipeline, [
    columns,
    carried,
    knots,
    submitter.buffer(SMALLEST_TABLE_BYTES, USAGE.uniform, Float32Array.from(endings.flat())),
    ...kernel.tables.map((table) => uploaded(space, table)),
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

/** For each byte of an index, the sum of the direction numbers of its set bits. */
function byteTables(directions: Uint32Array): Uint32Array {
  const tables = new Uint32Array(32 * directions.length);
  for (let byte = 0; byte < directions.length / 8; byte++) {
    for (let value = 1; value < 256; value++) {
      const bit = 31 - Math.clz32(value);
      tables[256 * byte + value] = tables[256 * byte + (value ^ (1 << bit))] ^ directions[8 * byte + bit];
    }
  }
  return tables;
}

export function sobolStage(
  { submitter, knots }: Workspace,
  sobol: SobolPlan,
  blockSize: number,
  pipeline: Pipeline,
): Stage {
  const { bridge, factors } = sobol;
  const points = new Float32Array(bridge.flatMap(({ share, deviation }) => [0, share, deviation]));
  const asWords = new Uint32Array(points.buffer);
  for (const [i, { knot, left, right }] of bridge.entries()) asWords[3 * i] = knot | (left << 10) | (right << 20);
  const buffers = [asWords, byteTables(sobol.directions), sobol.scrambles].map((values) =>
    submitter.buffer(values.byteLength, USAGE.storage, values),
  );
  const bindGroup = submitter.bindGroup(pipeline, [knots, ...buffers]);
  return (firstPath, paths, stride) => [
    {
      pipeline,
      bindGroup,
      parameters: [...words(firstPath), stride, Math.log2(blockSize), bridge.length, factors],
      workgroups: [Math.ceil(paths / WORKGROUP), factors],
      work: 400 * paths * bridge.length * factors,
    },
  ];
}

export function reduceStage(
  { submitter, columns }: Workspace,
  statistics: Statistic[],
  blockSize: number,
  moments: GPUBuffer,
  pipeline: Pipeline,
): Stage {
  const terms = statistics.flat();
  const table = new Uint32Array(2 * (statistics.length + 1 + terms.length));
  const weights = new Float32Array(table.buffer);
  table[0] = statistics.length + 1;
  for (const [i, { length }] of statistics.entries()) table[2 * i + 2] = table[2 * i] + length;
  for (const [i, { column, weight }] of terms.entries()) {
    table[2 * (table[0] + i)] = column;
    weights[2 * (table[0] + i) + 1] = weight;
  }
  const bindGroup = submitter.bindGroup(pipeline, [
    columns,
    submitter.buffer(table.byteLength, USAGE.storage, table),
    moments,
  ]);
  const count = statistics.length;
  return (_, paths, stride) => [
    {
      pipeline,
      bindGroup,
      parameters: [paths, stride, blockSize, count],
      workgroups: [Math.ceil(paths / blockSize), Math.min(count, 32768), Math.ceil(count / 32768)],
      work: 32 * paths * (terms.length + count),
    },
  ];
}
