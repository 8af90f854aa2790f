import { type CurveSpec, curveSchema } from '../job/curve-schema.js';
import { object } from '../job/fields.js';
import { type ClockSettings, clockFields } from '../job/time-schema.js';
import { validate } from '../job/validate.js';
import { type CurveFit, fitCurve } from './build-curve.js';
import { createClock } from './clock.js';
import type { Curve } from './curve.js';

export type FittedCurve = Curve & Omit<CurveFit, 'curve'> & { warnings: string[] };

/** Checks and builds a curve outside any job. `settings` places dates and tenors. */
export function createCurve(spec: CurveSpec, settings: ClockSettings = {}): FittedCurve {
  const warnings: string[] = [];
  const clock = createClock(validate(object(clockFields), settings, 'settings'));
  const { curve, ...fit } = fitCurve(validate(curveSchema, spec, 'curve'), clock, (warning) => warnings.push(warning));
  return { ...curve, ...fit, warnings };
}
