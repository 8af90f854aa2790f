import type * as z from 'zod/mini';
import { invalid } from './errors.js';
import { printable, quoted, suggestion } from './wording.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
  record: 'an object',
};

/** Checks a value against a schema; throws for the first fault, naming its path below `root`. */
export function validate<Schema extends z.ZodMiniType>(schema: Schema, value: unknown, root = ''): z.output<Schema> {
  const outcome = schema.safeParse(value, { error: describe });
  if (outcome.success) return outcome.data;
  const { path, message } = mostTelling(outcome.error.issues);
  const field = [...(root ? [root] : []), ...path.map((key) => printable(String(key).slice(0, 60)))].join('.');
  throw invalid(field || 'job', message);
}

function mostTelling(issues: readonly Issue[]): { path: PropertyKey[]; message: string } {
  // A misspelt key also makes the right one missing; the misspelling is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') return { path: [...issue.path, issue.keys[0]], message: issue.message };
  if (issue.code !== 'invalid_union') return issue;
  const [closest] = issue.errors.filter((form) => !form.some(isWrongShape)).sort((a, b) => a.length - b.length);
  if (!closest) return issue;
  const inner = mostTelling(closest);
  return { path: [...issue.path, ...inner.path], message: inner.message };
}

function isWrongShape(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((form) => form.some(isWrongShape));
  return issue.code === 'invalid_value' || (issue.code === 'invalid_type' && issue.expected !== 'int');
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case 'invalid_type': {
      const expected = TYPE_NAMES[issue.expected] ?? issue.expected;
      return input === undefined ? `is required: ${expected}` : `must be ${expected}, not ${quoted(input)}`;
    }
    case 'invalid_value':
      return unknownChoice(input, issue.values);
    case 'invalid_union':
      return unknownChoice((input as { type?: unknown }).type, (issue.options as unknown[] | undefined) ?? []);
    case 'too_small':
      return outOfBounds(input, issue.inclusive === false ? 'more than' : 'at least', issue.minimum);
    case 'too_big':
      return outOfBounds(input, issue.inclusive === false ? 'less than' : 'at most', issue.maximum);
    default:
      return `${quoted(input)} is not allowed here`;
  }
}

function unknownChoice(input: unknown, choices: readonly unknown[]): string {
  const names = choices.map(String);
  if (input === undefined) return `is required: one of ${names.join(', ')}`;
  const advice = typeof input === 'string' && !names.includes(input) ? suggestion(input, names) : undefined;
  return `${quoted(input)} is not supported; ${advice ?? `expected ${choices.map(quoted).join(' or ')}`}`;
}

function outOfBounds(input: unknown, relation: string, bound: number | bigint): string {
  if (Array.isArray(input))
    return `must have ${relation} ${bound} ${bound === 1 ? 'entry' : 'entries'}, not ${input.length}`;
  if (typeof input === 'string') return `must have ${relation} ${bound} characters, not ${input.length}`;
  return `must be ${relation} ${bound}, not ${quoted(input)}`;
}
