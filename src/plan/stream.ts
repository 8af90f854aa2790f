// The layout of the random stream, which both back ends follow and no release may change. See docs/sampling.md.
import seedrandom from 'seedrandom';

export type Key = readonly [number, number];

export const NORMALS_A_BLOCK = 6;

/** The last word of Philox's counter. */
export const PURPOSE = { normals: 0, uniforms: 1, scrambles: 2, rejection: 16 } as const;

/** A group is the steps that share one Philox block, or one step and the several blocks that it needs. */
export function groupOf(normals: number): { steps: number; blocks: number } {
  return { steps: Math.max(1, Math.floor(NORMALS_A_BLOCK / normals)), blocks: Math.ceil(normals / NORMALS_A_BLOCK) };
}

/** A whole number is its own 64 bits, low word first; text is hashed. */
export function keyOf(seed: number | string): Key {
  if (typeof seed === 'number') {
    const bits = BigInt.asUintN(64, BigInt(seed));
    return [Number(bits & 0xffffffffn), Number(bits >> 32n)];
  }
  const generator = seedrandom(seed);
  return [generator.int32() >>> 0, generator.int32() >>> 0];
}

/** Paths that tune an estimator have a key that no whole-number seed has, so they are independent of those that price. */
export function keyFor(use: 'pilot' | 'training', [low, high]: Key): Key {
  return [low, (high ^ (use === 'pilot' ? 0x40000000 : 0x20000000)) >>> 0];
}

function highProduct(a: number, b: number): number {
  // The product is rounded in f64, but taking away its exact low word leaves a whole number of 2^32s within reach.
  return Math.round((a * b - (Math.imul(a, b) >>> 0)) / 2 ** 32);
}

/** Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), in place. */
export function philox(words: Uint32Array, key: Key): Uint32Array {
  let [a, b, c, d] = [words[0], words[1], words[2], words[3]];
  let [k0, k1] = key;
  for (let round = 0; round < 10; round++) {
    const nextA = (highProduct(c, 0xcd9e8d57) ^ b ^ k0) >>> 0;
    const nextC = (highProduct(a, 0xd2511f53) ^ d ^ k1) >>> 0;
    b = Math.imul(c, 0xcd9e8d57);
    d = Math.imul(a, 0xd2511f53);
    a = nextA;
    c = nextC;
    k0 = (k0 + 0x9e3779b9) | 0;
    k1 = (k1 + 0xbb67ae85) | 0;
  }
  words[0] = a;
  words[1] = b;
  words[2] = c;
  words[3] = d;
  return words;
}
