import { MontegpuError } from '../job/errors.js';
import type { Numbers } from './numbers.js';

/** Past this size a figure counts as overflowed on both back ends: f32 ends at 3.4e38. */
export const LARGEST = 1e37;

/** What each operator means. Truth is 1 or 0. */
export const OPERATIONS = {
  add: (a: number, b: number) => a + b,
  subtract: (a: number, b: number) => a - b,
  multiply: (a: number, b: number) => a * b,
  divide: (a: number, b: number) => a / b,
  negate: (a: number) => -a,
  min: (a: number, b: number) => Math.min(a, b),
  max: (a: number, b: number) => Math.max(a, b),
  abs: Math.abs,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  sqrt: Math.sqrt,
  floor: Math.floor,
  pow: (a: number, b: number) => a ** b,
  less: (a: number, b: number) => Number(a < b),
  atMost: (a: number, b: number) => Number(a <= b),
  equal: (a: number, b: number) => Number(a === b),
  finite: (a: number) => Number(Math.abs(a) < LARGEST),
  select: (condition: number, a: number, b: number) => (condition ? a : b),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operator = keyof typeof OPERATIONS;

/** Worked out by the host in f64. It reaches a kernel through a table, so changing it compiles nothing. */
export interface Known {
  kind: 'known';
  value: Numbers;
}

/** A number that is part of a program's shape, written into the kernel. */
export interface Literal {
  kind: 'literal';
  value: number;
}

/** A figure that a payoff keeps along its path, or an entry of the model's state. */
export interface Register {
  kind: 'variable' | 'state';
  index: number;
}

export interface Operation {
  kind: 'operation';
  operator: Operator;
  operands: readonly Expr[];
}

/** level · e^exponent, with a positive level: kept whole so that logarithms and differences stay exact in f32. */
export interface Growth {
  kind: 'growth';
  level: Known;
  exponent: Expr;
}

/** What to tell the user when a path leaves a function's domain or overflows. */
export interface Fault {
  path: string;
  reason: string;
}

/** Its value, provided that `valid` holds; otherwise the run fails. */
export interface Guard {
  kind: 'guard';
  valid: Expr;
  value: Expr;
  fault: Fault;
}

/** A piecewise cubic over `cells` unit cells, flat outside: four coefficients a cell, from cell `first` on. */
export interface Spline {
  kind: 'spline';
  position: Expr;
  first: Known;
  cells: number;
  coefficients: Float64Array;
}

/** A function of the state that the model's own kernel provides. */
export interface Call {
  kind: 'call';
  name: 'forwardSum' | 'shockSum';
  operands: readonly Known[];
  /** The most loop iterations that it takes. */
  iterations: number;
}

/** The current step's spare uniform draw, in (0, 1). */
export interface Draw {
  kind: 'draw';
}

export type Expr = Known | Literal | Register | Operation | Growth | Guard | Spline | Call | Draw;

export const known = (value: Numbers): Known => ({ kind: 'known', value });
export const literal = (value: number): Literal => ({ kind: 'literal', value });
export const state = (index: number): Register => ({ kind: 'state', index });
export const ZERO = literal(0);
export const ONE = literal(1);
export const HALF = literal(0.5);
export const DRAW: Draw = { kind: 'draw' };

export function isConstant(expr: Expr): expr is Known | Literal {
  return expr.kind === 'known' || expr.kind === 'literal';
}

export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'operation':
    case 'call':
      return expr.operands;
    case 'growth':
      return [expr.level, expr.exponent];
    case 'guard':
      return [expr.valid, expr.value];
    case 'spline':
      return [expr.position, expr.first];
    default:
      return [];
  }
}

/** Every distinct node at or below the roots. */
export function nodesOf(roots: Iterable<Expr>): Set<Expr> {
  const nodes = new Set(roots);
  for (const node of nodes) for (const operand of operandsOf(node)) nodes.add(operand);
  return nodes;
}

export function faultError({ path, reason }: Fault): MontegpuError {
  return new MontegpuError('PATH_FAULT', reason, { path });
}
