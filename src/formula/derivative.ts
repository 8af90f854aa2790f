import { add, divide, exp, less, log, multiply, negate, pow, select, subtract } from './arithmetic.js';
import { type Call, type Expr, HALF, ONE, type Operation, type Register, ZERO } from './expression.js';
import { splineSlope } from './spline.js';

/** The change in an expression, to first order, given the change in each piece of state that it reads. */
export function derivative(root: Expr, changeOf: (leaf: Register | Call) => Expr): Expr {
  const done = new Map<Expr, Expr>();
  const d = (expr: Expr): Expr => {
    const change = done.get(expr) ?? differentiate(expr);
    done.set(expr, change);
    return change;
  };
  const choose = (condition: Expr, a: Expr, b: Expr): Expr => (a === b ? a : select(condition, a, b));

  function differentiate(expr: Expr): Expr {
    switch (expr.kind) {
      case 'state':
      case 'call':
        return changeOf(expr);
      case 'growth':
        return multiply(expr, d(expr.exponent));
      case 'guard':
        return d(expr.value);
      case 'spline':
        return multiply(splineSlope(expr), d(expr.position));
      case 'operation':
        return ofOperation(expr);
      default:
        return ZERO;
    }
  }

  function ofOperation(expr: Operation): Expr {
    const [a, b, c] = expr.operands;
    switch (expr.operator) {
      case 'add':
        return add(d(a), d(b));
      case 'subtract':
        return subtract(d(a), d(b));
      case 'negate':
        return negate(d(a));
      case 'multiply':
        return add(multiply(d(a), b), multiply(a, d(b)));
      case 'divide':
        return divide(subtract(d(a), multiply(expr, d(b))), b);
      case 'min':
        return choose(less(a, b), d(a), d(b));
      case 'max':
        return choose(less(b, a), d(a), d(b));
      case 'abs':
        return choose(less(a, ZERO), negate(d(a)), d(a));
      case 'exp':
      case 'expm1':
        return multiply(exp(a), d(a));
      case 'log':
        return divide(d(a), a);
      case 'sqrt':
        return choose(less(ZERO, a), divide(multiply(HALF, d(a)), expr), ZERO);
      case 'pow': {
        const change = add(
          multiply(multiply(b, pow(a, subtract(b, ONE))), d(a)),
          multiply(multiply(expr, d(b)), log(a)),
        );
        return choose(a, change, ZERO);
      }
      case 'select':
        return choose(a, d(b), d(c));
      default:
        return ZERO;
    }
  }

  return d(root);
}
