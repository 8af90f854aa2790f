import { requireNonNegative, requireNumber } from './checks.js';
import { logDeficit, poissonTerm } from './gamma.js';

export interface NoncentralChiSquare {
  degrees: number;
  noncentrality: number;
}

/** Above this mean the law is so nearly normal that a short contour integral beats the Poisson mixture. */
const LARGE_MEAN = 2000;

/** P(X ≤ x). With no degrees of freedom this includes the atom at zero. */
export function noncentralChiSquareCdf({ x, degrees, noncentrality }: NoncentralChiSquare & { x: number }): number {
  requireNumber({ x });
  requireNonNegative({ degrees, noncentrality });
  if (x <= 0) return x === 0 && degrees === 0 ? Math.exp(-noncentrality / 2) : 0;
  if (x > chiSquareRange({ degrees, noncentrality })[1]) return 1;
  if (degrees + noncentrality > LARGE_MEAN) return contourIntegral(x, degrees, noncentrality, 'cdf');
  // P = Σₙ poissonTerm(d/2 + n, x/2) · P(N ≤ n), with N Poisson of mean λ/2. Every term is positive.
  const [shape, half, mean] = [degrees / 2, x / 2, noncentrality / 2];
  const first = Math.max(0, Math.floor(Math.min(mean, mixtureMode(shape, half * mean)) - 9 * Math.sqrt(mean) - 9));
  let [term, weight] = [poissonTerm(shape + first, half), poissonTerm(first, mean)];
  let [sum, cumulative] = [0, 0];
  for (let n = first + 1; ; n++) {
    cumulative += weight;
    sum += term * cumulative;
    if (shape + n > half && term <= 1e-18 * sum) return Math.min(sum, 1);
    // A term that starts below the normal doubles has lost digits that the recurrence would not regain.
    term = term < 1e-290 ? poissonTerm(shape + n, half) : (term * half) / (shape + n);
    weight = weight < 1e-290 && n < mean ? poissonTerm(n, mean) : (weight * mean) / n;
  }
}

/** The density at x. With no degrees of freedom it leaves out the atom at zero. */
export function noncentralChiSquarePdf({ x, degrees, noncentrality }: NoncentralChiSquare & { x: number }): number {
  requireNumber({ x });
  requireNonNegative({ degrees, noncentrality });
  const [shape, half, mean] = [degrees / 2, x / 2, noncentrality / 2];
  if (x < 0 || x > 1e4 * (1 + degrees + noncentrality)) return 0;
  if (half === 0) {
    if (shape === 0 || shape === 1) return 0.5 * poissonTerm(1 - shape, mean);
    return shape < 1 ? Infinity : 0;
  }
  if (degrees + noncentrality > LARGE_MEAN) return contourIntegral(x, degrees, noncentrality, 'pdf');
  // The Poisson mixture of central densities, summed outwards from its largest term.
  const product = half * mean;
  const mode = Math.ceil(mixtureMode(shape, product));
  let sum = 1;
  for (let n = mode, term = 1; term > 1e-17 && product > 0; n++) {
    term *= product / ((n + 1) * (shape + n));
    sum += term;
  }
  for (let n = mode, term = 1; term > 1e-17 && n > 0; n--) {
    term *= (n * (shape + (n - 1))) / product;
    sum += term;
  }
  return (sum * poissonTerm(mode, mean) * poissonTerm(shape + mode, half) * (shape + mode)) / x;
}

/** An interval that misses less than e^(−40) of the law on each side, by Birgé's bounds. */
export function chiSquareRange({ degrees, noncentrality }: NoncentralChiSquare): [number, number] {
  const mean = degrees + noncentrality;
  const spread = 2 * Math.sqrt(40 * (degrees + 2 * noncentrality));
  return [Math.max(0, mean - spread), mean + spread + 80];
}

/** The root of n (shape + n) = product. */
function mixtureMode(shape: number, product: number): number {
  return product && (2 * product) / (shape + Math.sqrt(shape * shape + 4 * product));
}

/**
 * Inverts the moment generating function by the midpoint rule on a vertical line s + it through the saddle point,
 * moved where needed to two deviations from the distribution function's pole at s = 0.
 */
function contourIntegral(x: number, degrees: number, noncentrality: number, kind: 'cdf' | 'pdf'): number {
  const excess = x - noncentrality - degrees;
  const halfVariance = degrees + 2 * noncentrality;
  // 1 + tilt = 1/(1 − 2s), which at the saddle point solves λ (1 + tilt)² + d (1 + tilt) = x.
  let tilt = (2 * excess) / (halfVariance + Math.sqrt(degrees * degrees + 4 * noncentrality * x));
  const clearance = 4 / Math.sqrt(2 * halfVariance);
  if (kind === 'cdf' && Math.abs(tilt) < clearance) tilt = tilt > 0 ? clearance : -clearance;
  const growth = 1 + tilt;
  const s = tilt / (2 * growth);
  const height = Math.exp(s * (noncentrality * tilt - excess) + 0.5 * degrees * logDeficit(-2 * s));
  if (!(height > 0)) return kind === 'cdf' && excess > 0 ? 1 : 0;
  const tilted = noncentrality * growth;
  const slope = tilt * (degrees + noncentrality * (2 + tilt)) - excess;
  const step = 0.25 / (growth * Math.sqrt(2 * degrees + 4 * tilted));
  let sum = 0;
  for (let n = 0.5; n < 40; n++) {
    const t = n * step;
    const w = 2 * t * growth;
    const pull = (0.5 * tilted * w * w) / (1 + w * w);
    const size = Math.exp(-0.25 * degrees * Math.log1p(w * w) - pull);
    const arctanDeficit = w < 1e-3 ? w ** 3 * (1 / 3 - (w * w) / 5) : w - Math.atan(w);
    const phase = t * slope - 0.5 * degrees * arctanDeficit - pull * w;
    sum += size * (kind === 'pdf' ? Math.cos(phase) : (s * Math.cos(phase) + t * Math.sin(phase)) / (s * s + t * t));
  }
  const integral = (height * sum * step) / Math.PI;
  if (kind === 'pdf') return Math.max(integral, 0);
  return s > 0 ? 1 - integral : -integral;
}
