import type { NoncentralChiSquare } from './chi-square.js';
import { squareRootLoading, squareRootLoadingIntegral, squareRootLoadingSlope } from './square-root-bond.js';

/** A part of the short rate: dx = (drift − κx) dt + σ√x dW. */
export interface SquareRootFactor {
  initial: number;
  drift: number;
  meanReversion: number;
  volatility: number;
}

/** The law of `scale` times a noncentral χ². */
export interface ScaledChiSquare extends NoncentralChiSquare {
  scale: number;
}

export function factorLoading({ meanReversion, volatility }: SquareRootFactor, tau: number): number {
  return squareRootLoading(meanReversion, volatility, tau);
}

export function factorLogDiscount(factor: SquareRootFactor, maturity: number): number {
  const { initial, drift, meanReversion, volatility } = factor;
  return (
    -drift * squareRootLoadingIntegral(meanReversion, volatility, maturity) - initial * factorLoading(factor, maturity)
  );
}

/** The factor at `expiry`, under the forward measure of that date. Its variance stays finite as σ → 0. */
export function forwardLaw(factor: SquareRootFactor, expiry: number): ScaledChiSquare & { variance: number } {
  const { initial, drift, meanReversion, volatility } = factor;
  const loading = factorLoading(factor, expiry);
  const scale = (volatility * volatility * loading) / 4;
  const [remembered, gained] = [initial * squareRootLoadingSlope(meanReversion, volatility, expiry), drift * loading];
  const variance = 2 * scale * (2 * remembered + gained);
  return { scale, degrees: gained / scale, noncentrality: remembered / scale, variance };
}

/**
 * Whether the law is within 1e-5 of its mean, or degenerate. Rounding then costs the χ² probabilities more than
 * treating the factor as normal does.
 */
export function isNearlyNormal({ degrees, noncentrality }: NoncentralChiSquare): boolean {
  return !(degrees + noncentrality < 1e11);
}

/** The law under the forward measure of a later bond, which is worth a multiple of exp(−loading · x) at expiry. */
export function tilted({ scale, degrees, noncentrality }: ScaledChiSquare, loading: number): ScaledChiSquare {
  const shrink = 1 + 2 * scale * loading;
  return { scale: scale / shrink, degrees, noncentrality: noncentrality / shrink };
}

/** −ln E exp(−loading · x): that bond is worth its forward price times exp(this − loading · x). */
export function forwardOffset({ scale, degrees, noncentrality }: ScaledChiSquare, loading: number): number {
  const exposure = 2 * scale * loading;
  return (degrees * Math.log1p(exposure) + (noncentrality * exposure) / (1 + exposure)) / 2;
}
