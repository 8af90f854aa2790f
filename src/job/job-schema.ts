import * as z from 'zod/mini';
import { curveSchema } from './curve-schema.js';
import { count, either, object, positive, text } from './fields.js';
import { modelSchema } from './model-schema.js';
import { productSchema } from './product-schema.js';
import { clockFields, scheduleSchema, timeSchema } from './time-schema.js';

const optional = z.optional;

export const simulationSchema = object({
  paths: optional(count),
  seed: optional(either('a whole number or text', [z.int(), text])),
  sampler: optional(z.enum(['philox', 'sobol'])),
  varianceReduction: optional(
    either('"auto", "none" or a list of "antithetic" and "controlVariate"', [
      z.enum(['auto', 'none']),
      z.array(z.enum(['antithetic', 'controlVariate'])),
    ]),
  ),
  tolerance: optional(positive),
  stepsPerYear: optional(positive),
  scheme: optional(z.enum(['exact', 'qe', 'logEuler', 'euler'])),
  measure: optional(z.enum(['riskNeutral', 'forward', 'realWorld'])),
  /** Paths on which an early-exercise rule is fitted. */
  trainingPaths: optional(count),
});

/** What `simulate` reports. */
const scenariosSchema = object({
  times: optional(scheduleSchema),
  observe: optional(z.array(text)),
  curves: optional(object({ tenors: z.array(timeSchema).check(z.minLength(1)) })),
  quantiles: optional(z.array(z.number().check(z.gte(0), z.lte(1)))),
  payoffs: optional(z.boolean()),
  samples: optional(z.int().check(z.gte(0))),
});

/** The keys with which a pricing job and a calibration job both begin. */
export const marketFields = {
  $schema: optional(text),
  version: optional(z.literal(1)),
  description: optional(text),
  ...clockFields,
  curve: optional(curveSchema),
  model: modelSchema,
};

export const jobSchema = object({
  ...marketFields,
  product: optional(productSchema),
  products: optional(z.array(productSchema).check(z.minLength(1))),
  simulation: optional(simulationSchema),
  greeks: optional(z.array(text)),
  scenarios: optional(scenariosSchema),
});

/** What to price or simulate, as plain JSON. */
export type Job = z.infer<typeof jobSchema>;
export type Simulation = z.infer<typeof simulationSchema>;
export type Scenarios = z.infer<typeof scenariosSchema>;
export type Scheme = NonNullable<Simulation['scheme']>;
export type Measure = NonNullable<Simulation['measure']>;
