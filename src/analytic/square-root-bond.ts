// Bonds under dx = κ(θ − x) dt + σ√x dW with x as the short rate: ln P = −κθ ∫₀^τ b − b(τ) x.
// The forms here never divide by σ, and hold for κ of either sign.

import { decayIntegral } from './decay.js';
import { integrateSmooth } from './quadrature.js';

/** γ = ±sqrt(κ² + 2σ²). The bond is even in γ, and the sign of κ keeps κ + γ from cancelling. */
function growthRate(meanReversion: number, volatility: number): number {
  return (meanReversion < 0 ? -1 : 1) * Math.sqrt(meanReversion * meanReversion + 2 * volatility * volatility);
}

/** b(τ), which solves b' = 1 − κb − ½σ²b² from zero. */
export function squareRootLoading(meanReversion: number, volatility: number, tau: number): number {
  const gamma = growthRate(meanReversion, volatility);
  if (gamma === 0) return tau;
  return 1 / (1 / decayIntegral(gamma, tau) - (volatility * volatility) / (meanReversion + gamma));
}

/** b'(τ), for τ > 0. */
export function squareRootLoadingSlope(meanReversion: number, volatility: number, tau: number): number {
  const gamma = Math.abs(growthRate(meanReversion, volatility));
  return Math.exp(-gamma * tau) * (squareRootLoading(meanReversion, volatility, tau) / decayIntegral(gamma, tau)) ** 2;
}

/** ∫₀^τ b. */
export function squareRootLoadingIntegral(meanReversion: number, volatility: number, tau: number): number {
  const gamma = growthRate(meanReversion, volatility);
  if (Math.abs(gamma * tau) < 0.5) {
    return integrateSmooth((s) => squareRootLoading(meanReversion, volatility, s), 0, tau);
  }
  const decay = decayIntegral(gamma, tau);
  const convexity = (-volatility * volatility * decay) / (meanReversion + gamma);
  const logRatio = convexity === 0 ? 1 : Math.log1p(convexity) / convexity;
  return (2 * (tau - decay * logRatio)) / (meanReversion + gamma);
}
