import { normalQuantile } from '../analytic/normal.js';
import { studentQuantile } from '../analytic/student.js';
import { MontegpuError } from '../job/errors.js';
import { MOMENT, type Statistic } from '../plan/plan.js';
import { SCRAMBLES } from '../plan/sobol.js';

/** constant + scale · the mean of a statistic. Keeping the scale on the host keeps notionals and bump sizes out of f32. */
export interface Estimand {
  statistic: Statistic;
  scale: number;
  constant: number;
}

/** The sum of several estimands, as one. Weights are rounded to f32, so it serves for the error and not for the value. */
export function sumOf(parts: Estimand[]): Estimand {
  const scale = parts.reduce((largest, part) => Math.max(largest, Math.abs(part.scale)), 0) || 1;
  const weights = new Map<number, number>();
  for (const part of parts) {
    for (const { column, weight } of part.statistic)
      weights.set(column, (weights.get(column) ?? 0) + (weight * part.scale) / scale);
  }
  return { statistic: [...weights].map(([column, weight]) => ({ column, weight })), scale, constant: 0 };
}

export const CONFIDENCE = { philox: normalQuantile(0.975), sobol: studentQuantile(0.975, SCRAMBLES - 1) };

/** Merges the blocks of one estimand in f64, in the order of their paths. */
export class Tally {
  count = 0;
  private mean = 0;
  private squares = 0;
  private min = Infinity;
  private max = -Infinity;
  private blocks = 0;
  private readonly scrambleSums: Float64Array | undefined;

  constructor(
    private readonly estimand: Estimand,
    isSobol: boolean,
  ) {
    this.scrambleSums = isSobol ? new Float64Array(SCRAMBLES) : undefined;
  }

  add(moments: ArrayLike<number>, at: number, paths: number): void {
    const [count, sum] = [moments[at + MOMENT.count], moments[at + MOMENT.sum]];
    if (count !== paths)
      throw new MontegpuError('GPU_FAILURE', `the adapter summed ${count} of a block's ${paths} paths`);
    const mean = moments[at + MOMENT.shift] + sum / count;
    const squares = moments[at + MOMENT.squares] * moments[at + MOMENT.scale] ** 2 - (sum * sum) / count;
    if (!Number.isFinite(mean + squares))
      throw new MontegpuError('PATH_FAULT', 'the payoffs are too large to add up', { path: 'product' });
    // Chan's update.
    const gap = mean - this.mean;
    this.squares += Math.max(squares, 0) + (gap * gap * this.count * count) / (this.count + count);
    this.count += count;
    this.mean += gap * (count / this.count);
    this.min = Math.min(this.min, moments[at + MOMENT.min]);
    this.max = Math.max(this.max, moments[at + MOMENT.max]);
    if (this.scrambleSums) this.scrambleSums[this.blocks % SCRAMBLES] += mean;
    this.blocks++;
  }

  get value(): number {
    return this.estimand.constant + this.estimand.scale * this.mean;
  }

  /** With Sobol points, from the spread between scrambles, once each has had the same number of blocks. */
  get standardError(): number {
    if (this.min === this.max) return 0;
    const scale = Math.abs(this.estimand.scale);
    if (!this.scrambleSums) return scale * Math.sqrt(this.squares / (this.count - 1) / this.count);
    const rounds = this.blocks / SCRAMBLES;
    const squares = this.scrambleSums.reduce((sum, each) => sum + (each / rounds - this.mean) ** 2, 0);
    return scale * Math.sqrt(squares / (SCRAMBLES - 1) / SCRAMBLES);
  }

  get isAllZero(): boolean {
    return this.min === 0 && this.max === 0;
  }

  /** The share of the variance that comes from the single most extreme path. */
  get dominance(): number {
    return this.squares > 0 ? Math.max(this.max - this.mean, this.mean - this.min) ** 2 / this.squares : 0;
  }
}
