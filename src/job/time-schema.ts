import * as z from 'zod/mini';
import { count, either, number, object, positive, text } from './fields.js';

export const timeSchema = either('years (0.5), a date ("2027-06-30") or a tenor ("6M")', [number, text]);

export const scheduleSchema = either('a list of times, a count, {start, end, count} or {start, end, every}', [
  z.array(timeSchema),
  count,
  object({ start: timeSchema, end: timeSchema, count: z.optional(count), every: z.optional(timeSchema) }),
]);

export const dayCountSchema = z.enum(['ACT/365F']);

/** The keys by which any product with accrual periods states its conventions. */
export const periodConventionFields = { frequency: z.optional(positive), dayCount: z.optional(dayCountSchema) };

/** The keys by which a job places its times. */
export const clockFields = { valuationDate: z.optional(text) };

export type Time = z.infer<typeof timeSchema>;
export type Schedule = z.infer<typeof scheduleSchema>;
export type PeriodConventions = z.infer<z.ZodMiniObject<typeof periodConventionFields>>;
export type ClockSettings = z.infer<z.ZodMiniObject<typeof clockFields>>;
