import { requirePositive } from './checks.js';
import { stirlingError } from './gamma.js';
import { normalQuantile } from './normal.js';
import { findPositiveRoot } from './root.js';

/** The inverse of Student's t distribution function; `degrees` need not be whole. */
export function studentQuantile(probability: number, degrees: number): number {
  const z = normalQuantile(probability);
  requirePositive({ degrees });
  if (z === 0 || !Number.isFinite(z)) return z;
  if (degrees > 1000 * (1 + z * z)) return expandedAboutNormal(z, degrees);
  const tail = Math.min(probability, 1 - probability);
  return Math.sign(z) * findPositiveRoot((t) => tail - upperTail(t, degrees), Math.abs(z));
}

/** Fisher's expansion in 1/ν. */
function expandedAboutNormal(z: number, degrees: number): number {
  const s = z * z;
  const terms = [
    ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160,
    (((3 * s + 19) * s + 17) * s - 15) / 384,
    ((5 * s + 16) * s + 3) / 96,
    (s + 1) / 4,
    1,
  ];
  return z * terms.reduce((sum, term) => sum / degrees + term);
}

/** P(T > t) = ½ I_x(ν/2, ½), with x = ν/(ν + t²). */
function upperTail(t: number, degrees: number): number {
  const a = degrees / 2;
  const odds = (t * t) / degrees;
  const logX = odds < Infinity ? -Math.log1p(odds) : Math.log(degrees) - 2 * Math.log(t);
  const [x, complement] = [Math.exp(logX), -Math.expm1(logX)];
  const logGammaRatio = a * Math.log1p(0.5 / a) - 0.5 + stirlingError(a + 0.5) - stirlingError(a);
  const front = Math.exp(a * logX + logGammaRatio) * Math.sqrt((a * complement) / Math.PI);
  if (x < (a + 1) / (a + 2.5)) return (front * betaFraction(a, 0.5, x)) / degrees;
  return 0.5 - front * betaFraction(0.5, a, complement);
}

/** The continued fraction of the incomplete beta function, by Lentz's method. */
function betaFraction(a: number, b: number, x: number): number {
  let [value, upper, lower] = [1, Infinity, 1];
  for (let n = 1; Math.abs(upper * lower - 1) > 4 * Number.EPSILON; n++) {
    const m = n >> 1;
    const term = (x * (n % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + n - 1) * (a + n));
    lower = 1 / (1 + term * lower);
    upper = 1 + term / upper;
    value *= upper * lower;
  }
  return value;
}
