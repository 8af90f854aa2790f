// Puts a model's shader, a payoff program and the path skeleton together as one kernel.
import maths from '../../shaders/maths.wgsl?raw';
import normals from '../../shaders/normals.wgsl?raw';
import skeleton from '../../shaders/path.wgsl?raw';
import philox from '../../shaders/philox.wgsl?raw';
import { type Expr, type Fault, known } from '../formula/expression.js';
import type { Routine } from '../formula/program.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { range } from '../models/model.js';
import type { PathCode } from '../plan/plan.js';
import { carryCode } from './carry-code.js';
import { type Context, Emitter } from './emitter.js';
import { endingCode, sharedEndingCode } from './ending-code.js';
import { MODEL_SHADERS } from './model-shaders.js';
import type { Binding } from './pipelines.js';
import { type Shape, shapeOf } from './shape.js';
import { type BoundTable, inBuffer, inImage, type Reader, readerOf, SMALLEST_TABLE_BYTES } from './table-binding.js';
import { component, Tables } from './tables.js';
import { turnCode } from './turn-code.js';
import { unroll } from './unroll.js';
import { type Width, widthCode } from './width.js';

export interface AssembledKernel extends Pick<Shape, 'sliceSteps' | 'stepWork' | 'endWork'> {
  source: string;
  /** From 3 on: what is carried, the knots, and the tables. */
  bindings: Binding[];
  tables: BoundTable[];
  /** Where passes may share a walk: a place for the first column, then the constants used after the last step. */
  ending: number[] | undefined;
  /** Fault n is faults[n − 1]. */
  faults: Fault[];
  /** The figures that a path keeps in `carried`. */
  carried: number;
}

export interface Target {
  uniformBytes: number;
  /** It gains from several paths an invocation, and reads a texture faster than a buffer. */
  isLlvmpipe: boolean;
  /** Steps between Sobol knots, where there are any. */
  segment: number | undefined;
}

const LIBRARY = unroll(philox + normals + maths, {});

function routineCode({ steps, statements }: Routine, allSteps: number, context: Context): string {
  const { tables } = context;
  const body = new Emitter({ ...context, series: (values) => tables.row(values, steps) }).statements(statements);
  if (steps.length === allSteps) return body;
  if (steps[steps.length - 1] - steps[0] >= steps.length)
    return `if (${tables.row(new Float64Array(steps.length).fill(1), steps)} != 0.0) ${body}`;
  const [first, count] = [steps[0], steps.length].map(context.constant);
  return `if (stepIndex - u32(i32(${first})) < u32(i32(${count}))) ${body}`;
}

/** HJM's cell function. Its series become the first block of the general table, a row a cell. */
function cellCode(cell: Expr[], context: Context): string {
  const series: Float64Array[] = [];
  const body = new Emitter({ ...context, series: (values) => component('cell', series.push(values) - 1) }).assignments(
    cell.map((_, i) => `shocks[${i}]`),
    cell,
  );
  const [vectors, rows] = [Math.ceil(series.length / 4), series[0]?.length ?? 0];
  enforceLimit(
    4 * vectors * rows,
    LIMITS.tableEntries,
    'model.factors',
    'table entries',
    'use fewer steps or forwards',
  );
  const block = new Float64Array(4 * vectors * rows);
  series.forEach((values, slot) => {
    for (let row = 0; row < rows; row++) block[4 * vectors * row + slot] = values[row];
  });
  const first = context.tables.block(block);
  const loads = range(vectors).map((i) => `let cell${i} = tableAt(row * ${vectors}u + ${first + i}u);`);
  const type = `array<Real, ${cell.length}>`;
  return `fn cellShocks(row: u32, v0: Real) -> ${type} {\n${loads.join('\n')}\nvar shocks: ${type};\n${body}\nreturn shocks;\n}`;
}

/** Declares knotAt(i), which counts in the figures of an invocation. */
function knotReader(width: Width, isImage: boolean): Reader {
  const { binding, declaration } = readerOf('knots', isImage);
  const fromImage = width === 4 ? 'knotsAt(i)' : 'knotsAt(i / 4u)[i % 4u]';
  const fromBuffer = width === 4 ? 'knots[i]' : 'knots[i / 4u][i % 4u]';
  const knotAt = `fn knotAt(i: u32) -> Real { return ${isImage ? fromImage : fromBuffer}; }`;
  return { binding, declaration: (index) => `${declaration(index)}\n${knotAt}` };
}

