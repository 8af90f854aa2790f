// Turns a parsed formula into an expression. Whatever is not listed here is refused.
import type { AnyNode, BinaryExpression, CallExpression, Node } from 'acorn';
import { LIMITS } from '../job/limits.js';
import { quoted, suggestion } from '../job/wording.js';
import * as math from './arithmetic.js';
import * as checked from './checked.js';
import { type Expr, isConstant, known, OPERATIONS } from './expression.js';
import type { Numbers } from './numbers.js';
import { excerpt, type Formula, formulaError, place, type Source } from './syntax.js';

/** A function such as `bond(T)`, whose arguments the host must know. */
export interface Observation {
  arity: readonly [least: number, most: number];
  observe(operands: Numbers[], blame: checked.Blame, refuse: (reason: string) => never): Expr;
}

/** The names that a formula may use. */
export interface Scope {
  values: ReadonlyMap<string, () => Expr>;
  observations?: ReadonlyMap<string, Observation>;
  /** Why a name that other scopes have is missing from this one. */
  explain?(name: string): string | undefined;
  /** Calls by their text, for formulas that read the same values, so that what they share is worked out once. */
  calls?: Map<string, Expr>;
}

type Binary = (a: Expr, b: Expr, blame: checked.Blame) => Expr;

const folded =
  (operation: (a: Expr, b: Expr) => Expr): Binary =>
  (a, b, blame) => {
    const value = operation(a, b);
    return isConstant(value) ? checked.bounded(value, blame) : value;
  };

export const BINARY = new Map<string, Binary>([
  ['+', folded(math.add)],
  ['-', folded(math.subtract)],
  ['*', checked.multiply],
  ['/', checked.divide],
  ['**', checked.pow],
  ['<', math.less],
  ['<=', math.atMost],
  ['>', (a, b) => math.less(b, a)],
  ['>=', (a, b) => math.atMost(b, a)],
  ['==', math.equal],
  ['===', math.equal],
  ['!=', (a, b) => math.not(math.equal(a, b))],
  ['!==', (a, b) => math.not(math.equal(a, b))],
  ['&&', math.and],
  ['||', math.or],
]);

interface Builtin {
  arity: Observation['arity'];
  apply(operands: Expr[], blame: checked.Blame): Expr;
}

const FUNCTIONS = new Map<string, Builtin>([
  ['min', { arity: [1, Infinity], apply: (operands) => math.inPairs(math.min, operands) }],
  ['max', { arity: [1, Infinity], apply: (operands) => math.inPairs(math.max, operands) }],
  ['abs', { arity: [1, 1], apply: ([a]) => math.abs(a) }],
  ['exp', { arity: [1, 1], apply: ([a], blame) => checked.bounded(math.exp(a), blame) }],
  ['log', { arity: [1, 1], apply: ([a], blame) => checked.log(a, blame) }],
  ['sqrt', { arity: [1, 1], apply: ([a], blame) => checked.sqrt(a, blame) }],
  ['pow', { arity: [2, 2], apply: ([a, b], blame) => checked.pow(a, b, blame) }],
]);

const isComparison = (node: AnyNode): boolean => node.type === 'BinaryExpression' && /^[<>]=?$/.test(node.operator);

export function blameOn(source: Source, node: Node): checked.Blame {
  return (what) => ({
    path: source.path,
    // Worked out only when it is needed: finding the line means reading the text up to it.
    get reason() {
      return `${place(source, node)}: ${excerpt(source, node)} ${what}`;
    },
  });
}

export function compileFormula(formula: Formula, scope: Scope): Expr {
  return compileNode(formula, formula.tree, scope, 0);
}

export function checkDepth(source: Source, node: Node, depth: number): void {
  if (depth > LIMITS.formulaDepth) throw formulaError(source, node, `nested more than ${LIMITS.formulaDepth} deep`);
}

