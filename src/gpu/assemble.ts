// Puts a model's shader, a payoff program and the path skeleton together as one kernel.
import maths from '../../shaders/maths.wgsl?raw';
import normals from '../../shaders/normals.wgsl?raw';
import skeleton from '../../shaders/path.wgsl?raw';
import philox from '../../shaders/philox.wgsl?raw';
import { type Expr, type Fault, known, nodesOf } from '../formula/expression.js';
import { total } from '../formula/numbers.js';
import { expressionsOf, type Routine } from '../formula/program.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { type Kernel, range } from '../models/model.js';
import type { PathCode } from '../plan/plan.js';
import { groupOf, NORMALS_A_BLOCK, PURPOSE } from '../plan/stream.js';
import { Emitter } from './emitter.js';
import { MODEL_SHADERS } from './model-shaders.js';
import type { Binding } from './pipelines.js';
import { component, Tables } from './tables.js';
import { unroll } from './unroll.js';

export interface AssembledKernel {
  source: string;
  /** Bindings 4 to 6. */
  tables: { values: Float32Array; binding: Binding; bytes: number }[];
  /** Fault n is faults[n − 1]. */
  faults: Fault[];
  /** A long path takes several dispatches of this many steps. */
  sliceSteps: number;
  /** The figures of a path that are kept between slices; 0 if there is one slice. */
  carried: number;
  /** Roughly, operations in a step, and in starting and finishing a path. */
  stepWork: number;
  endWork: number;
}

export interface Target {
  uniformBytes: number;
  /** Steps between Sobol knots, where there are any. */
  segment: number | undefined;
}

/** Keeps a dispatch short, and far below the loop turns at which llvmpipe gives up. */
const SLICE_WORK = 2 ** 18;
const WORK_AN_ITERATION = 16;
const MOST_UNROLLED_WORK = 600;
const MOST_UNROLLED_STATES = 128;

const LIBRARY = unroll(philox, {}) + normals + maths;

function drawNormals({ normals: count }: Kernel, group: string, { segment }: Target): string {
  if (segment === 1) return '';
  const { blocks } = groupOf(count);
  return range(blocks)
    .map(
      (b) =>
        `var normals${b} = sixNormals(randomBlock(${group} * ${blocks}u + ${b}u, ${PURPOSE.normals}u), run.mirror);`,
    )
    .join('\n');
}

/** `place` is the step's position in its group. */
function takeNormals({ normals: count }: Kernel, place: string, { segment }: Target): string {
  const take = (i: number): string =>
    `z[${i}] = normals${Math.floor(i / NORMALS_A_BLOCK)}[${place} * ${count}u + ${i % NORMALS_A_BLOCK}u];`;
  return [...(segment === 1 ? [] : range(count).map(take)), segment ? 'steerToKnots();' : ''].join('\n');
}

function routineCode({ steps, statements }: Routine, allSteps: number, tables: Tables, hasExcess: boolean): string {
  const body = new Emitter(tables, (values) => tables.row(values, steps), true, hasExcess).statements(statements);
  if (steps.length === allSteps) return body;
  if (steps[steps.length - 1] - steps[0] >= steps.length)
    return `if (${tables.row(new Float64Array(steps.length).fill(1), steps)} != 0.0) ${body}`;
  const [first, count] = [steps[0], steps.length].map((number) => tables.constant(number, true));
  return `if (stepIndex - u32(i32(${first})) < u32(i32(${count}))) ${body}`;
}

