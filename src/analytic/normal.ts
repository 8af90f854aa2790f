import { requireNumber, requireProbability } from './checks.js';

const ROOT_TWO_PI = 2.5066282746310007;
/** The trapezoid rule of this step has a relative error of e^(−2π²/step²), below 1e-17. */
const STEP = 0.6875;
const TRAPEZOID_WEIGHTS = Array.from({ length: 13 }, (_, n) => Math.exp(-0.5 * ((n + 0.5) * STEP) ** 2));

/** The standard normal density. */
export function normalPdf(x: number): number {
  if (!(Math.abs(x) < 40)) {
    requireNumber({ x });
    return 0;
  }
  // The square of the coarse part is exact, so the rounding of x² is not magnified in the tails.
  const coarse = Math.round(x * 64) / 64;
  return (Math.exp(-0.5 * coarse * coarse) * Math.exp(-0.5 * (x - coarse) * (x + coarse))) / ROOT_TWO_PI;
}

/** Φ(−x)/φ(x) for x ≥ 0: the midpoint rule on ∫ x φ(t)/(x² + t²) dt, plus the residue of its pole. */
export function millsRatio(x: number): number {
  if (x > 1e9) return 1 / x;
  let sum = 0;
  for (let n = TRAPEZOID_WEIGHTS.length - 1; n >= 0; n--) {
    const node = (n + 0.5) * STEP;
    sum += TRAPEZOID_WEIGHTS[n] / (x * x + node * node);
  }
  const frequency = (2 * Math.PI) / STEP;
  const residue = x < frequency ? (ROOT_TWO_PI * Math.exp(0.5 * x * x)) / (1 + Math.exp(frequency * x)) : 0;
  return (2 * STEP * x * sum) / ROOT_TWO_PI + residue;
}

/** The standard normal distribution function Φ, with full relative accuracy in the lower tail. */
export function normalCdf(x: number): number {
  const tail = x === 0 ? 0.5 : normalPdf(x) * millsRatio(Math.abs(x));
  return x < 0 ? tail : 1 - tail;
}

/** Φ(high) − Φ(low), from whichever tail keeps its digits. */
export function normalMass(low: number, high: number): number {
  return low > 0 ? normalCdf(-low) - normalCdf(-high) : normalCdf(high) - normalCdf(low);
}

/** The inverse of Φ; ∓Infinity at 0 and 1. */
export function normalQuantile(probability: number): number {
  requireProbability({ probability });
  if (probability > 0.5) return -normalQuantile(1 - probability);
  if (probability === 0) return -Infinity;
  if (probability === 0.5) return 0;
  // Halley's method on ln Φ(−x) = ln p, from the root of 4p(1 − p) ≈ exp(−2x²/π).
  const target = Math.log(probability) + Math.log(ROOT_TWO_PI);
  let x = Math.sqrt((-Math.PI / 2) * Math.log(4 * probability * (1 - probability)));
  for (let step = 1; Math.abs(step) > 1e-6; x += step) {
    const ratio = millsRatio(x);
    const miss = Math.log(ratio) - 0.5 * x * x - target;
    step = (miss * ratio) / (1 + 0.5 * miss * (1 - x * ratio));
  }
  return -x;
}
