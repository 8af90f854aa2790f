import { normalQuantile } from '../src/analytic/normal.js';
import { SCRAMBLES, type SobolPlan } from '../src/plan/sobol.js';
import { groupOf, type Key, NORMALS_A_BLOCK, PURPOSE, philox } from '../src/plan/stream.js';

/** Box and Muller's pair from one word and ten spare bits, laid out as in shaders/normals.wgsl. */
export function normalPair(word: number, spare: number, into: Float64Array, at: number): void {
  const radius = Math.sqrt(-2 * Math.log(((word >>> 6) + 0.5) / 2 ** 26));
  const angle = ((Math.PI / 2) * ((((word & 60) << 8) | (spare & 1023)) + 0.5)) / 2 ** 14;
  into[at] = (word & 2 ? -radius : radius) * Math.cos(angle);
  into[at + 1] = (word & 1 ? -radius : radius) * Math.sin(angle);
}

function reversed(word: number): number {
  let bits = 0;
  for (let i = 0; i < 32; i++) bits = (bits << 1) | ((word >>> i) & 1);
  return bits >>> 0;
}

/** A coordinate of a scrambled Sobol point, as 32 bits. */
export function sobolBits(
  { directions, scrambles }: SobolPlan,
  scramble: number,
  index: number,
  dimension: number,
): number {
  let x = 0;
  for (let bit = 0, rest = index; rest > 0; bit++, rest >>>= 1) if (rest & 1) x ^= directions[32 * dimension + bit];
  const seed = 2 * (scramble * (directions.length / 32) + dimension);
  x ^= Math.imul(x, 0x3d20adea);
  x = Math.imul(x + scrambles[seed], scrambles[seed + 1] | 1);
  x ^= Math.imul(x, 0x05526c56);
  x ^= Math.imul(x, 0x53a22864);
  return reversed(x);
}

/** The draws of one path after another. */
export class Draws {
  /** The current step's normals. */
  readonly z: Float64Array;
  step = 0;
  private path = 0;
  private readonly words = new Uint32Array(4);
  private readonly group: { steps: number; blocks: number };
  private readonly groupNormals: Float64Array;
  private readonly knots: Float64Array;
  private readonly walk: Float64Array;

  constructor(
    private readonly plan: { key: Key; blockSize: number; sobol?: SobolPlan },
    normals: number,
    private readonly sign: 1 | -1,
  ) {
    this.z = new Float64Array(normals);
    this.walk = new Float64Array(normals);
    this.group = groupOf(normals);
    this.groupNormals = new Float64Array(this.group.blocks * NORMALS_A_BLOCK);
    this.knots = new Float64Array(normals * ((plan.sobol?.bridge.length ?? 0) + 1));
  }

  /** The four words stay valid until the next draw. */
  block(block: number, purpose: number): Uint32Array {
    const { words, path } = this;
    words[0] = path;
    words[1] = block;
    words[2] = path / 2 ** 32;
    words[3] = purpose;
    return philox(words, this.plan.key);
  }

  startPath(path: number): void {
    this.path = path;
    const { sobol, blockSize } = this.plan;
    if (!sobol) return;
    const { knots } = this;
    const { bridge, factors } = sobol;
    const block = Math.floor(path / blockSize);
    const index = Math.floor(block / SCRAMBLES) * blockSize + (path % blockSize);
    this.walk.fill(0);
    bridge.forEach(({ knot, left, right, share, deviation }, i) => {
      for (let f = 0; f < factors; f++) {
        const normal = normalQuantile((sobolBits(sobol, block % SCRAMBLES, index, i * factors + f) + 0.5) / 2 ** 32);
        const from = knots[left * factors + f];
        knots[knot * factors + f] = from + share * (knots[right * factors + f] - from) + deviation * normal;
      }
    });
  }

  /** Steps are taken in order. */
  startStep(step: number): void {
    this.step = step;
    const { z, group, groupNormals, sign } = this;
    const { sobol } = this.plan;
    const place = step % group.steps;
    if (place === 0 && sobol?.segment !== 1) {
      for (let b = 0; b < group.blocks; b++) {
        const words = this.block((step / group.steps) * group.blocks + b, PURPOSE.normals);
        for (let i = 0; i < 3; i++)
          normalPair(words[i], words[3] >>> (10 * i), groupNormals, NORMALS_A_BLOCK * b + 2 * i);
      }
    }
    for (let i = 0; i < z.length; i++) z[i] = sign * groupNormals[place * z.length + i];
    if (!sobol) return;
    // A Brownian bridge to the next knot.
    const knot = Math.floor(step / sobol.segment) + 1;
    const share = 1 / (Math.min(knot * sobol.segment, sobol.steps) - step);
    for (let i = 0; i < z.length; i++) {
      z[i] = share * (sign * this.knots[knot * z.length + i] - this.walk[i]) + Math.sqrt(1 - share) * z[i];
      this.walk[i] += z[i];
    }
  }

  /** The current step's spare uniform. */
  uniform(): number {
    const place = this.step % this.group.steps;
    const words = this.block((this.step - place) / this.group.steps, PURPOSE.uniforms);
    const first = 2 * (place - 4);
    const bits = place < 4 ? words[place] >>> 11 : ((words[first] & 2047) << 10) | (words[first + 1] & 1023);
    return (bits + 0.5) / 2 ** 21;
  }
}
