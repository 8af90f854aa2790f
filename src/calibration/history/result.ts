import type { Sensitivity as Estimated } from '../../engine/result.js';
import type { CurveObject } from '../../job/curve-schema.js';
import type { ModelOf } from '../../job/model-schema.js';

/** What was used of a history. */
export interface Sample {
  from: string;
  to: string;
  dates: number;
  /** From one date to the next, leaving out those across a gap. */
  changes: number;
  yearsPerStep: number;
  /** Weekdays of a daily history that have no usable curve. A change across them counts as one step. */
  holidays: number;
  gaps: { from: string; to: string }[];
  /** Dates left out because they lack a tenor that the others quote. */
  incompleteDates: number;
  tenors: number[];
  shortTenor: number;
}

/** Of dr = meanReversion · (longRunMean − r) dt + volatility dW. */
export type RateParameters = Record<'meanReversion' | 'longRunMean' | 'volatility', Estimated>;

/** Δr = intercept + slope · r + ε. */
export interface ShortRateRegression {
  intercept: Estimated;
  slope: Estimated;
  rSquared: number;
  /** Reading the regression as an Euler step. */
  euler: RateParameters;
  /** Reading it as the exact AR(1) step; null, as is the model, if the slope is −1 or less. */
  exact: RateParameters | null;
  model: ModelOf<'vasicek'> | null;
}

/** σ B(a, τ)/τ, fitted to each spot rate's annual volatility. */
export interface VolatilityCurveFit {
  meanReversion: number;
  volatility: number;
  errors: 'relative' | 'absolute';
  sumOfSquares: number;
  converged: boolean;
  points: { tenor: number; observed: number; fitted: number }[];
  model: ModelOf<'hullWhite'>;
}

/** Each spot rate regressed on the short rate, and the mean reversion that the slopes imply. */
export interface SpotRateRegression {
  /** Null where no finite one fits best, as when long rates moved against the short rate. */
  meanReversion: number | null;
  points: { tenor: number; intercept: number; slope: number; rSquared: number; fitted: number | null }[];
}

/** Of the annualised covariance of forward-rate changes. */
export interface PrincipalComponents {
  tenors: number[];
  /** Each factor's share of the variance, and its volatility at each tenor. */
  factors: { share: number; volatilities: number[] }[];
  /** The share of the variance that the factors explain together, in all and at each tenor. */
  explained: number;
  explainedByTenor: number[];
  model: ModelOf<'hjm'>;
}

/** With one tenor there is only `shortRate`. */
export interface EstimationResult {
  sample: Sample;
  shortRate: ShortRateRegression;
  volatilityCurve: VolatilityCurveFit | null;
  spotRates: SpotRateRegression | null;
  principalComponents: PrincipalComponents | null;
  /** The curve of the last date, for a job to price on. */
  curve: CurveObject;
  warnings: string[];
}
