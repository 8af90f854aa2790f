// Scrambled Sobol points, spent on the coarse shape of each Brownian path first.
import { type Key, PURPOSE, philox } from './stream.js';

export const SCRAMBLES = 32;

/** Block b belongs to scramble b mod 32, and a scramble has 2^32 points. */
export const MOST_SOBOL_PATHS = 2 ** 37;

/** Philox fills in the steps between knots. More knots than this cost time, and cut no more of the error. */
export const MOST_KNOTS = 64;
const DIMENSIONS = 512;

/** W[knot] = W[left] + share · (W[right] − W[left]) + deviation · Z, where W sums a factor's normals from knot 0. */
export interface BridgePoint {
  knot: number;
  left: number;
  right: number;
  share: number;
  deviation: number;
}

export interface SobolPlan {
  factors: number;
  steps: number;
  /** Knot k is at step min(k · segment, steps). A power of two. */
  segment: number;
  /** Point i of factor f takes dimension i · factors + f. */
  bridge: BridgePoint[];
  /** 32 for each dimension, with their bits reversed. */
  directions: Uint32Array;
  /** Two words for each scramble and dimension. */
  scrambles: Uint32Array;
}

let allDirections: Uint32Array | undefined;

async function loadDirections(): Promise<Uint32Array> {
  if (allDirections) return allDirections;
  const { JOE_KUO } = await import('./joe-kuo.js');
  const rows = JOE_KUO.trim().split(/\s+/);
  const directions = new Uint32Array(32 * (rows.length + 1)).map((_, bit) => (bit < 32 ? 2 ** bit : 0));
  rows.forEach((row, i) => {
    const [polynomial, ...initial] = row.split(',').map((digits) => Number.parseInt(digits, 36));
    const degree = initial.length;
    const v = directions.subarray(32 * (i + 1), 32 * (i + 2));
    for (let bit = 0; bit < 32; bit++) {
      if (bit < degree) {
        for (let place = 0; place <= bit; place++) v[bit] |= ((initial[bit] >>> (bit - place)) & 1) << place;
        continue;
      }
      v[bit] = v[bit - degree] ^ (v[bit - degree] << degree);
      for (let k = 1; k < degree; k++) if ((polynomial >>> (degree - k)) & 1) v[bit] ^= v[bit - k];
    }
  });
  allDirections = directions;
  return directions;
}

/** The far end first, then middles, widest gaps first. */
function bridgeOver(steps: number, segment: number): BridgePoint[] {
  const knots = Math.ceil(steps / segment);
  const stepOf = (knot: number): number => Math.min(knot * segment, steps);
  const bridge = [{ knot: knots, left: 0, right: 0, share: 0, deviation: Math.sqrt(steps) }];
  const gaps = [[0, knots]];
  for (const [left, right] of gaps) {
    if (right - left < 2) continue;
    const knot = (left + right) >> 1;
    const share = (stepOf(knot) - stepOf(left)) / (stepOf(right) - stepOf(left));
    bridge.push({ knot, left, right, share, deviation: Math.sqrt(share * (stepOf(right) - stepOf(knot))) });
    gaps.push([left, knot], [knot, right]);
  }
  return bridge;
}

export async function planSobol(steps: number, factors: number, key: Key): Promise<SobolPlan> {
  const segment =
    2 ** Math.max(0, Math.ceil(Math.log2(steps / Math.min(MOST_KNOTS, Math.floor(DIMENSIONS / factors)))));
  const bridge = bridgeOver(steps, segment);
  const dimensions = bridge.length * factors;
  const scrambles = new Uint32Array(2 * SCRAMBLES * dimensions);
  const words = new Uint32Array(4);
  for (let scramble = 0; scramble < SCRAMBLES; scramble += 2) {
    for (let dimension = 0; dimension < dimensions; dimension++) {
      words.set([scramble, dimension, 0, PURPOSE.scrambles]);
      philox(words, key);
      for (let i = 0; i < 4; i++) scrambles[2 * ((scramble + (i >> 1)) * dimensions + dimension) + (i & 1)] = words[i];
    }
  }
  return {
    factors,
    steps,
    segment,
    bridge,
    directions: (await loadDirections()).subarray(0, 32 * dimensions),
    scrambles,
  };
}
