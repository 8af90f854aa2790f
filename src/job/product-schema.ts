import * as z from 'zod/mini';
import { bondFields } from './bond-schema.js';
import { either, nonNegative, number, object, positive, text } from './fields.js';
import { periodConventionFields, scheduleSchema, timeSchema } from './time-schema.js';

const optional = z.optional;

const product = <Type extends string, Shape extends z.core.$ZodLooseShape>(type: Type, shape: Shape) =>
  object({ type: z.literal(type), name: optional(text), notional: optional(number), ...shape });

const option = z.enum(['call', 'put']);
const side = z.enum(['payer', 'receiver']);
const onUnderlying = { expiry: timeSchema, underlying: optional(text) };
const fixedOrFloating = either('a number or "floating"', [number, z.literal('floating')]);
const observations = either('a schedule or "continuous"', [z.literal('continuous'), scheduleSchema]);
const regressors = optional(z.array(text).check(z.minLength(1)));
const exercisable = {
  exercise: optional(
    either('"european", "american" or a schedule', [z.enum(['european', 'american']), scheduleSchema]),
  ),
  regressors,
};
const redemption = optional(object({ times: scheduleSchema, price: positive }));
const period = { start: timeSchema, end: timeSchema };
const { frequency: _, ...singlePeriodConventions } = periodConventionFields;
const strip = {
  strike: number,
  start: optional(timeSchema),
  end: optional(timeSchema),
  times: optional(z.array(timeSchema).check(z.minLength(2))),
  accrual: optional(positive),
  /** The rate of the period that is already running. */
  firstRate: optional(number),
  ...periodConventionFields,
};

export const productSchema = z.discriminatedUnion('type', [
  product('vanilla', { option, strike: number, ...onUnderlying, ...exercisable }),
  product('forward', { strike: number, ...onUnderlying }),
  product('digital', { option, strike: number, ...onUnderlying, cash: optional(number) }),
  product('asian', {
    option,
    strike: fixedOrFloating,
    ...onUnderlying,
    fixings: observations,
    average: optional(z.enum(['arithmetic', 'geometric'])),
    pastFixings: optional(z.array(number)),
    averageFrom: optional(timeSchema),
    averageTo: optional(timeSchema),
  }),
  product('barrier', {
    option,
    strike: number,
    ...onUnderlying,
    knock: z.enum(['in', 'out']),
    lower: optional(number),
    upper: optional(number),
    monitoring: observations,
    rebate: optional(nonNegative),
    rebateAt: optional(z.enum(['hit', 'expiry'])),
    touched: optional(z.boolean()),
  }),
  product('lookback', {
    option,
    strike: fixedOrFloating,
    ...onUnderlying,
    monitoring: observations,
    runningMin: optional(number),
    runningMax: optional(number),
  }),
  product('bond', { ...bondFields, firstRate: optional(number), call: redemption, put: redemption, regressors }),
  product('bondOption', {
    option,
    strike: number,
    expiry: timeSchema,
    bond: object({ type: optional(z.literal('bond')), ...bondFields }),
    ...exercisable,
  }),
  product('cap', strip),
  product('floor', strip),
  product('fra', { side, strike: number, ...period, firstRate: optional(number), ...singlePeriodConventions }),
  product('swap', { side, strike: number, ...period, firstRate: optional(number), ...periodConventionFields }),
  product('future', { ...period, ...singlePeriodConventions }),
  product('swaption', {
    side,
    strike: number,
    expiry: timeSchema,
    end: timeSchema,
    ...periodConventionFields,
    ...exercisable,
  }),
  product('script', {
    variables: optional(z.record(text, number)),
    events: z.array(object({ times: scheduleSchema, do: text })).check(z.minLength(1)),
    expiry: optional(timeSchema),
    regressors,
  }),
]);

export type ProductSpec = z.infer<typeof productSchema>;
export type ProductOf<Type extends ProductSpec['type']> = Extract<ProductSpec, { type: Type }>;
export type OptionKind = z.infer<typeof option>;
export type Observations = z.infer<typeof observations>;
