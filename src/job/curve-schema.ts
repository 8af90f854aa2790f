import * as z from 'zod/mini';
import { bondFields } from './bond-schema.js';
import { count, either, number, object, positive, text } from './fields.js';
import { dayCountSchema, timeSchema } from './time-schema.js';

export const COMPOUNDINGS = ['continuous', 'simple', 'annual', 'semiannual', 'quarterly', 'monthly'] as const;
export const INTERPOLATIONS = ['logLinear', 'monotoneCubic'] as const;
export const CURVE_METHODS = ['bootstrap', 'mcculloch', 'nelsonSiegel', 'svensson'] as const;
export const RATE_KINDS = ['par', 'zero', 'forward', 'discountFactor', 'bankDiscount', 'billYield'] as const;
export const RATE_UNITS = ['percent', 'decimal', 'basisPoints'] as const;
export const TENOR_UNITS = ['years', 'months', 'weeks', 'days'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

const points = z.optional(z.array(z.tuple([timeSchema, number])).check(z.minLength(1)));

const quotedBond = object({
  ...bondFields,
  name: z.optional(text),
  notional: z.optional(positive),
  price: z.optional(positive),
  dirtyPrice: z.optional(positive),
});

const paymentMatrix = object({
  times: z.array(timeSchema).check(z.minLength(1)),
  payments: z.array(z.array(number)).check(z.minLength(1)),
  prices: z.array(positive),
});

const nelsonSiegel = object({
  beta0: number,
  beta1: number,
  beta2: number,
  theta: positive,
  beta3: z.optional(number),
  theta2: z.optional(positive),
});

/** The keys that settle what a file leaves open. */
export const readingFields = {
  sheet: z.optional(either("a sheet's name or number", [text, count])),
  series: z.optional(text),
  kind: z.optional(z.enum(RATE_KINDS)),
  unit: z.optional(z.enum(RATE_UNITS)),
  compounding: z.optional(z.enum(COMPOUNDINGS)),
  frequency: z.optional(positive),
  dayCount: z.optional(dayCountSchema),
  tenorUnit: z.optional(z.enum(TENOR_UNITS)),
  dateOrder: z.optional(z.enum(DATE_ORDERS)),
  encoding: z.optional(text),
};

/** The keys that say how quotes become a curve. */
const methodFields = {
  method: z.optional(z.enum(CURVE_METHODS)),
  interpolation: z.optional(z.enum(INTERPOLATIONS)),
  knots: z.optional(z.array(positive)),
};

const curveObject = object({
  zeroRates: points,
  discountFactors: points,
  forwardRates: points,
  parYields: points,
  bonds: z.optional(
    either('a list of bonds, or {times, payments, prices}', [z.array(quotedBond).check(z.minLength(1)), paymentMatrix]),
  ),
  nelsonSiegel: z.optional(nelsonSiegel),
  file: z.optional(text.check(z.minLength(1))),
  date: z.optional(text),
  ...readingFields,
  ...methodFields,
});

export const curveSchema = either('a flat rate or an object such as {zeroRates}', [number, curveObject]);

export type CurveSpec = z.infer<typeof curveSchema>;
export type CurveObject = z.infer<typeof curveObject>;
export type QuotedBond = z.infer<typeof quotedBond>;
export type PaymentMatrix = z.infer<typeof paymentMatrix>;
export type NelsonSiegelParameters = z.infer<typeof nelsonSiegel>;
export type ReadingOptions = z.infer<z.ZodMiniObject<typeof readingFields>>;
export type Compounding = (typeof COMPOUNDINGS)[number];
export type Interpolation = (typeof INTERPOLATIONS)[number];
export type RateKind = (typeof RATE_KINDS)[number];
export type RateUnit = (typeof RATE_UNITS)[number];
export type TenorUnit = (typeof TENOR_UNITS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
