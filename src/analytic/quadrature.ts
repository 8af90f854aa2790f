import { reject } from './checks.js';

/** E f(X) ≈ Σ weights[i] · f(nodes[i]), with the nodes ascending. Rules are cached: do not change one. */
export interface QuadratureRule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

const MOST_NODES = 256;
const legendreRules: QuadratureRule[] = [];
const hermiteRules: QuadratureRule[] = [];

/** The n-point Gauss rule for the uniform law on [0, 1]. */
export function gaussLegendre(n: number): QuadratureRule {
  legendreRules[n] ??= symmetricGaussRule(n, (k) => k / (2 * Math.sqrt(4 * k * k - 1)), 0.5, 0.5);
  return legendreRules[n];
}

/** The n-point Gauss rule for the standard normal law. */
export function gaussHermite(n: number): QuadratureRule {
  hermiteRules[n] ??= symmetricGaussRule(n, Math.sqrt, 0, 2 * Math.sqrt(n));
  return hermiteRules[n];
}

/**
 * The roots of pₙ, for orthonormal polynomials with x pₖ = c(k+1) pₖ₊₁ + c(k) pₖ₋₁. Newton's method from above
 * the largest root descends to it, and dividing out each root found leads on to the next.
 */
function symmetricGaussRule(n: number, coupling: (k: number) => number, centre: number, reach: number): QuadratureRule {
  if (!(Number.isInteger(n) && n >= 1 && n <= MOST_NODES)) reject('n', `a whole number from 1 to ${MOST_NODES}`, n);
  const couplings = Array.from({ length: n + 1 }, (_, k) => (k === 0 ? 0 : coupling(k)));
  const evaluate = (x: number): { newtonStep: number; weight: number } => {
    let [value, slope, lastValue, lastSlope, squares] = [1, 0, 0, 0, 0];
    for (let k = 0; k < n; k++) {
      squares += value * value;
      const nextValue = (x * value - couplings[k] * lastValue) / couplings[k + 1];
      const nextSlope = (value + x * slope - couplings[k] * lastSlope) / couplings[k + 1];
      lastValue = value;
      lastSlope = slope;
      value = nextValue;
      slope = nextSlope;
    }
    return { newtonStep: value / slope, weight: 1 / squares };
  };
  const nodes = new Array<number>(n);
  const weights = new Array<number>(n);
  const roots: number[] = [];
  for (let i = 0, x = reach; 2 * i < n; i++, x -= 1e-6 * reach) {
    for (let step = reach; Math.abs(step) > 1e-13 * reach; x -= step) {
      const { newtonStep } = evaluate(x);
      step = newtonStep / (1 - newtonStep * roots.reduce((sum, root) => sum + 1 / (x - root), 0));
    }
    if (2 * i + 1 === n) x = 0;
    roots.push(x);
    nodes[i] = centre - x;
    nodes[n - 1 - i] = centre + x;
    weights[i] = weights[n - 1 - i] = evaluate(x).weight;
  }
  return { nodes, weights };
}

/** One ten-point Gauss panel: exact to rounding for an integrand as smooth as e^(2x) on [0, 1]. */
export function integrateSmooth(integrand: (x: number) => number, from: number, to: number): number {
  const { nodes, weights } = gaussLegendre(10);
  let sum = 0;
  for (let i = 0; i < nodes.length; i++) sum += weights[i] * integrand(from + (to - from) * nodes[i]);
  return sum * (to - from);
}

/** The tanh-sinh rule, for a bounded integrand of integral up to about 1 that may be singular or steep at its ends. */
export function integrate(integrand: (x: number) => number, from: number, to: number): number {
  const width = to - from;
  const pair = (t: number): number => {
    const share = 1 / (1 + Math.exp(Math.PI * Math.sinh(t)));
    const weight = width * Math.PI * Math.cosh(t) * share * (1 - share);
    return weight * (integrand(from + width * share) + integrand(to - width * share));
  };
  let estimate = 0.5 * pair(0) + pair(1) + pair(2) + pair(3);
  for (let step = 0.5; step > 1e-3; step /= 2) {
    const previous = estimate;
    estimate /= 2;
    for (let t = step; t < 3.3; t += 2 * step) estimate += step * pair(t);
    if (step < 0.1 && Math.abs(estimate - previous) < 1e-11) break;
  }
  return estimate;
}
