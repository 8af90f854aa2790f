// Where a product's payoff turns or jumps, which decides how far a Greek may bump it.
import type { Observable } from './observables.js';

export interface Bends {
  /** Whether a small change in a path can make a jump in the payoff. */
  jumps: boolean;
  /** The last date that the payoff depends on, where that is not simply its expiry. */
  life?: number;
  /** The first future date on which it turns or jumps, where that may come well before the last. */
  first?: number;
  /** Whether it may jump on today's values, where no path smooths it. */
  jumpsToday?: boolean;
  /** Levels of the underlying at which today's price has a kink, each nudged off the side that counts at a tie. */
  kinks?: { underlying: Observable; levels: number[] };
  /** Whether it looks at one of the model's assets and nothing else. */
  isOnOneAsset?: boolean;
  /** How much the figure set against the strike moves with the spot; under 1 for an average that has begun. */
  exposure?: number;
}

/** The level, if there is one, moved a hair up (1) or down (−1). */
export const nudged = (level: number | string | undefined, side: number): number[] =>
  typeof level === 'number' ? [level + side * 1e-12 * (Math.abs(level) || 1)] : [];
