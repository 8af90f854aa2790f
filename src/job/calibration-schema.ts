import * as z from 'zod/mini';
import { readingFields } from './curve-schema.js';
import { count, either, nonNegative, number, object, positive, text } from './fields.js';
import { marketFields, simulationSchema } from './job-schema.js';
import type { ModelSpec } from './model-schema.js';
import { productSchema } from './product-schema.js';
import { timeSchema } from './time-schema.js';

const optional = z.optional;

export const quoteSchema = object({
  product: optional(productSchema),
  price: optional(number),
  blackVolatility: optional(positive),
  normalVolatility: optional(positive),
  /** The Black volatility is that of the forward plus this. */
  shift: optional(number),
  /** In place of a product: the zero yield whose volatility is quoted. */
  maturity: optional(timeSchema),
  yieldVolatility: optional(positive),
  normalYieldVolatility: optional(positive),
  yieldVariance: optional(positive),
  weight: optional(nonNegative),
});

/** The keys that settle what a table of quotes leaves open. */
export const quoteReadingFields = {
  /** The keys that all rows' products share. */
  product: optional(z.record(text, z.unknown())),
  /** Columns to pass over. */
  ignore: optional(z.array(text)),
  dateOrder: readingFields.dateOrder,
  encoding: readingFields.encoding,
};

const bound = z.nullable(number);

export const calibrationSchema = object({
  ...marketFields,
  /** Starting values of names that the model's formulas use. */
  constants: optional(z.record(text, number)),
  fit: z.array(text).check(z.minLength(1)),
  bounds: optional(z.record(text, z.tuple([bound, bound]))),
  quotes: either('a list of quotes, or {file}', [
    z.array(quoteSchema),
    object({ file: text.check(z.minLength(1)), ...quoteReadingFields }),
  ]),
  errors: optional(z.enum(['relative', 'absolute'])),
  method: optional(z.enum(['auto', 'monteCarlo'])),
  maxIterations: optional(count),
  simulation: optional(simulationSchema),
});

export type CheckedCalibration = z.infer<typeof calibrationSchema>;
/** What to fit, and to which quotes, as plain JSON. */
export type CalibrationJob = Omit<CheckedCalibration, 'model'> & { model: ModelSpec | { file: string } };
export type Quote = z.infer<typeof quoteSchema>;
export type QuoteFileOptions = z.infer<z.ZodMiniObject<typeof quoteReadingFields>>;
