// Builds expressions. Whatever does not depend on the path is worked out here, in f64.
import {
  type Expr,
  type Fault,
  isConstant,
  type Known,
  known,
  literal,
  ONE,
  OPERATIONS,
  type Operator,
  ZERO,
} from './expression.js';
import { combine, everyEntry, mapNumbers, type Numbers } from './numbers.js';

function apply(operator: Operator, ...operands: Expr[]): Expr {
  if (!operands.every(isConstant)) return { kind: 'operation', operator, operands };
  const value = combine(
    OPERATIONS[operator],
    operands.map((operand) => operand.value),
  );
  return typeof value === 'number' && operands.every(({ kind }) => kind === 'literal') ? literal(value) : known(value);
}

const isLiteral = (expr: Expr, value: number): boolean => expr.kind === 'literal' && expr.value === value;

export function isPositive(expr: Expr): boolean {
  return expr.kind === 'growth' || (isConstant(expr) && everyEntry(expr.value, (value) => value > 0));
}

/** level · e^exponent. */
export function growth(level: Numbers, exponent: Expr): Expr {
  return isConstant(exponent)
    ? multiply(known(level), exp(exponent))
    : { kind: 'growth', level: known(level), exponent };
}

function asGrowth(expr: Expr): { level: Numbers; exponent: Expr } | undefined {
  if (expr.kind === 'growth') return { level: expr.level.value, exponent: expr.exponent };
  return isConstant(expr) && isPositive(expr) ? { level: expr.value, exponent: ZERO } : undefined;
}

function scaleGrowths(operator: 'multiply' | 'divide', a: Expr, b: Expr): Expr {
  const [left, right] = a.kind === 'growth' || b.kind === 'growth' ? [asGrowth(a), asGrowth(b)] : [];
  if (!left || !right) return apply(operator, a, b);
  const exponent = (operator === 'multiply' ? add : plainDifference)(left.exponent, right.exponent);
  return growth(combine(OPERATIONS[operator], [left.level, right.level]), exponent);
}

export function add(a: Expr, b: Expr): Expr {
  if (isLiteral(a, 0)) return b;
  return isLiteral(b, 0) ? a : apply('add', a, b);
}

function plainDifference(a: Expr, b: Expr): Expr {
  if (isLiteral(b, 0)) return a;
  return isLiteral(a, 0) ? negate(b) : apply('subtract', a, b);
}

/** a − b. Where both have a known centre, the centres cancel in f64 and f32 sees the small remainders only. */
export function subtract(a: Expr, b: Expr): Expr {
  const [left, right] = isLiteral(b, 0) || isLiteral(a, 0) ? [] : [split(a), split(b)];
  if (!left || !right) return plainDifference(a, b);
  return add(plainDifference(left.centre, right.centre), plainDifference(left.deviation, right.deviation));
}

export function multiply(a: Expr, b: Expr): Expr {
  if (isLiteral(a, 0) || isLiteral(b, 0)) return ZERO;
  if (isLiteral(a, 1)) return b;
  return isLiteral(b, 1) ? a : scaleGrowths('multiply', a, b);
}

export function divide(a: Expr, b: Expr): Expr {
  if (isLiteral(a, 0) || isLiteral(b, 1)) return a;
  // A reciprocal keeps the centre; without one, true division keeps count / n exact.
  if (isConstant(b) && !isConstant(a) && split(a)) return multiply(a, apply('divide', ONE, b));
  return scaleGrowths('divide', a, b);
}

export function log(a: Expr): Expr {
  return a.kind === 'growth' ? add(apply('log', a.level), a.exponent) : apply('log', a);
}

export function pow(base: Expr, power: Expr): Expr {
  if (isConstant(base) || !isConstant(power)) return apply('pow', base, power);
  if (base.kind === 'growth') {
    return growth(combine(OPERATIONS.pow, [base.level.value, power.value]), multiply(power, base.exponent));
  }
  if (power.value === 0.5) return apply('sqrt', base);
  if (power.value === 1) return base;
  if (power.value === 2 || power.value === 3 || power.value === 4) {
    return multiply(pow(base, literal(power.value - 1)), base);
  }
  return apply('pow', base, power);
}

export function select(condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
  if (isConstant(condition) && everyEntry(condition.value, Boolean)) return whenTrue;
  if (isConstant(condition) && everyEntry(condition.value, (value) => !value)) return whenFalse;
  return apply('select', condition, whenTrue, whenFalse);
}