export function assemble(code: PathCode, { uniformBytes, isLlvmpipe, segment }: Target): AssembledKernel {
  const { kernel, program, steps } = code;
  const { width, copies, storesState, sharesWalks, ...sizing } = shapeOf(code, isLlvmpipe);
  const tables = new Tables();
  const once: Context = { tables, width, constant: (value) => tables.constant(value), series: unexpectedSeries };
  const looping: Context = { ...once, constant: (value) => tables.heldConstant(value) };

  const cell = kernel.cell ? cellCode(kernel.cell, looping) : '';
  const inputs = Object.entries(kernel.inputs);
  const step = [
    new Emitter({ ...looping, series: (values) => tables.row(values, undefined) }).assignments(
      inputs.flatMap(([name, exprs]) => exprs.map((_, i) => `k.${name}[${i}]`)),
      inputs.flatMap(([, exprs]) => exprs),
    ),
    'advance();',
    ...program.routines.map((routine) => routineCode(routine, steps, { ...looping, hasExcess: kernel.hasExcess })),
  ].join('\n');
  const turn = turnCode({ step, steps, normals: kernel.normals, copies, segment }, tables);
  const starter = new Emitter(once);
  const started = kernel.initial.flatMap((value, i) => (value === 0 ? [] : [i]));
  const start =
    starter.assignments(
      started.map((i) => `state[${i}]`),
      started.map((i) => known(kernel.initial[i])),
    ) + starter.statements(program.start);
  const { finish, ending } = (sharesWalks ? sharedEndingCode : endingCode)(program, once);

  const [states, isSliced] = [kernel.initial.length, steps > sizing.sliceSteps];
  const registers = [
    ...range(storesState ? 0 : states).map((i) => `state[${i}]`),
    ...range(step.includes('excess[') ? states : 0).map((i) => `excess[${i}]`),
    ...range(program.variables).map((i) => `v${i}`),
    ...range(segment ? kernel.normals : 0).map((i) => `walk[${i}]`),
  ];
  const carry = carryCode(storesState ? states : 0, isSliced ? registers : undefined, { width, isLlvmpipe });

  const { fixed, rows, table } = tables.pack(steps, copies);
  const bound = [
    inBuffer('fixed', fixed, uniformBytes),
    // For one number a step, a texture's addressing costs what it saves.
    isLlvmpipe && steps > 0 && tables.seriesCount > 1 ? inImage('rows', rows) : inBuffer('rows', rows, uniformBytes),
    isLlvmpipe && table.length > 0 ? inImage('table', table) : inBuffer('table', table, uniformBytes),
  ];
  const readers = [carry, knotReader(width, isLlvmpipe && segment !== undefined), ...bound];
  const sizes = {
    ...kernel.sizes,
    STATE_SIZE: storesState ? 1 : states,
    NORMALS: kernel.normals,
    STEPS_A_TURN: copies,
    CARRIED: carry.figures,
    ENDING_VECTORS: SMALLEST_TABLE_BYTES / 16,
    IS_SLICED: Number(isSliced),
    FILLS_BETWEEN_KNOTS: Number(segment !== 1),
  };
  const insertions: Record<string, string> = {
    declarations: [
      ...Object.entries(sizes).map(([name, size]) => `const ${name} = ${size};`),
      `struct Inputs {\n${inputs.map(([name, exprs]) => `${name}: array<Real, ${exprs.length}>,`).join('\n')}\n}`,
      ...readers.map(({ declaration }, i) => declaration(3 + i)),
      ...tables.heldDeclarations,
      cell,
    ].join('\n'),
    constants: [...tables.heldLoads, ...range(program.variables).map((i) => `var v${i} = ZERO;`)].join('\n'),
    start: carry.clear + start,
    resume: carry.resume,
    steps: steps > 0 ? turn : '',
    finish,
    suspend: carry.suspend,
  };
  const body = unroll(MODEL_SHADERS[kernel.family] + skeleton, sizes).replace(
    /^ *\/\/ insert (\w+)$/gm,
    (_, name) => insertions[name],
  );
  const source = widthCode(width) + LIBRARY + carry.relocate(body);
  const bindings = readers.map(({ binding }) => binding);
  return { source, bindings, tables: bound, ending, faults: tables.faults, carried: carry.figures, ...sizing };
}

function unexpectedSeries(): never {
  throw new Error('a statement that runs once has a series');
}
