// Reads JSON as people save it: with a byte-order mark, in UTF-16, with comments or with trailing commas.
import { printParseErrorCode, visit } from 'jsonc-parser';
import { MontegpuError } from './errors.js';
import { enforceLimit, LIMITS } from './limits.js';
import { quoted } from './wording.js';

const DEEPEST = 32;

const SYNTAX_ERRORS: Record<string, string> = {
  InvalidSymbol: 'this is not JSON; keys and text need straight double quotes, and numbers a leading digit',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected }',
  CloseBracketExpected: 'expected ]',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfString: 'this text has no closing quote on its line; write a line break as \\n',
  UnexpectedEndOfComment: 'this comment is never closed',
};

function decode(bytes: Uint8Array): string {
  // JSON starts with an ASCII character, so a zero or a byte-order mark among the first two bytes means UTF-16.
  if (bytes[0] === 0xff || (bytes[0] !== 0 && bytes[1] === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** The data in a job file's text or bytes. The engine checks its shape when it is run. */
export function parseJob(contents: string | Uint8Array, name = 'job'): unknown {
  enforceLimit(contents.length, LIMITS.jobBytes, name, 'bytes');
  const text = (typeof contents === 'string' ? contents : decode(contents)).replace(/^\ufeff+/, '');
  const refuse = (line: number, column: number, reason: string): never => {
    throw new MontegpuError('INVALID_FILE', `line ${line + 1}, column ${column + 1}: ${reason}`, { path: name });
  };
  const root: unknown[] = [];
  const open: { container: unknown[] | object; key?: string }[] = [{ container: root }];
  const add = (value: unknown): void => {
    const { container, key = '' } = open[open.length - 1];
    if (Array.isArray(container)) container.push(value);
    // Defined rather than assigned, so that "__proto__" is a key like any other.
    else Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (container: unknown[] | object, line: number, column: number): void => {
    if (open.length > DEEPEST) refuse(line, column, `nested more than ${DEEPEST} deep`);
    add(container);
    open.push({ container });
  };
  visit(
    // Text copied from a page often has no-break spaces for its indentation.
    text.replace(/^[ \t\u00a0]+/gm, (indent) => ' '.repeat(indent.length)),
    {
      onObjectBegin: (_, __, line, column) => begin({}, line, column),
      onArrayBegin: (_, __, line, column) => begin([], line, column),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(key, _, __, line, column) {
        const current = open[open.length - 1];
        if (Object.hasOwn(current.container, key)) refuse(line, column, `the key ${quoted(key)} is given twice`);
        current.key = key;
      },
      onLiteralValue: add,
      onError(code, _, __, line, column) {
        const error = printParseErrorCode(code);
        refuse(line, column, SYNTAX_ERRORS[error] ?? error.replace(/(?<!^)(?=[A-Z])/g, ' ').toLowerCase());
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}
