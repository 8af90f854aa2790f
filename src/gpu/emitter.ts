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
import type { Width } from './width.js';

const INFIX: Partial<Record<Operator, string>> = { add: '+', subtract: '-', multiply: '*', divide: '/' };
const COMPARISONS: Partial<Record<Operator, string>> = { less: '<', atMost: '<=', equal: '==' };
const RENAMED: Partial<Record<Operator, string>> = { negate: '-', exp: 'exponential', pow: 'power' };

const registerName = ({ kind, index }: Register): string => (kind === 'state' ? `state[${index}]` : `v${index}`);

const float = (value: number): string => `Real(${value.toExponential()}f)`;

export interface Context {
  tables: Tables;
  width: Width;
  /** WGSL that reads a number, and that reads the current entry of a series. */
  constant(value: number): string;
  series(values: Float64Array): string;
  /** WGSL for a fault's number, where it must not be part of the source. */
  faultNumber?(value: number): string;
  hasExcess?: boolean;
}

export class Emitter {
  private lines: string[] = [];
  private names = new Map<Expr, string>();
  private readonly knowns = new Map<Known, string>();
  private readonly guarded = new Map<Expr, boolean>();
  private count = 0;

  /** Where several paths share an invocation, an if becomes this: the paths on which its statements take effect. */
  private mask: string | undefined;

  constructor(private readonly context: Context) {}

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
    const { mask } = this;
    this.check(statement.kind === 'if' ? statement.condition : statement.value, mask ? [`!${mask}`] : [], new Set());
    if (statement.kind === 'if') {
      this.branch(this.condition(statement.condition), statement.whenTrue, statement.whenFalse);
      return;
    }
    const target =
      statement.kind === 'assign'
        ? registerName(statement.target)
        : `columns[placeOf(ofAll(${this.value(statement.column)}))]`;
    const value = this.value(statement.value);
    this.lines.push(`${target} = ${mask ? `select(${target}, ${value}, ${mask})` : value};`);
  }

  private branch(condition: string, whenTrue: Statement[], whenFalse: Statement[]): void {
    if (this.context.width === 1) {
      this.lines.push(`if (${condition}) ${this.statements(whenTrue)} else ${this.statements(whenFalse)}`);
      return;
    }
    const outer = this.mask;
    const masks = ['', '!'].map((not) => this.named(`${not}${condition}${outer ? ` & ${outer}` : ''}`));
    [whenTrue, whenFalse].forEach((statements, side) => {
      this.mask = masks[side];
      this.lines.push(this.statements(statements));
    });
    this.mask = outer;
  }

  private named(code: string): string {
    const name = `e${this.count++}`;
    this.lines.push(`let ${name} = ${code};`);
    return name;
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
    const code = this.context.tables.faultCode(expr.fault);
    this.lines.push(`check(${valid}, u32(${this.context.faultNumber?.(code) ?? code}));`);
  }

  private condition(expr: Expr): string {
    if (expr.kind === 'operation') {
      const [a, b] = expr.operands;
      const comparison = COMPARISONS[expr.operator];
      if (comparison) return `(${this.value(a)} ${comparison} ${this.value(b)})`;
      if (expr.operator === 'finite') return `isFinite(${this.value(a)})`;
    }
    return `(${this.value(expr)} != ZERO)`;
  }

  private value(expr: Expr): string {
    if (expr.kind === 'literal') return float(expr.value);
    if (expr.kind === 'state' || expr.kind === 'variable') return registerName(expr);
    if (expr.kind === 'guard') return this.value(expr.value);
    const name = this.names.get(expr) ?? this.named(this.code(expr));
    this.names.set(expr, name);
    return name;
  }

  private code(expr: Expr): string {
    switch (expr.kind) {
      case 'known': {
        const { value } = expr;
        const place =
          this.knowns.get(expr) ??
          (typeof value === 'number' ? this.context.constant(value) : this.context.series(value));
        this.knowns.set(expr, place);
        return `Real(${place})`;
      }
      case 'growth':
        if (this.context.hasExcess && expr.exponent.kind === 'state') {
          return `fma(${this.value(expr.level)}, excess[${expr.exponent.index}], ${this.value(expr.level)})`;
        }
        return `${this.value(expr.level)} * exponential(${this.value(expr.exponent)})`;
      case 'spline': {
        const start = this.context.tables.block(expr.coefficients);
        const [offset, cells] = [start, expr.cells].map(this.context.constant);
        return `splineAt(${this.value(expr.position)}, ${this.value(expr.first)} + ${offset}, Real(${cells}))`;
      }
      case 'call':
        return `${expr.name}(${expr.operands.map((operand) => `ofAll(${this.value(operand)})`).join(', ')})`;
      case 'operation':
        return this.operation(expr);
      default:
        return 'spareUniform';
    }
  }

  private operation(expr: Operation): string {
    const { operator, operands } = expr;
    if (operator === 'finite' || COMPARISONS[operator]) return `Real(${this.condition(expr)})`;
    if (operator === 'expm1' && this.context.hasExcess && operands[0].kind === 'state')
      return `excess[${operands[0].index}]`;
    if (operator === 'select')
      return `select(${this.value(operands[2])}, ${this.value(operands[1])}, ${this.condition(operands[0])})`;
    const values = operands.map((operand) => this.value(operand));
    return INFIX[operator]
      ? values.join(` ${INFIX[operator]} `)
      : `${RENAMED[operator] ?? operator}(${values.join(', ')})`;
  }
}
