import { type Expr, faultError, isConstant, type Known, nodesOf, operandsOf, type Register } from './expression.js';
import { everyEntry } from './numbers.js';

export type Statement =
  | { kind: 'assign'; target: Register; value: Expr }
  | { kind: 'record'; column: Known; value: Expr }
  | { kind: 'if'; condition: Expr; whenTrue: Statement[]; whenFalse: Statement[] };

/** Statements that run at the end of some steps. A series in them has one entry for each of those steps. */
export interface Routine {
  steps: Int32Array;
  statements: Statement[];
}

/** All that happens along a path but the model's own step. Variables start at zero. */
export interface Program {
  variables: number;
  start: Statement[];
  routines: Routine[];
  /**
   * After the last step: a section for each product. A section reads only what earlier ones have finished with, but for
   * a total that several add to. So it may move up beside an earlier one that uses the same variables of the others.
   */
  finish: Statement[][];
}

export const assign = (target: Register, value: Expr): Statement => ({ kind: 'assign', target, value });

/** Writes one of the path's figures to a column of the output. */
export const record = (column: Known, value: Expr): Statement => ({ kind: 'record', column, value });

export function when(condition: Expr, whenTrue: Statement[], whenFalse: Statement[] = []): Statement[] {
  if (isConstant(condition) && everyEntry(condition.value, Boolean)) return whenTrue;
  if (isConstant(condition) && everyEntry(condition.value, (value) => !value)) return whenFalse;
  return [{ kind: 'if', condition, whenTrue, whenFalse }];
}

/** The expressions that statements hold, targets included. */
export function expressionsOf(statements: readonly Statement[]): Expr[] {
  return statements.flatMap((statement) =>
    statement.kind === 'if'
      ? [statement.condition, ...expressionsOf(statement.whenTrue), ...expressionsOf(statement.whenFalse)]
      : [statement.kind === 'assign' ? statement.target : statement.column, statement.value],
  );
}

/** The indexes of the variables that statements read or assign. */
export function variablesOf(statements: readonly Statement[]): number[] {
  return [
    ...new Set(
      [...nodesOf(expressionsOf(statements))].flatMap((node) => (node.kind === 'variable' ? [node.index] : [])),
    ),
  ];
}

/** The records among statements, and whether each stands under an if. */
export function recordsOf(statements: readonly Statement[], isConditional = false): { isConditional: boolean }[] {
  return statements.flatMap((each) =>
    each.kind === 'if'
      ? recordsOf([...each.whenTrue, ...each.whenFalse], true)
      : each.kind === 'record'
        ? [{ isConditional }]
        : [],
  );
}

export function statementsOf({ start, routines, finish }: Program): Statement[] {
  return [...start, ...routines.flatMap(({ statements }) => statements), ...finish.flat()];
}

/** Throws for a fault that every path would meet, so that it is reported before any is run. */
export function rejectCertainFaults(roots: Iterable<Expr>): void {
  const reached = new Set(roots);
  for (const node of reached) {
    if (node.kind === 'guard' && isConstant(node.valid)) throw faultError(node.fault);
    const isChoice = node.kind === 'operation' && node.operator === 'select';
    for (const operand of isChoice ? [node.operands[0]] : operandsOf(node)) reached.add(operand);
  }
}
