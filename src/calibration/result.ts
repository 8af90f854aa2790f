import type { Simulation } from '../job/job-schema.js';
import type { ModelSpec } from '../job/model-schema.js';
import type { AdapterInfo } from '../plan/plan.js';

export interface FittedParameter {
  key: string;
  start: number;
  value: number;
  /** From the scatter of the errors; null without spare quotes, on a bound, or where no quote depends on it. */
  standardError: number | null;
  bound: 'lower' | 'upper' | null;
  determined: boolean;
}

export interface FittedQuote {
  name: string;
  /** Prices, however the quote was given; for a yield volatility, volatilities. */
  market: number;
  model: number;
  /** Relative or absolute, as the job asked, before weighting. */
  error: number;
  weight: number;
  /** The sampling error of `model`, where it came from Monte Carlo. */
  standardError?: number;
  /** For a quote given as a volatility. `model` is null if no volatility gives the model's price. */
  volatility?: { convention: 'black' | 'normal'; market: number; model: number | null };
}

export interface CalibrationResult {
  /** Ready to paste into a job. */
  model: ModelSpec;
  /** Σ weight · error². */
  sumOfSquares: number;
  converged: boolean;
  /** Why the search stopped. */
  reason: string;
  errors: 'relative' | 'absolute';
  parameters: FittedParameter[];
  quotes: FittedQuote[];
  iterations: number;
  evaluations: number;
  /** How the quotes without a closed form were priced; null if all had one. */
  monteCarlo: { simulation: Simulation; backend: 'gpu' | 'cpu'; adapter: AdapterInfo | null } | null;
  warnings: string[];
  timing: { totalMs: number };
}

export interface CalibrationProgress {
  iteration: number;
  maxIterations: number;
  evaluations: number;
  /** The best so far, and its model. */
  sumOfSquares: number;
  model: ModelSpec;
}
