import { normalCdf } from '../analytic/normal.js';
import { countUpTo } from '../formula/numbers.js';

const BINS = 256;

/**
 * The mean, deviation and quantiles of a stream of values, in constant memory. Quantiles are exact while all the values
 * fit in `capacity`; after that they come from bins whose edges are order statistics of those first values.
 */
export class Distribution {
  private count = 0;
  private origin = 0;
  private sum = 0;
  private squares = 0;
  private first: Float64Array;
  private bins: { edges: Float64Array; counts: Float64Array; lows: Float64Array; highs: Float64Array } | undefined;

  constructor(capacity: number) {
    this.first = new Float64Array(capacity);
  }

  add(values: Float32Array | Float64Array): void {
    if (this.count === 0) this.origin = values[0];
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      this.sum += value - this.origin;
      this.squares += (value - this.origin) ** 2;
      if (!this.bins && this.count < this.first.length) this.first[this.count] = value;
      else this.bin(value);
      this.count++;
    }
  }

  get mean(): number {
    return this.origin + this.sum / this.count;
  }

  get deviation(): number {
    return Math.sqrt(Math.max(this.squares - this.sum ** 2 / this.count, 0) / Math.max(this.count - 1, 1));
  }

  /** Linear between order statistics. */
  quantiles(probabilities: readonly number[]): number[] {
    const { bins } = this;
    const sorted = this.first.subarray(0, this.count).sort();
    return probabilities.map((probability) => {
      let rank = probability * (this.count - 1);
      if (!bins) return sorted[Math.floor(rank)] + (rank % 1) * (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]);
      let i = 0;
      for (; rank >= bins.counts[i]; i++) rank -= bins.counts[i];
      return bins.lows[i] + (bins.highs[i] - bins.lows[i]) * Math.min(1, rank / Math.max(bins.counts[i] - 1, 1));
    });
  }

  private bin(value: number): void {
    const { edges, counts, lows, highs } = this.bins ?? this.openBins();
    const i = countUpTo(edges, value);
    counts[i]++;
    if (value < lows[i]) lows[i] = value;
    if (value > highs[i]) highs[i] = value;
  }

  private openBins(): NonNullable<Distribution['bins']> {
    const sorted = this.first.sort();
    // Edges are evenly spaced in normal scores, so that the tails are resolved. A repeated value gets a bin to itself.
    const picked = Array.from(
      { length: BINS - 1 },
      (_, i) => sorted[Math.floor(sorted.length * normalCdf((7 * (i + 1)) / BINS - 3.5))],
    );
    const edges = Float64Array.from(picked, (edge, i) =>
      edge === picked[i - 1] ? edge + Math.max(1e-15 * Math.abs(edge), Number.MIN_VALUE) : edge,
    ).sort();
    const filled = (value: number): Float64Array => new Float64Array(BINS).fill(value);
    this.bins = { edges, counts: filled(0), lows: filled(Infinity), highs: filled(-Infinity) };
    for (const value of sorted) this.bin(value);
    this.first = new Float64Array(0);
    return this.bins;
  }
}
