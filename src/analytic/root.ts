/**
 * A root of `f`, which changes sign between `low` and `high`, to rounding or to `tolerance`.
 * Chandrupatla's method: inverse quadratic interpolation where it is safe, bisection elsewhere.
 */
export function findRoot(f: (x: number) => number, low: number, high: number, tolerance = 1e-300): number {
  let [newest, opposite] = [low, high];
  let [atNewest, atOpposite] = [f(low), f(high)];
  let share = 0.5;
  for (;;) {
    const best = Math.abs(atNewest) < Math.abs(atOpposite) ? newest : opposite;
    const margin = (2 * Number.EPSILON * Math.abs(best) + tolerance) / Math.abs(opposite - newest);
    if (atNewest === 0 || atOpposite === 0 || !(margin < 0.5)) return best;
    const x = newest + Math.min(Math.max(share, margin), 1 - margin) * (opposite - newest);
    const atX = f(x);
    const sameSide = atX > 0 === atNewest > 0;
    const dropped = sameSide ? newest : opposite;
    const atDropped = sameSide ? atNewest : atOpposite;
    if (!sameSide) {
      opposite = newest;
      atOpposite = atNewest;
    }
    newest = x;
    atNewest = atX;
    const run = (newest - opposite) / (dropped - opposite);
    const rise = (atNewest - atOpposite) / (atDropped - atOpposite);
    share = 0.5;
    if (rise * rise < run && (1 - rise) ** 2 < 1 - run) {
      const towardsOpposite = (atNewest / (atOpposite - atNewest)) * (atDropped / (atOpposite - atDropped));
      const towardsDropped = (atNewest / (atDropped - atNewest)) * (atOpposite / (atDropped - atOpposite));
      share = towardsOpposite + (towardsDropped * (dropped - newest)) / (opposite - newest);
    }
  }
}

/** The x > 0 at which an increasing function, negative near 0 and positive far out, crosses zero. */
export function findPositiveRoot(f: (x: number) => number, guess: number): number {
  let high = guess;
  while (f(high) < 0) {
    high *= 4;
    if (high === Infinity) return high;
  }
  let low = high / 4;
  while (low > 0 && f(low) > 0) [low, high] = [low / 4, low];
  return findRoot(f, low, high);
}
