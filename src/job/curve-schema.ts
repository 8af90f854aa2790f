import * as z from 'zod/mini';
import { either, number, object } from './fields.js';
import { timeSchema } from './time-schema.js';

export const curveSchema = either('a flat rate or an object such as {zeroRates}', [
  number,
  object({ zeroRates: z.array(z.tuple([timeSchema, number])).check(z.minLength(1)) }),
]);

export type CurveSpec = z.infer<typeof curveSchema>;
