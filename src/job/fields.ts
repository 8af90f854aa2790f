import * as z from 'zod/mini';
import { quoted, suggestion } from './wording.js';

/** An object whose unknown keys are errors that suggest the key meant. */
export function object<Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? `unknown key; ${suggestion(issue.keys[0], Object.keys(shape))}` : undefined,
  });
}

/** One of several forms. `expected` completes "must be ...", for a value that has the shape of none. */
export function either<const Forms extends readonly z.core.SomeType[]>(
  expected: string,
  forms: Forms,
): z.ZodMiniUnion<Forms> {
  return z.union(forms, {
    error: ({ input }) =>
      input === undefined ? `is required: ${expected}` : `must be ${expected}, not ${quoted(input)}`,
  });
}

export const number = z.number();
export const positive = z.number().check(z.gt(0));
export const nonNegative = z.number().check(z.gte(0));
export const count = z.int().check(z.gte(1));
export const text = z.string();
