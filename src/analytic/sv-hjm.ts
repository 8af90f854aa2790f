import { type VaryingFactor, varyingLogMoment } from './affine-transform.js';
import {
  type ProcessParameters,
  requireCorrelation,
  requireFinite,
  requireList,
  requireSquareRootProcess,
  unlessExploded,
} from './checks.js';
import { decayIntegral, humpIntegral } from './decay.js';
import { fourierOptions } from './fourier.js';
import { type CurveInput, discountCurve, type TermStructureModel, termStructure } from './term-structure.js';

/** Moves the forward rate of term τ by (α₀ + α₁τ) e^(−γτ) √v dW; `correlation` is that of W with v. */
export interface SvHjmFactor {
  alpha0: number;
  alpha1?: number;
  gamma?: number;
  variance: ProcessParameters;
  correlation?: number;
}

/** HJM with stochastic volatility and independent factors, which is Trolle and Schwartz's model. */
export function svHjmModel(parameters: { curve: CurveInput; factors: readonly SvHjmFactor[] }): TermStructureModel {
  requireList('factors', parameters.factors);
  const factors = parameters.factors.map((factor, i) => {
    const { alpha0, alpha1 = 0, gamma = 0, variance, correlation = 0 } = factor ?? {};
    requireFinite({ alpha0, alpha1, gamma }, `factors.${i}.`);
    requireSquareRootProcess(variance, `factors.${i}.variance.`);
    requireCorrelation({ correlation }, `factors.${i}.`);
    return { alpha0, alpha1, gamma, variance: { ...variance }, correlation };
  });
  const speed = Math.max(...factors.flatMap(({ gamma, variance }) => [2 * Math.abs(gamma), variance.meanReversion]));
  const model: TermStructureModel = termStructure({
    curve: discountCurve(parameters.curve),
    bondVolatility: (tau) =>
      Math.hypot(...factors.map((factor) => Math.sqrt(factor.variance.initial) * bondLoading(factor, tau))),
    zeroBondOption(sign, strike, expiry, maturity) {
      const drivers = factors.map((factor) => forwardBondFactor(factor, maturity - expiry));
      const { vanilla } = fourierOptions(varyingLogMoment(drivers, expiry, speed));
      return vanilla(sign, model.discount(maturity), strike * model.discount(expiry));
    },
  });
  return model;
}

/** G(τ) = ∫₀^τ (α₀ + α₁s) e^(−γs) ds: a bond moves by −G √v dW. */
function bondLoading({ alpha0, alpha1, gamma }: Required<SvHjmFactor>, tau: number): number {
  return unlessExploded(alpha0 * decayIntegral(gamma, tau) + alpha1 * humpIntegral(gamma, tau));
}

/** The factor as it drives the forward price of the bond of `term` years after expiry, under the forward measure. */
function forwardBondFactor(factor: Required<SvHjmFactor>, term: number): VaryingFactor {
  const { initial, meanReversion, longRunMean, volatility } = factor.variance;
  const leverage = factor.correlation * volatility;
  return {
    initial,
    drift: meanReversion * longRunMean,
    volatility,
    exposure(tau) {
      const near = bondLoading(factor, tau);
      const shock = near - bondLoading(factor, tau + term);
      return {
        varianceRate: shock * shock,
        covariance: leverage * shock,
        meanReversion: meanReversion + leverage * near,
      };
    },
  };
}
