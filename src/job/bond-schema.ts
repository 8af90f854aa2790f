import * as z from 'zod/mini';
import { number } from './fields.js';
import { periodConventionFields, timeSchema } from './time-schema.js';

/** The keys that describe a bond's payments. */
export const bondFields = {
  kind: z.optional(z.enum(['zero', 'bullet', 'annuity', 'serial', 'perpetual', 'floating'])),
  maturity: z.optional(timeSchema),
  /** When interest starts to accrue. Without it, today falls in a regular period. */
  issue: z.optional(timeSchema),
  coupon: z.optional(number),
  ...periodConventionFields,
};

export type BondTerms = z.infer<z.ZodMiniObject<typeof bondFields>>;
export type BondKind = NonNullable<BondTerms['kind']>;