export function compileNode(source: Source, node: AnyNode, scope: Scope, depth: number): Expr {
  checkDepth(source, node, depth);
  const inner = (child: AnyNode): Expr => compileNode(source, child, scope, depth + 1);
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'boolean') return known(Number(node.value));
      if (typeof node.value !== 'number') break;
      if (/^0\d/.test(node.raw ?? '')) throw formulaError(source, node, 'write the number without its leading zero');
      if (!OPERATIONS.finite(node.value)) throw formulaError(source, node, `${excerpt(source, node)} is too large`);
      return known(node.value);
    case 'Identifier':
      return lookUp(source, node, node.name, scope);
    case 'UnaryExpression':
      if (node.operator === '+') return inner(node.argument);
      if (node.operator === '-') return math.negate(inner(node.argument));
      if (node.operator === '!') return math.not(inner(node.argument));
      break;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return compileBinary(source, node as BinaryExpression, inner);
    case 'ConditionalExpression':
      return math.select(inner(node.test), inner(node.consequent), inner(node.alternate));
    case 'CallExpression': {
      const text = source.text.slice(node.start, node.end);
      const call = scope.calls?.get(text) ?? compileCall(source, node, scope, inner);
      scope.calls?.set(text, call);
      return call;
    }
    case 'AssignmentExpression':
      throw formulaError(source, node, 'an assignment cannot stand inside a formula; to compare, write ==');
  }
  throw formulaError(source, node, `${excerpt(source, node)} is not allowed in a formula`);
}

function lookUp(source: Source, node: Node, name: string, scope: Scope): Expr {
  const value = scope.values.get(name);
  if (value) return value();
  const isFunction = FUNCTIONS.has(name) || scope.observations?.has(name);
  const advice = isFunction ? `call it as ${name}(...)` : scope.explain?.(name);
  const reason = `unknown name ${quoted(name)}; ${advice ?? suggestion(name, [...scope.values.keys()])}`;
  throw formulaError(source, node, reason);
}

function compileBinary(source: Source, node: BinaryExpression, inner: (child: AnyNode) => Expr): Expr {
  const operation = BINARY.get(node.operator);
  if (!operation) {
    const advice = node.operator === '^' ? '; for a power, write **' : '';
    throw formulaError(source, node, `the operator ${node.operator} is not allowed${advice}`);
  }
  if (isComparison(node) && isComparison(node.left) && node.left.start === node.start) {
    throw formulaError(source, node, 'comparisons do not chain; write a < b && b < c');
  }
  return operation(inner(node.left), inner(node.right), blameOn(source, node));
}

function compileCall(source: Source, node: CallExpression, scope: Scope, inner: (child: AnyNode) => Expr): Expr {
  const refuse = (reason: string): never => {
    throw formulaError(source, node, reason);
  };
  const name = node.callee.type === 'Identifier' ? node.callee.name : source.text.slice(node.start, node.callee.end);
  const target = FUNCTIONS.get(name) ?? scope.observations?.get(name);
  if (!target) {
    const choices = [...FUNCTIONS.keys(), ...(scope.observations?.keys() ?? [])];
    return refuse(`unknown function ${quoted(name)}; ${scope.explain?.(name) ?? suggestion(name, choices)}`);
  }
  const [least, most] = target.arity;
  if (node.arguments.length < least || node.arguments.length > most) {
    const wanted = least === most ? `${least}` : `${least} or ${most === Infinity ? 'more' : most}`;
    refuse(`${name} takes ${wanted} ${most === 1 ? 'argument' : 'arguments'}, not ${node.arguments.length}`);
  }
  const operands = node.arguments.map(inner);
  if ('apply' in target) return target.apply(operands, blameOn(source, node));
  const values = operands.map((operand) =>
    isConstant(operand) ? operand.value : refuse(`the arguments of ${name} may depend on t, but not on the path`),
  );
  return target.observe(values, blameOn(source, node), refuse);
}