/** The value, with a fault wherever `valid` fails. */
export function guard(valid: Expr, value: Expr, fault: Fault): Expr {
  if (isConstant(valid) && everyEntry(valid.value, Boolean)) return value;
  return { kind: 'guard', valid, value: withoutOverflow(value), fault };
}

// A guard that fails still sends its operands to the kernel, whose tables hold finite numbers only.
function withoutOverflow(value: Expr): Expr {
  const tame = (numbers: Numbers): Known => known(mapNumbers(numbers, (x) => (OPERATIONS.finite(x) ? x : 1)));
  if (value.kind === 'growth') return { ...value, level: tame(value.level.value) };
  return isConstant(value) ? tame(value.value) : value;
}

export const negate = (a: Expr): Expr => (isLiteral(a, 0) ? a : apply('negate', a));
export const sqrt = (a: Expr): Expr => (a.kind === 'growth' ? pow(a, literal(0.5)) : apply('sqrt', a));
export const abs = (a: Expr): Expr => (a.kind === 'growth' ? a : apply('abs', a));
export const exp = (a: Expr): Expr => apply('exp', a);
export const floor = (a: Expr): Expr => apply('floor', a);
export const min = (a: Expr, b: Expr): Expr => apply('min', a, b);
export const max = (a: Expr, b: Expr): Expr => apply('max', a, b);
export const less = (a: Expr, b: Expr): Expr => apply('less', a, b);
export const atMost = (a: Expr, b: Expr): Expr => apply('atMost', a, b);
export const equal = (a: Expr, b: Expr): Expr => apply('equal', a, b);
export const finite = (a: Expr): Expr => apply('finite', a);
export const not = (a: Expr): Expr => equal(a, ZERO);
export const and = (a: Expr, b: Expr): Expr => select(a, b, a);
export const or = (a: Expr, b: Expr): Expr => select(a, a, b);
export const square = (a: Expr): Expr => multiply(a, a);
export const positivePart = (a: Expr): Expr => max(a, ZERO);
export const scale = (factor: Numbers, a: Expr): Expr => multiply(known(factor), a);

/** Combines one or more terms as a balanced tree, which keeps both rounding and depth small. */
export function inPairs(operation: (a: Expr, b: Expr) => Expr, terms: readonly Expr[]): Expr {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return operation(inPairs(operation, terms.slice(0, half)), inPairs(operation, terms.slice(half)));
}

export const sum = (terms: readonly Expr[]): Expr => (terms.length ? inPairs(add, terms) : ZERO);

/** A product with all its constant factors multiplied together, so that the kernel loads one number for them. */
export function withOneFactor(product: Expr): Expr {
  const factorsOf = (expr: Expr): Expr[] =>
    expr.kind === 'operation' && expr.operator === 'multiply' ? expr.operands.flatMap(factorsOf) : [expr];
  const factors = factorsOf(product);
  const [constants, others] = [true, false].map((wanted) => factors.filter((factor) => isConstant(factor) === wanted));
  return multiply(constants.reduce(multiply, ONE), others.reduce(multiply, ONE));
}

export interface Centred {
  centre: Expr;
  deviation: Expr;
}

/** An expression as a constant plus a deviation from it; the constant is zero where none is apparent. */
export function centred(expr: Expr): Centred {
  return split(expr) ?? { centre: ZERO, deviation: expr };
}

function split(expr: Expr): Centred | undefined {
  if (isConstant(expr)) return { centre: expr, deviation: ZERO };
  if (expr.kind === 'growth') {
    return { centre: expr.level, deviation: multiply(expr.level, apply('expm1', expr.exponent)) };
  }
  if (expr.kind !== 'operation') return undefined;
  const [a, b] = expr.operands;
  if (expr.operator === 'add') {
    const [left, right] = [split(a), split(b)];
    if (isConstant(a) && !right) return { centre: a, deviation: b };
    return left && right && { centre: add(left.centre, right.centre), deviation: add(left.deviation, right.deviation) };
  }
  if (expr.operator !== 'multiply' || !(isConstant(a) || isConstant(b))) return undefined;
  const [factor, inner] = isConstant(a) ? [a, split(b)] : [b, split(a)];
  return inner && { centre: multiply(factor, inner.centre), deviation: scaleDeviation(factor, inner.deviation) };
}

// Two constant factors in a row become one.
function scaleDeviation(factor: Expr, deviation: Expr): Expr {
  if (deviation.kind === 'operation' && deviation.operator === 'multiply' && isConstant(deviation.operands[0])) {
    return multiply(multiply(factor, deviation.operands[0]), deviation.operands[1]);
  }
  return multiply(factor, deviation);
}
