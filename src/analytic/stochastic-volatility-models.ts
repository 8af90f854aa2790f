import { type VaryingFactor, varyingLogMoment } from './affine-transform.js';
import {
  type ProcessParameters,
  requireCorrelation,
  requireFinite,
  requireGaussianProcess,
  requireSquareRootProcess,
} from './checks.js';
import { fourierOptions } from './fourier.js';
import { type StochasticVolatilityRate, stochasticVolatilityLoadings } from './stochastic-volatility-bond.js';
import { type TermStructureModel, termStructure } from './term-structure.js';

/** dr = a(m − r) dt + √v dW, where v is a square-root process whose shocks have `correlation` with those of r. */
interface StochasticVariance {
  initial: number;
  meanReversion: number;
  variance: ProcessParameters;
  correlation?: number;
}

export interface FongVasicek extends StochasticVariance {
  longRunMean: number;
}

export interface StochasticMeanAndVariance extends StochasticVariance {
  mean: ProcessParameters;
}

/** Fong-Vasicek: the mean m is constant. */
export function fongVasicekModel(parameters: FongVasicek): TermStructureModel {
  const { longRunMean } = parameters;
  requireFinite({ longRunMean });
  return bdfsModel({ ...parameters, mean: { initial: longRunMean, meanReversion: 0, longRunMean, volatility: 0 } });
}

/** Balduzzi, Das, Foresi and Sundaram: the mean m is an Ornstein-Uhlenbeck process. */
export function bdfsModel({ correlation = 0, ...parameters }: StochasticMeanAndVariance): TermStructureModel {
  requireGaussianProcess(parameters.mean, 'mean.');
  return affineModel({ ...parameters, correlation, meanIsSquareRoot: false });
}

/** Chen, in its affine form: the mean m is a square-root process. */
export function chenModel({ correlation = 0, ...parameters }: StochasticMeanAndVariance): TermStructureModel {
  requireSquareRootProcess(parameters.mean, 'mean.');
  return affineModel({ ...parameters, correlation, meanIsSquareRoot: true });
}

function affineModel(parameters: StochasticVolatilityRate): TermStructureModel {
  const { initial, meanReversion, correlation, meanIsSquareRoot } = parameters;
  requireFinite({ initial, meanReversion });
  requireSquareRootProcess(parameters.variance, 'variance.');
  requireCorrelation({ correlation });
  const [mean, variance] = [{ ...parameters.mean }, { ...parameters.variance }];
  const loadings = stochasticVolatilityLoadings(parameters);
  const [xi, zeta] = [variance.volatility, mean.volatility];

  /** What drives the forward price of the bond of `term` years after expiry, under the expiry's forward measure. */
  function factors(term: number): VaryingFactor[] {
    const ofVariance: VaryingFactor = {
      initial: variance.initial,
      drift: variance.meanReversion * variance.longRunMean,
      volatility: xi,
      exposure(tau) {
        const [near, far] = [loadings(tau), loadings(tau + term)];
        const onRate = far.rate - near.rate;
        const alongVariance = correlation * onRate + xi * (far.variance - near.variance);
        return {
          varianceRate: alongVariance ** 2 + (1 - correlation ** 2) * onRate ** 2,
          covariance: xi * alongVariance,
          meanReversion: variance.meanReversion - xi * (correlation * near.rate + xi * near.variance),
        };
      },
    };
    // A Gaussian mean is a factor whose variance stays at 1.
    const ofMean: VaryingFactor = {
      initial: meanIsSquareRoot ? mean.initial : 1,
      drift: meanIsSquareRoot ? mean.meanReversion * mean.longRunMean : 0,
      volatility: meanIsSquareRoot ? zeta : 0,
      exposure(tau) {
        const near = loadings(tau).mean;
        const shock = zeta * (loadings(tau + term).mean - near);
        return {
          varianceRate: shock * shock,
          covariance: meanIsSquareRoot ? zeta * shock : 0,
          meanReversion: meanIsSquareRoot ? mean.meanReversion - zeta * zeta * near : 0,
        };
      },
    };
    return zeta === 0 ? [ofVariance] : [ofVariance, ofMean];
  }

  const speed = Math.max(2 * Math.abs(meanReversion), 2 * Math.abs(mean.meanReversion), variance.meanReversion);
  const model: TermStructureModel = termStructure({
    curve: {
      logDiscount(time) {
        const on = loadings(time);
        return on.constant + on.rate * initial + on.mean * mean.initial + on.variance * variance.initial;
      },
    },
    bondVolatility: (tau) =>
      Math.sqrt(factors(tau).reduce((sum, factor) => sum + factor.initial * factor.exposure(0).varianceRate, 0)),
    zeroBondOption(sign, strike, expiry, maturity) {
      const { vanilla } = fourierOptions(varyingLogMoment(factors(maturity - expiry), expiry, speed));
      return vanilla(sign, model.discount(maturity), strike * model.discount(expiry));
    },
  });
  return model;
}
