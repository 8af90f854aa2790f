// The transform of a log-forward X driven by a square-root variance v:
//   d⟨X⟩ = q v dt,   d⟨X, v⟩ = c v dt,   dv = (drift − κ v) dt + ξ√v dW.
// Then ln E e^(zX) = N v(0) + drift ∫N, where, in time to expiry and from zero,
//   N' = ½ q (z² − z) − (κ − c z) N + ½ ξ² N².
// Heston has constant q, c and κ. A forward bond price under stochastic-volatility rates has them vary.

import { add, type Complex, divide, expRatio, logRatio, multiply, scale, squareRoot, ZERO } from './complex.js';
import type { LogMoment } from './fourier.js';

export interface VarianceFactor {
  initial: number;
  drift: number;
  volatility: number;
}

/** q, c and κ above. */
export interface Exposure {
  varianceRate: number;
  covariance: number;
  meanReversion: number;
}

export interface VaryingFactor extends VarianceFactor {
  exposure(timeToExpiry: number): Exposure;
}

/** ln E e^(zX) at z = ½ + iu, for exposures constant on each of `spans`, listed from expiry back to today. */
export function piecewiseLogMoment(
  { initial, drift, volatility }: VarianceFactor,
  spans: readonly (Exposure & { length: number })[],
  u: number,
): Complex {
  const quadratic = (volatility * volatility) / 2;
  let loading = ZERO;
  let integral = ZERO;
  for (const { varianceRate, covariance, meanReversion, length } of spans) {
    // N' = constant − linear · N + quadratic · N², solved exactly and without dividing by ξ.
    const constant = -0.5 * varianceRate * (u * u + 0.25);
    const linear = { re: meanReversion - covariance / 2, im: -covariance * u };
    const unspanned = Math.max(2 * quadratic * varianceRate - covariance * covariance, 0);
    const speed = squareRoot({
      re: linear.re * linear.re + (quadratic * varianceRate) / 2 + unspanned * u * u,
      im: 2 * linear.re * linear.im,
    });
    const decay = scale(expRatio(scale(speed, -length)), length);
    const sum = add(linear, speed);
    if (drift !== 0) {
      // The fixed point that N approaches, by whichever form does not cancel.
      const limit =
        linear.re > 0 ? divide({ re: 2 * constant, im: 0 }, sum) : scale(add(linear, speed, -1), 0.5 / quadratic);
      const transient = multiply(add(loading, limit, -1), decay);
      integral = add(add(integral, limit, length), multiply(transient, logRatio(scale(transient, -quadratic))));
    }
    const change = add({ re: constant, im: 0 }, multiply(loading, sum), -0.5);
    const damping = multiply(decay, add(scale(add(linear, speed, -1), 0.5), loading, -quadratic));
    loading = divide(add(loading, multiply(decay, change)), { re: 1 + damping.re, im: damping.im });
  }
  return add(scale(loading, initial), integral, drift);
}

/** Richardson's weights for n, 2n and 3n spans: freezing exposures at midpoints errs in even powers of the step. */
const EXTRAPOLATION = [1 / 24, -16 / 15, 81 / 40];

/** The transform for independent factors whose exposures change at a relative rate of up to `speed` a year. */
export function varyingLogMoment(factors: readonly VaryingFactor[], expiry: number, speed: number): LogMoment {
  const coarsest = Math.min(Math.ceil(6 + 4 * Math.sqrt(speed * expiry)), 60);
  const solutions = factors.flatMap((factor) =>
    EXTRAPOLATION.map((weight, level) => {
      const count = (level + 1) * coarsest;
      // Spans are shortest at the ends, where N has its boundary layers.
      const edge = (i: number): number => expiry * Math.sin((Math.PI * i) / (2 * count)) ** 2;
      const spans = Array.from({ length: count }, (_, i) => {
        const { varianceRate, covariance, meanReversion } = factor.exposure((edge(i) + edge(i + 1)) / 2);
        return { varianceRate, covariance, meanReversion, length: edge(i + 1) - edge(i) };
      });
      return { factor, weight, spans };
    }),
  );
  return (u) =>
    solutions.reduce((sum, { factor, weight, spans }) => add(sum, piecewiseLogMoment(factor, spans, u), weight), ZERO);
}
