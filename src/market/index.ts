export type { BondKind, BondTerms } from '../job/bond-schema.js';
export type { Compounding, CurveSpec, Interpolation, NelsonSiegelParameters, QuotedBond } from '../job/curve-schema.js';
export type { BusinessDayRule, ClockSettings, DayCount, Schedule, Time } from '../job/time-schema.js';
export { type Bond, type BondDescription, type BondMeasures, createBond } from './bond-analytics.js';
export type { BondPayment } from './bond-payments.js';
export { adjustDay, isBusinessDay } from './business-days.js';
export { type Clock, createClock, type Period } from './clock.js';
export { createCurve, type FittedCurve } from './create-curve.js';
export type { Curve } from './curve.js';
export { addMonths, type Day, formatDate, parseDate } from './dates.js';
export { yearFraction } from './day-count.js';
export {
  type CurveFileOptions,
  type CurveHistory,
  type QuotedCurve,
  type Reading,
  readCurveFile,
} from './files/index.js';
export { convertRate, discountFactor, parYield, periodForwardRate, swapRate, zeroRate } from './rates.js';
