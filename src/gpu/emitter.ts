// Writes a program as WGSL. Every name in the output is made up here; none comes from a user.
import {
  type Expr,
  type Known,
  type Operation,
  type Operator,
  operandsOf,
  type Register,
} from '../formula/expression.js';
import type { Statement } from '../formula/program.js';
import type { Tables } from './tables.js';

const INFIX: Partial<Record<Operator, string>> = { add: '+', subtract: '-', multiply: '*', divide: '/' };
const COMPARISONS: Partial<Record<Operator, string>> = { less: '<', atMost: '<=', equal: '==' };
const RENAMED: Partial<Record<Operator, string>> = { negate: '-', exp: 'exponential', pow: 'power' };

const registerName = ({ kind, index }: Register): string => (kind === 'state' ? `state[${index}]` : `v${index}`);

const float = (value: number): string => (value < 0 ? `(${value.toExponential()}f)` : `${value.toExponential()}f`);

export class Emitter {
  private lines: string[] = [];
  private names = new Map<Expr, string>();
  private readonly knowns = new Map<Known, string>();
  private readonly guarded = new Map<Expr, boolean>();
  private readonly splines = new Map<Float64Array, number>();
  private count = 0;

  /** `series` gives the WGSL that reads the current entry of a series. */
  constructor(
    private readonly tables: Tables,
    private readonly series: (values: Float64Array) => string,
    private readonly isInLoop: boolean,
    private readonly hasExcess = false,
  ) {}

  statements(statements: readonly Statement[]): string {
    return this.scoped(() => {
      for (const statement of statements) this.statement(statement);
    });
  }

  /** Works out all the values, then stores each. */
  assignments(targets: readonly string[], values: readonly Expr[]): string {
    return this.scoped(() => {
      const checked = new Set<Expr>();
      for (const value of values) this.check(value, [], checked);
      values.forEach((value, i) => {
        this.lines.push(`${targets[i]} = ${this.value(value)};`);
      });
    });
  }

  private scoped(write: () => void): string {
    const outer = this.lines;
    this.lines = [];
    this.names = new Map();
    write();
    const code = `{\n${this.lines.join('\n')}\n}`;
    this.lines = outer;
    return code;
  }

  private statement(statement: Statement): void {
    // Registers may have changed since any earlier value was named.
    this.names = new Map();
    this.check(statement.kind === 'if' ? statement.condition : statement.value, [], new Set());
    let line: string;
    if (statement.kind === 'assign') {
      line = `${registerName(statement.target)} = ${this.value(statement.value)};`;
    } else if (statement.kind === 'record') {
      line = `record(${this.value(statement.column)}, ${this.value(statement.value)});`;
    } else {
      const condition = this.condition(statement.condition);
      line = `if (${condition}) ${this.statements(statement.whenTrue)} else ${this.statements(statement.whenFalse)}`;
    }
    this.lines.push(line);
  }

  private hasGuard(expr: Expr): boolean {
    const found =
      this.guarded.get(expr) ?? (expr.kind === 'guard' || operandsOf(expr).some((operand) => this.hasGuard(operand)));
    this.guarded.set(expr, found);
    return found;
  }

  /** Both sides of a select are computed, so a guard counts only where none of its `excuses` holds. */
  private check(expr: Expr, excuses: string[], checked: Set<Expr>): void {
    if (checked.has(expr) || !this.hasGuard(expr)) return;
    checked.add(expr);
    if (expr.kind === 'operation' && expr.operator === 'select') {
      const [choice, whenTrue, whenFalse] = expr.operands;
      this.check(choice, excuses, checked);
      const condition = this.condition(choice);
      this.check(whenTrue, [...excuses, `!${condition}`], new Set(checked));
      this.check(whenFalse, [...excuses, condition], new Set(checked));
      return;
    }
    for (const operand of operandsOf(expr)) this.check(operand, excuses, checked);
    if (expr.kind !== 'guard') return;
    const valid = [this.condition(expr.valid), ...excuses].join(' | ');
    this.lines.push(`check(${valid}, ${this.tables.faultCode(expr.fault)}u);`);
  }

  private condition(expr: Expr): string {
    if (expr.kind === 'operation') {
      const [a, b] = expr.operands;
      const comparison = COMPARISONS[expr.operator];
      if (comparison) return `(${this.value(a)} ${comparison} ${this.value(b)})`;
      if (expr.operator === 'finite') return `isFinite(${this.value(a)})`;
    }
    return `(${this.value(expr)} != 0.0)`;
  }

  private value(expr: Expr): string {
    if (expr.kind === 'literal') return float(expr.value);
    if (expr.kind === 'state' || expr.kind === 'variable') return registerName(expr);
    if (expr.kind === 'guard') return this.value(expr.value);
    let name = this.names.get(expr);
    if (name === undefined) {
      const code = this.code(expr);
      name = `e${this.count++}`;
      this.lines.push(`let ${name} = ${code};`);
      this.names.set(expr, name);
    }
    return name;
  }

  private code(expr: Expr): string {
    switch (expr.kind) {
      case 'known': {
        const { value } = expr;
        const place =
          this.knowns.get(expr) ??
          (typeof value === 'number' ? this.tables.constant(value, this.isInLoop) : this.series(value));
        this.knowns.set(expr, place);
        return place;
      }
      case 'growth':
        if (this.hasExcess && expr.exponent.kind === 'state') {
          return `fma(${this.value(expr.level)}, excess[${expr.exponent.index}], ${this.value(expr.level)})`;
        }
        return `${this.value(expr.level)} * exponential(${this.value(expr.exponent)})`;
      case 'spline': {
        const start = this.splines.get(expr.coefficients) ?? this.tables.block(expr.coefficients);
        this.splines.set(expr.coefficients, start);
        const [offset, cells] = [start, expr.cells].map((number) => this.tables.constant(number, this.isInLoop));
        return `splineAt(${this.value(expr.position)}, ${this.value(expr.first)} + ${offset}, ${cells})`;
      }
      case 'call':
        return `${expr.name}(${expr.operands.map((operand) => this.value(operand)).join(', ')})`;
      case 'operation':
        return this.operation(expr);
      default:
        return 'spareUniform';
    }
  }

  private operation(expr: Operation): string {
    const { operator, operands } = expr;
    if (operator === 'finite' || COMPARISONS[operator]) return `f32(${this.condition(expr)})`;
    if (operator === 'expm1' && this.hasExcess && operands[0].kind === 'state') return `excess[${operands[0].index}]`;
    if (operator === 'select')
      return `select(${this.value(operands[2])}, ${this.value(operands[1])}, ${this.condition(operands[0])})`;
    const values = operands.map((operand) => this.value(operand));
    return INFIX[operator]
      ? values.join(` ${INFIX[operator]} `)
      : `${RENAMED[operator] ?? operator}(${values.join(', ')})`;
  }
}
