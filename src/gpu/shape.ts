// How a kernel is laid out, judged from rough counts of its operations. None of it depends on the number of paths.
import { type Expr, nodesOf } from '../formula/expression.js';
import { total } from '../formula/numbers.js';
import { expressionsOf, recordsOf } from '../formula/program.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { Kernel } from '../models/model.js';
import type { PathCode } from '../plan/plan.js';
import { groupOf } from '../plan/stream.js';
import type { Width } from './width.js';

export interface Shape {
  width: Width;
  /** Steps written out one after another in the loop. */
  copies: number;
  /** A long path takes several dispatches of this many steps. */
  sliceSteps: number;
  /** Whether the model's state lives in a buffer. */
  storesState: boolean;
  /** Whether the kernel can give a path several endings. */
  sharesWalks: boolean;
  /** Roughly, operations in a step, and in starting and finishing a path. */
  stepWork: number;
  endWork: number;
}

/** Keeps a dispatch short, and far below the loop turns at which llvmpipe gives up. */
const SLICE_WORK = 2 ** 18;
const WORK_AN_ITERATION = 16;
// Each of these bounds the time to compile.
const MOST_UNROLLED_WORK = { 1: 600, 4: 170 };
const MOST_WIDE_OPERATIONS = { inAStep: 1000, atTheEnds: 3000 };
const MOST_PRIVATE_FORWARDS = { 1: 128, 4: 48 };
/** A loop over endings costs a little, so it is for paths whose steps outweigh their ending. */
const SHARED = { fewestSteps: 16, mostOperations: 200 };

/** The operations in some expressions as written and as run, and the loop turns among them. */
function costOf(
  roots: Expr[],
  { cell = [] }: Kernel,
  ownIterations = 0,
): { written: number; work: number; iterations: number } {
  const nodes = [...nodesOf(roots)];
  const calls = nodes.flatMap((node) => (node.kind === 'call' ? [node.iterations] : []));
  const [iterations, perTurn] = [ownIterations + total(calls), WORK_AN_ITERATION + nodesOf(cell).size];
  return { written: nodes.length + calls.length * perTurn, work: nodes.length + iterations * perTurn, iterations };
}

export function shapeOf({ kernel, program, steps }: PathCode, mayBeWide: boolean): Shape {
  const onTheWay = program.routines.flatMap(({ statements }) => statements);
  const step = costOf([...Object.values(kernel.inputs).flat(), ...expressionsOf(onTheWay)], kernel, kernel.iterations);
  const ends = costOf(expressionsOf([...program.start, ...program.finish.flat()]), kernel);
  enforceLimit(
    step.iterations + ends.iterations,
    LIMITS.loopTurns,
    'model',
    'passes over a forward in one step',
    'use a coarser grid, or observe fewer bonds',
  );
  const [states, drawWork] = [kernel.initial.length, 64 * (1 + kernel.normals)];
  const written = drawWork + (kernel.cell ? 0 : 8 * states) + step.written;
  const width =
    mayBeWide && written <= MOST_WIDE_OPERATIONS.inAStep && ends.written <= MOST_WIDE_OPERATIONS.atTheEnds ? 4 : 1;
  const stepWork = drawWork + 8 * states + step.work;
  const isUnrolled = stepWork <= MOST_UNROLLED_WORK[width] && step.iterations === 0;
  const copies = isUnrolled ? Math.min(groupOf(kernel.normals).steps, Math.max(steps, 1)) : 1;
  return {
    width,
    copies,
    sliceSteps: copies * Math.max(1, Math.floor(SLICE_WORK / stepWork / copies)),
    storesState: kernel.cell !== undefined && states > MOST_PRIVATE_FORWARDS[width],
    sharesWalks:
      steps >= SHARED.fewestSteps &&
      ends.work <= SHARED.mostOperations &&
      recordsOf([...program.start, ...onTheWay]).length === 0,
    stepWork,
    endWork: 512 + 4 * ends.work,
  };
}
