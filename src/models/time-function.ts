import { compileFormula } from '../formula/compile.js';
import { type Expr, faultError, known, nodesOf, OPERATIONS, type Register } from '../formula/expression.js';
import { countUpTo } from '../formula/numbers.js';
import { parseFormula } from '../formula/syntax.js';
import { invalid, MontegpuError } from '../job/errors.js';
import type { TimeFunctionSpec } from '../job/model-schema.js';
import type { Time } from '../job/time-schema.js';
import { rounded } from '../job/wording.js';
import type { Clock } from '../market/clock.js';
import type { ModelClock } from './model.js';

/** A parameter that is constant piece by piece. A formula is cut into pieces fine enough to stand for it. */
export interface TimeFunction {
  /** Each value holds up to and including the end of its piece. */
  at(time: number): number;
  /** The ends of pieces strictly between two times. */
  edges(from: number, to: number): number[];
  isFormula: boolean;
  /** The value, where it never changes. */
  constant?: number;
}

const WIDEST_PIECE = 1 / 256;
const NARROWEST_PIECE = 1e-9;

export function constantFunction(value: number): TimeFunction {
  return { at: () => value, edges: () => [], isFormula: false, constant: value };
}

/** The times of a list of [time, value] pairs, which must ascend. */
export function ascendingTimes(times: readonly Time[], clock: Clock, pathOf: (index: number) => string): number[] {
  const years = times.map((time, i) => clock.pillar(time, pathOf(i)));
  const late = years.findIndex((time, i) => i > 0 && time <= years[i - 1]);
  if (late > 0) throw invalid(pathOf(late), `must come after the time before it, ${rounded(years[late - 1])}`);
  return years;
}

/** The same for distances from today, which do not shrink as time passes. */
export function ascendingTenors(
  tenors: readonly Time[],
  clock: ModelClock,
  pathOf: (index: number) => string,
): number[] {
  return ascendingTimes(tenors, clock, pathOf).map((tenor) => (tenor === 0 ? 0 : tenor + (clock.elapsed ?? 0)));
}

export function timeFunction(
  spec: TimeFunctionSpec | undefined,
  path: string,
  clock: ModelClock,
  least = -Infinity,
): TimeFunction {
  if (spec === undefined || typeof spec === 'number') return constantFunction(spec ?? 0);
  if (typeof spec === 'string') return formulaFunction(spec, path, least, clock.elapsed);
  const ends = ascendingTimes(
    spec.map(([time]) => time),
    clock,
    (i) => `${path}.${i}.0`,
  ).slice(0, -1);
  if (ends.length === 0) return constantFunction(spec[0][1]);
  return {
    ...piecewise(
      ends,
      spec.map(([, value]) => value),
    ),
    isFormula: false,
  };
}

function piecewise(ends: number[], values: number[]): Pick<TimeFunction, 'at' | 'edges'> {
  return {
    at: (time) => values[countUpTo(ends, time - 1e-12)],
    edges: (from, to) => ends.slice(countUpTo(ends, from + 1e-12), countUpTo(ends, to - 1e-12)),
  };
}

