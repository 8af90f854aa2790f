import * as z from 'zod/mini';
import { either, nonNegative, number, object, positive, text } from './fields.js';
import { scheduleSchema, timeSchema } from './time-schema.js';

const optional = z.optional;
const listOf = <Item extends z.ZodMiniType>(item: Item) => z.array(item).check(z.minLength(1));
const byTime = <Value extends z.ZodMiniType>(value: Value) => listOf(z.tuple([timeSchema, value]));
const timeFunctionOf = (value: typeof number) =>
  either('a number, [[time, value], ...] or a formula in t', [value, byTime(value), text]);

const timeFunction = timeFunctionOf(number);
const volatility = timeFunctionOf(nonNegative);
const correlation = z.number().check(z.gte(-1), z.lte(1));
const matrix = listOf(z.array(correlation));
const formula = either('a number or a formula', [number, text]);
const spot = z.number().check(z.gt(0), z.gte(1e-20), z.lte(1e20));
const grid = listOf(z.array(nonNegative));

const process = object({ initial: number, meanReversion: number, longRunMean: number, volatility: nonNegative });
const squareRootProcess = object({
  initial: nonNegative,
  meanReversion: nonNegative,
  longRunMean: nonNegative,
  volatility: nonNegative,
});

const asset = {
  spot,
  dividendYield: optional(timeFunction),
  /** The real-world growth rate of the price, for `simulate` under that measure. */
  drift: optional(timeFunction),
};

const model = <Type extends string, Shape extends z.core.$ZodLooseShape>(type: Type, shape: Shape) =>
  object({ type: z.literal(type), ...shape });

const surface = object({ expiries: listOf(timeSchema), strikes: listOf(positive), values: grid });
const meanReverting = { meanReversion: timeFunction, volatility };
const stochasticVolatility = {
  initial: number,
  meanReversion: number,
  variance: squareRootProcess,
  correlation: optional(correlation),
};

export const modelSchema = z.discriminatedUnion('type', [
  model('gbm', {
    ...asset,
    volatility,
    forwards: optional(byTime(positive)),
    dividends: optional(z.array(z.tuple([timeSchema, nonNegative]))),
  }),
  model('multiAssetGbm', {
    assets: listOf(object({ name: text, ...asset, volatility })),
    correlation: optional(matrix),
  }),
  model('localVol', {
    ...asset,
    localVolatility: optional(
      either('a formula in spot and t, or a table {times, spots, values}', [
        nonNegative,
        text,
        object({ times: listOf(timeSchema), spots: listOf(nonNegative), values: grid }),
        surface,
      ]),
    ),
    impliedVolatility: optional(surface),
  }),
  model('heston', { ...asset, variance: squareRootProcess, correlation }),
  model('sde', {
    states: listOf(object({ name: text, initial: number, drift: formula, diffusion: formula })),
    correlation: optional(either('a matrix, or a number for two states', [matrix, correlation])),
    shortRate: optional(formula),
  }),
  model('vasicek', { ...process.shape, longRunMean: timeFunction, fitCurve: optional(z.boolean()) }),
  model('gaussian', { initial: number, g: timeFunction, h: timeFunction, volatility }),
  model('hoLee', { volatility }),
  model('hullWhite', meanReverting),
  model('g2', { factors: z.array(object(meanReverting)).check(z.minLength(2), z.maxLength(2)), correlation }),
  model('cir', {
    ...squareRootProcess.shape,
    longRunMean: timeFunctionOf(nonNegative),
    fitCurve: optional(z.boolean()),
  }),
  model('longstaffSchwartz', {
    initial: nonNegative,
    initialVariance: nonNegative,
    alpha: positive,
    beta: positive,
    gamma: nonNegative,
    delta: positive,
    eta: nonNegative,
    theta: positive,
  }),
  model('bdt', { volatility }),
  model('blackKarasinski', meanReverting),
  model('fongVasicek', { ...stochasticVolatility, longRunMean: number }),
  model('bdfs', { ...stochasticVolatility, mean: process }),
  model('chen', { ...stochasticVolatility, mean: squareRootProcess }),
  model('hjm', {
    factors: listOf(
      object({
        volatility: either('a number, a formula in t, tau and f, or [[tau, value], ...]', [
          number,
          text,
          byTime(number),
        ]),
      }),
    ),
    correlation: optional(matrix),
    forwardsPerYear: optional(positive),
    maturities: optional(scheduleSchema),
  }),
  model('svHjm', {
    factors: listOf(
      object({
        alpha0: number,
        alpha1: optional(number),
        gamma: number,
        variance: squareRootProcess,
        correlation: optional(correlation),
        riskPremium: optional(
          object({
            w0: optional(number),
            wx: optional(number),
            wv: optional(number),
            z0: optional(number),
            zv: optional(number),
          }),
        ),
      }),
    ),
    correlation: optional(either('a matrix or [[time, matrix], ...]', [matrix, byTime(matrix)])),
  }),
]);

export type ModelSpec = z.infer<typeof modelSchema>;
export type ModelOf<Type extends ModelSpec['type']> = Extract<ModelSpec, { type: Type }>;
export type TimeFunctionSpec = z.infer<typeof timeFunction>;
export type Process = z.infer<typeof process>;
export type Surface = z.infer<typeof surface>;
export type AssetSpec = z.infer<z.ZodMiniObject<typeof asset>>;
