import * as z from 'zod/mini';
import { count, either, number, object, positive, text } from './fields.js';

export const DAY_COUNTS = ['ACT/365F', 'ACT/360', '30/360', '30E/360', 'ACT/ACT', 'ACT/ACT ICMA'] as const;
const BUSINESS_DAY_RULES = ['unadjusted', 'following', 'modifiedFollowing', 'preceding', 'modifiedPreceding'] as const;
const STUBS = ['shortFirst', 'longFirst', 'shortLast', 'longLast'] as const;

export const timeSchema = either('years (0.5), a date ("2027-06-30") or a tenor ("6M")', [number, text]);

const rollFields = { stub: z.optional(z.enum(STUBS)), endOfMonth: z.optional(z.boolean()) };

export const scheduleSchema = either('a list of times, a count, {start, end, count} or {start, end, every}', [
  z.array(timeSchema),
  count,
  object({
    start: timeSchema,
    end: timeSchema,
    count: z.optional(count),
    every: z.optional(timeSchema),
    ...rollFields,
  }),
]);

export const dayCountSchema = z.enum(DAY_COUNTS);

/** The keys by which any product with accrual periods states its conventions. */
export const periodConventionFields = {
  frequency: z.optional(positive),
  dayCount: z.optional(dayCountSchema),
  ...rollFields,
};

/** The keys by which a job places its times. */
export const clockFields = {
  valuationDate: z.optional(text),
  businessDay: z.optional(z.enum(BUSINESS_DAY_RULES)),
  holidays: z.optional(z.array(text)),
};

export type Time = z.infer<typeof timeSchema>;
export type Schedule = z.infer<typeof scheduleSchema>;
export type DayCount = (typeof DAY_COUNTS)[number];
export type BusinessDayRule = (typeof BUSINESS_DAY_RULES)[number];
export type RollConventions = z.infer<z.ZodMiniObject<typeof rollFields>>;
export type PeriodConventions = z.infer<z.ZodMiniObject<typeof periodConventionFields>>;
export type ClockSettings = z.infer<z.ZodMiniObject<typeof clockFields>>;
