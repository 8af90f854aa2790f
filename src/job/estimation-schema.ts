import * as z from 'zod/mini';
import { readingFields } from './curve-schema.js';
import { count, object, text } from './fields.js';
import { timeSchema } from './time-schema.js';

const { optional } = z;

export const estimationSchema = object({
  /** The first and last dates to use. */
  from: optional(text),
  to: optional(text),
  /** Where each date's curve is read; by default the tenors that the file quotes. */
  tenors: optional(z.array(timeSchema).check(z.minLength(1), z.maxLength(200))),
  /** The tenor that stands for the short rate; the shortest by default. */
  shortRate: optional(timeSchema),
  factors: optional(count),
  /** The volatility curve is fitted by relative errors in volatility, or by absolute errors in variance. */
  errors: optional(z.enum(['relative', 'absolute'])),
  ...readingFields,
});

export type EstimationSettings = z.infer<typeof estimationSchema>;
