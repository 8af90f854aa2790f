import type { Scheme } from '../job/job-schema.js';
import type { AdapterInfo, Timing } from '../plan/plan.js';

/** A Monte Carlo price and its sampling error. */
export interface Estimate {
  price: number;
  standardError: number;
  confidence95: [low: number, high: number];
}

export interface Sensitivity {
  value: number;
  standardError: number;
}

/** One figure; or one for each asset, by `name`; or one for each pillar of the curve, by `time`. */
export type Greek = Sensitivity | (Sensitivity & { name: string })[] | (Sensitivity & { time: number })[];

export interface Valuation extends Estimate {
  /** The closed form, where there is one. It is never used as `price`. */
  analytic?: number;
  /** Keyed as asked for. */
  greeks?: Record<string, Greek>;
  /** Of a cap or floor. */
  caplets?: { start: number; end: number; price: number; standardError: number; analytic?: number }[];
  /** The share of the training paths exercised on each date, under the measure simulated. */
  exercise?: { time: number; by: 'holder' | 'issuer'; probability: number }[];
  /** The control variates used. */
  controls: string[];
}

/** How a job was run. */
export interface Provenance {
  /** The paths that ran. An antithetic pair counts as two. */
  paths: number;
  steps: number;
  seed: number | string;
  sampler: 'philox' | 'sobol';
  scheme: Scheme;
  backend: 'gpu' | 'cpu';
  adapter: AdapterInfo | null;
  timing: Timing;
  warnings: string[];
}

/** The value of a product, or of a whole book. */
export interface PriceResult extends Valuation, Provenance {
  varianceReduction: ('antithetic' | 'controlVariate')[];
  /** For a book. */
  products?: (Valuation & { name: string })[];
}

export interface Progress extends Estimate {
  /** Paths so far. */
  paths: number;
  /** Paths in all; with a tolerance, the present estimate of those needed. */
  totalPaths: number;
  fraction: number;
}