/** HJM's cell function. Its series become the first block of the general table, a row a cell. */
function cellCode(cell: Expr[], tables: Tables): string {
  const series: Float64Array[] = [];
  const emitter = new Emitter(tables, (values) => component('table', 'at + ', series.push(values) - 1), true);
  const body = emitter.assignments(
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
  const type = `array<f32, ${cell.length}>`;
  return `fn cellShocks(row: u32, v0: f32) -> ${type} {
let at = ${tables.block(block)}u + row * ${vectors}u;\nvar shocks: ${type};\n${body}\nreturn shocks;\n}`;
}

/** What a slice saves for the next, and how each is read back. */
function carryCode(
  { kernel, program }: PathCode,
  { segment }: Target,
  readsExcess: boolean,
): { resume: string; suspend: string; carried: number } {
  const states = kernel.initial.length;
  const looped = states > MOST_UNROLLED_STATES ? states : 0;
  const floats = [
    ...range(states - looped).map((i) => `state[${i}]`),
    ...range(readsExcess ? states : 0).map((i) => `excess[${i}]`),
    ...range(program.variables).map((i) => `v${i}`),
    ...range(segment ? kernel.normals : 0).map((i) => `walk[${i}]`),
  ];
  const counts = ['finished', 'fault'];
  const place = (index: number | string): string => `carried[${index} * run.stride + slot]`;
  const each = (line: (name: string, place: string, type: string) => string): string =>
    [
      looped ? `for (var i = 0u; i < ${looped}u; i++) { ${line('state[i]', place('i'), 'f32')} }` : '',
      ...[...floats, ...counts].map((name, i) => line(name, place(looped + i), i < floats.length ? 'f32' : 'u32')),
    ].join('\n');
  return {
    resume: each((name, from, type) => `${name} = ${type}(${from});`),
    suspend: each((name, into) => `${into} = f32(${name});`),
    carried: looped + floats.length + counts.length,
  };
}

/** Roughly, the operations in some expressions, and the loop turns among them. */
function costOf(roots: Expr[], { cell = [] }: Kernel, ownIterations = 0): { work: number; iterations: number } {
  const nodes = [...nodesOf(roots)];
  const iterations = ownIterations + total(nodes.map((node) => (node.kind === 'call' ? node.iterations : 0)));
  return { iterations, work: nodes.length + iterations * (WORK_AN_ITERATION + nodesOf(cell).size) };
}

export function assemble(code: PathCode, target: Target): AssembledKernel {
  const { kernel, program, steps } = code;
  const tables = new Tables();
  const inLoop = [
    ...Object.values(kernel.inputs).flat(),
    ...expressionsOf(program.routines.flatMap(({ statements }) => statements)),
  ];
  const { work, iterations } = costOf(inLoop, kernel, kernel.iterations);
  const ends = costOf(expressionsOf([...program.start, ...program.finish]), kernel);
  const stepWork = 64 * (1 + kernel.normals) + 8 * kernel.initial.length + work;
  enforceLimit(
    iterations + ends.iterations,
    LIMITS.loopTurns,
    'model',
    'passes over a forward in one step',
    'use a coarser grid, or observe fewer bonds',
  );
  const groupSteps = groupOf(kernel.normals).steps;
  const isUnrolled = stepWork <= MOST_UNROLLED_WORK && iterations === 0;
  const stepsATurn = isUnrolled ? Math.min(groupSteps, Math.max(steps, 1)) : 1;
  const sliceSteps = stepsATurn * Math.max(1, Math.floor(SLICE_WORK / stepWork / stepsATurn));
  const isSliced = steps > sliceSteps;

  const cell = kernel.cell ? cellCode(kernel.cell, tables) : '';
  const inputs = Object.entries(kernel.inputs);
  const step = [
    new Emitter(tables, (values) => tables.row(values, undefined), true).assignments(
      inputs.flatMap(([name, exprs]) => exprs.map((_, i) => `k.${name}[${i}]`)),
      inputs.flatMap(([, exprs]) => exprs),
    ),
    'advance();',
    ...program.routines.map((routine) => routineCode(routine, steps, tables, kernel.hasExcess === true)),
  ].join('\n');
  const once = new Emitter(tables, () => unexpectedSeries(), false);
  const started = kernel.initial.flatMap((value, i) => (value === 0 ? [] : [i]));
  const start =
    once.assignments(
      started.map((i) => `state[${i}]`),
      started.map((i) => known(kernel.initial[i])),
    ) + once.statements(program.start);
  const finish = once.statements(program.finish);

  const group = isUnrolled ? 'turn' : `(stepIndex / ${groupSteps}u)`;
  const hasDraw = step.includes('spareUniform');
  const stepAt = (position: number): string => {
    const place = isUnrolled ? `${position}u` : `(stepIndex % ${groupSteps}u)`;
    const body = `{\n${takeNormals(kernel, place, target)}\n${hasDraw ? `spareUniform = uniforms[${place}];` : ''}\n${tables.placeRows(step, position)}\n}`;
    const mayBePastTheEnd = steps % stepsATurn !== 0 && position > 0;
    return `${mayBePastTheEnd ? 'if (stepIndex < run.endStep) ' : ''}${body}\nstepIndex++;`;
  };
  const turn = [
    drawNormals(kernel, group, target),
    hasDraw ? `var uniforms = sixUniforms(randomBlock(${group}, ${PURPOSE.uniforms}u));` : '',
    tables.rowLoads(stepsATurn),
    ...range(stepsATurn).map(stepAt),
  ];

  const packed = Object.entries(tables.pack(steps, stepsATurn)).map(([name, values], i) => {
    // A uniform table's length is part of the source, so it is rounded far up, and seldom changes.
    const rounded = Math.min(target.uniformBytes, 4 ** Math.ceil(Math.log2(Math.max(values.byteLength, 4096)) / 2));
    const isUniform = values.byteLength <= rounded;
    const declaration = isUniform
      ? `var<uniform> ${name}: array<vec4f, ${rounded / 16}>`
      : `var<storage, read> ${name}: array<vec4f>`;
    const binding: Binding = isUniform ? 'uniform' : 'read-only-storage';
    const bytes = isUniform ? rounded : 16 * Math.ceil(values.length / 4);
    return { values, binding, bytes, declaration: `@group(0) @binding(${4 + i}) ${declaration};` };
  });
  const sizes = {
    ...kernel.sizes,
    STATE_SIZE: kernel.initial.length,
    NORMALS: kernel.normals,
    STEPS_A_TURN: stepsATurn,
    IS_SLICED: Number(isSliced),
    FILLS_BETWEEN_KNOTS: Number(target.segment !== 1),
  };
  const { carried, ...carry } = isSliced
    ? carryCode(code, target, step.includes('excess['))
    : { resume: '', suspend: '', carried: 0 };
  const insertions: Record<string, string> = {
    declarations: [
      ...Object.entries(sizes).map(([name, size]) => `const ${name} = ${size};`),
      `struct Inputs {\n${inputs.map(([name, exprs]) => `${name}: array<f32, ${exprs.length}>,`).join('\n')}\n}`,
      ...packed.map(({ declaration }) => declaration),
      ...tables.heldDeclarations,
      cell,
    ].join('\n'),
    constants: [...tables.heldLoads, ...range(program.variables).map((i) => `var v${i} = 0.0;`)].join('\n'),
    start,
    steps: steps > 0 ? turn.join('\n') : '',
    finish,
    ...carry,
  };
  const source =
    LIBRARY +
    unroll(MODEL_SHADERS[kernel.family] + skeleton, sizes).replace(
      /^ *\/\/ insert (\w+)$/gm,
      (_, name) => insertions[name],
    );
  return { source, tables: packed, faults: tables.faults, sliceSteps, carried, stepWork, endWork: 512 + 4 * ends.work };
}

function unexpectedSeries(): never {
  throw new Error('a statement that runs once has a series');
}