function formulaFunction(
  text: string,
  path: string,
  least: number,
  elapsed = 0,
  constants: Record<string, number> = {},
): TimeFunction {
  const t: Register = { kind: 'variable', index: 0 };
  const others = Object.entries(constants).map(([name, value]) => [name, (): Expr => known(value)] as const);
  const expr = compileFormula(parseFormula(text, path), { values: new Map([['t', () => t], ...others]) });
  const valueAt = (time: number): number => {
    const value = evaluate(expr, time + elapsed, new Map());
    if (value >= least) return value;
    throw invalid(path, `must be at least ${least}, but is ${rounded(value)} at t = ${rounded(time)}`);
  };
  if (!nodesOf([expr]).has(t)) return constantFunction(valueAt(0));

  const [ends, values]: number[][] = [[], []];
  // A piece is halved while its ends and middle are far from a line, which closes in on any jump.
  const cut = (from: number, to: number, budget: { halvings: number }): void => {
    const inset = 1e-6 * (to - from);
    const [left, middle, right] = [from + inset, (from + to) / 2, to - inset].map(valueAt);
    const isBent = Math.abs(left + right - 2 * middle) > 1e-3 * (Math.abs(left) + Math.abs(right)) + 1e-9;
    if (isBent && to - from > NARROWEST_PIECE && budget.halvings-- > 0) {
      cut(from, (from + to) / 2, budget);
      cut((from + to) / 2, to, budget);
    } else {
      ends.push(to);
      values.push((left + 4 * middle + right) / 6);
    }
  };
  const cover = (time: number): void => {
    for (let from = ends.at(-1) ?? 0; from === 0 || from < time - 1e-12; from = ends[ends.length - 1]) {
      // Pieces are finer near today, for short-dated options. Widths are powers of two, so whole years are edges.
      const width = Math.min(WIDEST_PIECE, 2 ** Math.floor(Math.log2(Math.max(from / 8, 1e-4))));
      cut(from, from + width, { halvings: 48 });
    }
  };
  const pieces = piecewise(ends, values);
  return {
    at(time) {
      cover(time);
      return pieces.at(time);
    },
    edges(from, to) {
      cover(to);
      return pieces.edges(from, to);
    },
    isFormula: true,
  };
}

/** Where a formula jumps in t, judged with its other names held at the given values. */
export function jumpsIn(text: string, constants: Record<string, number>, horizon: number): number[] {
  try {
    const f = formulaFunction(text, '', -Infinity, 0, constants);
    const isJump = (edge: number, i: number, edges: number[]): boolean => {
      const [before, after] = [f.at(edge), f.at(edges[i + 1] ?? edge)];
      return edge > 0.01 && Math.abs(after - before) > 0.02 * Math.max(Math.abs(before), Math.abs(after));
    };
    return f
      .edges(0, horizon)
      .filter(isJump)
      .filter((edge, i, jumps) => !(edge - jumps[i - 1] < 0.005));
  } catch (error) {
    // The formula may hold only for other values; its real faults are found where it is really used.
    if (error instanceof MontegpuError) return [];
    throw error;
  }
}

function evaluate(expr: Expr, time: number, done: Map<Expr, number>): number {
  const value = (inner: Expr): number => done.get(inner) ?? evaluate(inner, time, done);
  if (expr.kind === 'known' || expr.kind === 'literal') return expr.value as number;
  if (expr.kind === 'guard') {
    if (value(expr.valid)) return value(expr.value);
    throw faultError({ path: expr.fault.path, reason: `${expr.fault.reason} at t = ${rounded(time)}` });
  }
  if (expr.kind !== 'operation') return time;
  const [a, b = a, c = a] = expr.operands;
  const result = expr.operator === 'select' ? value(value(a) ? b : c) : OPERATIONS[expr.operator](value(a), value(b));
  done.set(expr, result);
  return result;
}

/** The stretches of [from, to] over which all the functions are constant. */
export function piecesOf(functions: readonly TimeFunction[], from: number, to: number): [number, number][] {
  const inner = functions.flatMap((each) => each.edges(from, to));
  if (inner.length === 0) return [[from, to]];
  const edges = [from, ...new Set(inner.sort((a, b) => a - b)), to];
  return edges.slice(1).map((end, i) => [edges[i], end]);
}

/** ∫ f(t)^power dt. */
export function integral(f: TimeFunction, from: number, to: number, power = 1): number {
  if (f.constant !== undefined) return f.constant ** power * (to - from);
  return piecesOf([f], from, to).reduce((sum, [a, b]) => sum + f.at((a + b) / 2) ** power * (b - a), 0);
}

/** t ↦ ∫₀^t f^power, which is quick when asked in ascending order. */
export function runningIntegral(f: TimeFunction, power = 1): (time: number) => number {
  let [reached, sum] = [0, 0];
  return (time) => {
    if (time < reached || f.constant !== undefined) [reached, sum] = [0, 0];
    sum += integral(f, reached, time, power);
    reached = time;
    return sum;
  };
}

/** Where the user's listed values change. */
export function listedEdges(functions: readonly TimeFunction[], horizon: number): number[] {
  return functions.flatMap((each) => (each.isFormula ? [] : each.edges(0, horizon)));
}
