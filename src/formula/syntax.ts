// Parses users' text. Only the tree leaves this file, so the text itself never reaches a kernel.
import { type Expression, type Node, parse, type Statement } from 'acorn';
import { MontegpuError, messageOf } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { printable, quoted } from '../job/wording.js';

/** A user's text, and the field that holds it. */
export interface Source {
  text: string;
  path: string;
}

export interface Formula extends Source {
  tree: Expression;
}

export interface Script extends Source {
  statements: Statement[];
}

export function parseScript(text: string, path: string): Script {
  enforceLimit(text.length, LIMITS.formulaLength, path, 'characters');
  const source = { text, path };
  try {
    return { ...source, statements: parse(text, { ecmaVersion: 2022 }).body as Statement[] };
  } catch (error) {
    const reason = /stack/i.test(messageOf(error))
      ? `nested more than ${LIMITS.formulaDepth} deep`
      : printable(messageOf(error).replace(/ \(\d+:\d+\)$/, '')).toLowerCase();
    throw formulaError(source, { start: (error as { pos?: number }).pos ?? 0 }, reason);
  }
}

export function parseFormula(text: string, path: string): Formula {
  const script = parseScript(text, path);
  const [first, second] = script.statements;
  if (first?.type !== 'ExpressionStatement' || second) {
    throw formulaError(script, second ?? first ?? { start: 0 }, 'expected one formula, such as "0.5 * spot"');
  }
  return { text, path, tree: first.expression };
}

export function place({ text }: Source, { start }: Pick<Node, 'start'>): string {
  const lines = text.slice(0, start).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

export function excerpt({ text }: Source, { start, end }: Node): string {
  return quoted(text.slice(start, end));
}

export function formulaError(source: Source, node: Pick<Node, 'start'>, reason: string): MontegpuError {
  return new MontegpuError('INVALID_FORMULA', `${place(source, node)}: ${reason}`, { path: source.path });
}

/** Whether a formula could refer to something by this name. */
export function isName(name: string): boolean {
  try {
    const { tree } = parseFormula(name, '');
    return tree.type === 'Identifier' && tree.name === name;
  } catch {
    return false;
  }
}
