import { integrateSmooth } from './quadrature.js';

/** B(a, τ) = (1 − e^(−aτ))/a, accurate for `a` at, near and below zero. */
export function decayIntegral(a: number, tau: number): number {
  const exponent = a * tau;
  return Math.abs(exponent) < 1e-17 ? tau : -Math.expm1(-exponent) / a;
}

/** ∫₀^τ B(a, s)² ds. The closed form cancels for small aτ, where quadrature is exact to rounding. */
export function squaredDecayIntegral(a: number, tau: number): number {
  if (Math.abs(a * tau) < 1) return integrateSmooth((s) => decayIntegral(a, s) ** 2, 0, tau);
  const decay = decayIntegral(a, tau);
  return (tau - decay - 0.5 * a * decay * decay) / (a * a);
}

/** ∫₀^τ s e^(−as) ds. */
export function humpIntegral(a: number, tau: number): number {
  if (Math.abs(a * tau) < 0.1) return integrateSmooth((s) => s * Math.exp(-a * s), 0, tau);
  return (decayIntegral(a, tau) - tau * Math.exp(-a * tau)) / a;
}
