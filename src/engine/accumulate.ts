import { rounded } from '../job/wording.js';
import { type Batch, MOMENT } from '../plan/plan.js';
import { SCRAMBLES } from '../plan/sobol.js';
import type { Pricing } from './pricing.js';
import type { Progress, Sensitivity } from './result.js';
import type { Setting } from './setting.js';

/** A run to a tolerance is not stopped before this many paths; nor, if none has differed yet, before the larger count. */
const FEWEST_PATHS = { usually: 2 ** 13, allAlike: 2 ** 20 };
/** The f32 rounding of a price, as a share of it. */
const PRECISION = 1e-7;

/** How many paths a tolerance calls for, judged from those so far. */
function pathsNeeded({ value, standardError }: Sensitivity, paths: number, tolerance: number): number {
  if (standardError === 0) return FEWEST_PATHS.allAlike;
  return Math.max(
    FEWEST_PATHS.usually,
    paths * (standardError / Math.max(tolerance, PRECISION * Math.abs(value))) ** 2,
  );
}

/**
 * Merges batches until they end or the tolerance is met, and gives the paths that count. The tolerance is tested after
 * each block, or each round of Sobol's scrambles, so batching cannot move the stop.
 */
export async function accumulate(
  batches: AsyncIterable<Batch>,
  pricing: Pricing,
  { job, warn }: Setting,
  onProgress?: (progress: Progress) => void,
): Promise<number> {
  const { tolerance, sampler } = job.simulation ?? {};
  const { plan, tallies, draws, copies } = pricing;
  const round = plan.blockSize * (sampler === 'sobol' ? SCRAMBLES : 1);
  let [done, needed, isMet] = [0, draws * copies, false];
  for await (const { paths, values, stride } of batches) {
    let progress: Progress | undefined;
    for (let left = paths, at = 0; left > 0 && !isMet; at += stride) {
      const count = Math.min(plan.blockSize, left);
      for (let i = 0; i < tallies.length; i++) tallies[i].add(values, at + i * MOMENT.size, count);
      done += count;
      left -= count;
      if (done % round !== 0 && done < draws) continue;
      if (tolerance !== undefined) {
        needed = pathsNeeded(pricing.running(), done * copies, tolerance);
        isMet = done * copies >= needed;
      }
      if (!onProgress || (left >= round && !isMet)) continue;
      const totalPaths = isMet ? done * copies : Math.min(draws * copies, Math.ceil(needed));
      progress = { ...pricing.total(), paths: done * copies, totalPaths, fraction: (done * copies) / totalPaths };
    }
    if (progress) onProgress?.(progress);
    if (isMet) break;
  }
  const { price, standardError } = pricing.total();
  if (tolerance !== undefined && tolerance < PRECISION * Math.abs(price)) {
    warn(
      `simulation.tolerance: asks for more than f32 can give, which is about ${rounded(PRECISION * Math.abs(price))} here; the run aimed at that`,
    );
  }
  if (tolerance !== undefined && !isMet && standardError > tolerance) {
    warn(
      `simulation.tolerance: not reached, as the cap of ${done * copies} paths came first; the standard error is ${rounded(standardError)}`,
    );
  }
  return done * copies;
}
