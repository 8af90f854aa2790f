import { invalid } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import type { ProcessParameters } from './checks.js';
import { denseSolution } from './dense-solution.js';

/**
 * dr = a(m − r) dt + √v dW₁, dv = κ(v̄ − v) dt + ξ√v dW₂ with correlation ρ, and an independent
 * dm = ν(m̄ − m) dt + ζ dW₃ (BDFS) or ζ√m dW₃ (Chen). Fong-Vasicek has a constant mean.
 */
export interface StochasticVolatilityRate {
  initial: number;
  meanReversion: number;
  mean: ProcessParameters;
  variance: ProcessParameters;
  correlation: number;
  meanIsSquareRoot: boolean;
}

/** ln P = constant + rate · r + mean · m + variance · v. */
export interface StochasticVolatilityLoadings {
  constant: number;
  rate: number;
  mean: number;
  variance: number;
}

/** The loadings of the bond of any term τ, from one cached solution of the Riccati equations. */
export function stochasticVolatilityLoadings(
  parameters: StochasticVolatilityRate,
): (tau: number) => StochasticVolatilityLoadings {
  const { meanReversion: a, mean, variance, correlation, meanIsSquareRoot } = parameters;
  const { meanReversion: nu, volatility: zeta } = mean;
  const { meanReversion: kappa, volatility: xi } = variance;
  const fastest = Math.max(2 * Math.abs(a), Math.abs(nu), kappa, xi, zeta, 1);
  const solution = denseSolution({
    initial: [0, 0, 0, 0],
    derivative(_, [, onRate, onMean, onVariance]) {
      const meanConvexity = 0.5 * (zeta * onMean) ** 2;
      const shock = xi * onVariance;
      return [
        nu * mean.longRunMean * onMean +
          kappa * variance.longRunMean * onVariance +
          (meanIsSquareRoot ? 0 : meanConvexity),
        -a * onRate - 1,
        a * onRate - nu * onMean + (meanIsSquareRoot ? meanConvexity : 0),
        -kappa * onVariance + 0.5 * onRate * onRate + correlation * onRate * shock + 0.5 * shock * shock,
      ];
    },
    // Short steps while the fastest term decays; afterwards they need only be stable.
    nextTime: (tau) => tau + Math.min(1 / 32, Math.max(0.02 / fastest, Math.min(tau / 100, 1 / fastest))),
  });
  return (tau) => {
    const [constant, rate, onMean, onVariance] = solution(tau);
    // Near its pole the loading on v is 2/(ξ² · time left): past this size less than a step is left.
    if (!(xi * xi * Math.abs(onVariance) < 64 * fastest && Number.isFinite(constant))) {
      throw invalid(
        'variance.volatility',
        `makes the price of a ${rounded(tau)}-year bond infinite; lower it, or raise a mean reversion`,
      );
    }
    return { constant, rate, mean: onMean, variance: onVariance };
  };
}
