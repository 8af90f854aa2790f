// The dispatch that turns Sobol points into each path's knots, and its tables. Each vector serves four bridge points.
import source from '../../shaders/sobol.wgsl?raw';
import { range } from '../models/model.js';
import { MOST_KNOTS, SCRAMBLES, type SobolPlan } from '../plan/sobol.js';
import type { Binding, Pipeline } from './pipelines.js';
import { type Stage, WORKGROUP, words } from './stages.js';
import { filled, type Reader, readerOf } from './table-binding.js';
import { unroll } from './unroll.js';
import type { Handover, Workspace } from './workspace.js';

const readersFor = (isLlvmpipe: boolean): Reader[] => [
  readerOf('bridge', isLlvmpipe),
  readerOf('directions', isLlvmpipe, 'words'),
  readerOf('scrambles', isLlvmpipe, 'words'),
];

export function sobolShader(isLlvmpipe: boolean): [string, Binding[]] {
  const readers = readersFor(isLlvmpipe);
  return [
    [
      `const MOST_KNOTS = ${MOST_KNOTS};`,
      ...readers.map(({ declaration }, i) => declaration(2 + i)),
      unroll(source, {}),
    ].join('\n'),
    ['parameters', 'storage', ...readers.map(({ binding }) => binding)],
  ];
}

function tablesOf({ bridge, factors, directions, scrambles }: SobolPlan): (Float32Array | Uint32Array)[] {
  const [groups, dimensions] = [factors * Math.ceil(bridge.length / 4), factors * bridge.length];
  const [sums, seeds] = [new Uint32Array(4 * 1024 * groups), new Uint32Array(8 * SCRAMBLES * groups)];
  for (const dimension of range(dimensions)) {
    const point = Math.floor(dimension / factors);
    const [group, place] = [(point >> 2) * factors + (dimension % factors), point & 3];
    for (let byte = 0; byte < 4; byte++) {
      const first = 4 * 256 * (4 * group + byte) + place;
      for (let value = 1; value < 256; value++) {
        const bit = 31 - Math.clz32(value);
        sums[first + 4 * value] = sums[first + 4 * (value ^ (1 << bit))] ^ directions[32 * dimension + 8 * byte + bit];
      }
    }
    for (let word = 0; word < 2 * SCRAMBLES; word++) {
      const [scramble, half] = [word >> 1, word & 1];
      seeds[4 * (2 * (scramble * groups + group) + half) + place] =
        scrambles[2 * (scramble * dimensions + dimension) + half];
    }
  }
  const points = bridge.flatMap(({ knot, left, right, share, deviation }) => [
    knot,
    left + 128 * right,
    share,
    deviation,
  ]);
  return [Float32Array.from(points), sums, seeds];
}

export function sobolStage(
  space: Workspace,
  knots: Handover,
  { sobol, blockSize, isLlvmpipe }: { sobol: SobolPlan; blockSize: number; isLlvmpipe: boolean },
  pipeline: Pipeline,
): Stage {
  const { bridge, factors } = sobol;
  const tables = tablesOf(sobol);
  const bindGroup = space.submitter.bindGroup(pipeline, [
    knots.buffer,
    ...readersFor(isLlvmpipe).map((reader, i) => space.uploaded(filled(reader, tables[i]))),
  ]);
  return (firstPath, paths, stride) => [
    {
      pipeline,
      bindGroup,
      parameters: [...words(firstPath), stride, Math.log2(blockSize), bridge.length, factors],
      workgroups: [Math.ceil(paths / WORKGROUP), factors],
      work: 400 * paths * bridge.length * factors,
    },
    ...knots.publish((bridge.length + 1) * factors * stride),
  ];
}
