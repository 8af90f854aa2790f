// Runs payoff programs in f64, as a tree of closures.
import {
  type Call,
  type Expr,
  faultError,
  nodesOf,
  OPERATIONS,
  type Operation,
  operandsOf,
} from '../src/formula/expression.js';
import type { Statement } from '../src/formula/program.js';
import { splineValue } from '../src/formula/spline.js';

/** What a program reads and writes. */
export interface Frame {
  state: Float64Array;
  variables: Float64Array;
  /** Which entry of a series applies. */
  occurrence: number;
  /** Changes whenever anything else here does, so that a shared value is known to be stale. */
  version: number;
  call(name: Call['name'], operands: number[]): number;
  uniform(): number;
  record(column: number, value: number): void;
}

export type Value = () => number;

export class Evaluator {
  private readonly closures = new Map<Expr, Value>();
  private readonly shared = new Set<Expr>();

  /** `roots` are all the expressions that will be asked for. */
  constructor(
    private readonly frame: Frame,
    roots: Iterable<Expr>,
  ) {
    const used = new Set<Expr>();
    for (const node of nodesOf(roots)) {
      for (const operand of operandsOf(node)) (used.has(operand) ? this.shared : used).add(operand);
    }
  }

  value(expr: Expr): Value {
    let closure = this.closures.get(expr);
    if (!closure) {
      closure = this.build(expr);
      if (this.shared.has(expr) && operandsOf(expr).length > 0) closure = this.remembering(closure);
      this.closures.set(expr, closure);
    }
    return closure;
  }

  block(statements: readonly Statement[]): () => void {
    const actions = statements.map((statement) => this.statement(statement));
    return () => {
      for (let i = 0; i < actions.length; i++) actions[i]();
    };
  }

  private statement(statement: Statement): () => void {
    const { frame } = this;
    if (statement.kind === 'if') {
      const [condition, whenTrue, whenFalse] = [
        this.value(statement.condition),
        this.block(statement.whenTrue),
        this.block(statement.whenFalse),
      ];
      return () => (condition() ? whenTrue() : whenFalse());
    }
    const value = this.value(statement.value);
    if (statement.kind === 'record') {
      const column = this.value(statement.column);
      return () => frame.record(column(), value());
    }
    const { kind, index } = statement.target;
    const registers = kind === 'state' ? frame.state : frame.variables;
    return () => {
      registers[index] = value();
      frame.version++;
    };
  }

  private remembering(compute: Value): Value {
    let [version, value] = [-1, 0];
    return () => {
      if (version !== this.frame.version) {
        value = compute();
        version = this.frame.version;
      }
      return value;
    };
  }

  private build(expr: Expr): Value {
    const { frame } = this;
    const operands = operandsOf(expr).map((operand) => this.value(operand));
    const [a, b] = operands;
    switch (expr.kind) {
      case 'known':
      case 'literal': {
        const { value } = expr;
        return typeof value === 'number' ? () => value : () => value[frame.occurrence];
      }
      case 'state':
      case 'variable': {
        const [registers, index] = [expr.kind === 'state' ? frame.state : frame.variables, expr.index];
        return () => registers[index];
      }
      case 'growth':
        return () => a() * Math.exp(b());
      case 'guard':
        return () => {
          if (a()) return b();
          throw faultError(expr.fault);
        };
      case 'spline':
        return () => splineValue(expr.coefficients, b(), expr.cells, a());
      case 'call':
        return () =>
          frame.call(
            expr.name,
            operands.map((operand) => operand()),
          );
      case 'draw':
        return () => frame.uniform();
      case 'operation':
        return operation(expr, operands);
    }
  }
}

function operation({ operator }: Operation, [a, b, c]: Value[]): Value {
  // Only the chosen side of a select runs, so only its faults count. The commonest operators are spelt out for speed.
  if (operator === 'select') return () => (a() ? b() : c());
  if (operator === 'add') return () => a() + b();
  if (operator === 'subtract') return () => a() - b();
  if (operator === 'multiply') return () => a() * b();
  if (operator === 'expm1') return () => Math.expm1(a());
  const apply: (a: number, b: number) => number = OPERATIONS[operator];
  return b ? () => apply(a(), b()) : () => apply(a(), 0);
}
