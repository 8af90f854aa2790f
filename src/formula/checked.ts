// Arithmetic for users' formulas. WGSL has no dependable NaN, so each way to make one is guarded.
import * as math from './arithmetic.js';
import { type Expr, type Fault, isConstant, ONE, ZERO } from './expression.js';
import { everyEntry } from './numbers.js';

/** Completes a sentence about the piece of a formula that is at fault. */
export type Blame = (what: string) => Fault;

export function bounded(value: Expr, blame: Blame): Expr {
  return math.guard(math.finite(value.kind === 'growth' ? value.level : value), value, blame('overflows'));
}

const isModest = (factor: Expr): boolean => isConstant(factor) && everyEntry(factor.value, (x) => Math.abs(x) <= 1e6);

export function multiply(a: Expr, b: Expr, blame: Blame): Expr {
  const product = math.multiply(a, b);
  return product.kind === 'operation' && (isModest(a) || isModest(b)) ? product : bounded(product, blame);
}

export function divide(a: Expr, b: Expr, blame: Blame): Expr {
  const divisor = math.isPositive(b) ? b : math.guard(math.less(ZERO, math.abs(b)), b, blame('divides by zero'));
  const quotient = math.divide(a, divisor);
  const shrinks = isConstant(divisor) && isModest(math.divide(ONE, divisor));
  return quotient.kind === 'operation' && shrinks ? quotient : bounded(quotient, blame);
}

export function log(a: Expr, blame: Blame): Expr {
  if (math.isPositive(a)) return math.log(a);
  return math.guard(math.less(ZERO, a), math.log(a), blame('takes the logarithm of a number that is not positive'));
}

export function sqrt(a: Expr, blame: Blame): Expr {
  if (math.isPositive(a)) return math.sqrt(a);
  return math.guard(math.atMost(ZERO, a), math.sqrt(a), blame('takes the square root of a negative number'));
}

export function pow(base: Expr, power: Expr, blame: Blame): Expr {
  if (math.isPositive(base)) return bounded(math.pow(base, power), blame);
  const isReal = math.or(math.equal(math.floor(power), power), math.atMost(ZERO, base));
  const isDefined = math.or(math.atMost(ZERO, power), math.less(ZERO, math.abs(base)));
  const real = math.guard(isReal, math.pow(base, power), blame('raises a negative number to a fractional power'));
  return bounded(math.guard(isDefined, real, blame('raises zero to a negative power')), blame);
}
