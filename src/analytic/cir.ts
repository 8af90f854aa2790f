import { invalid } from '../job/errors.js';
import { type ProcessParameters, requireFinite, requireNonNegative, unlessExploded } from './checks.js';
import { chiSquareRange, noncentralChiSquareCdf } from './chi-square.js';
import { exerciseIntervals, lognormalSumOption } from './jamshidian.js';
import {
  factorLoading,
  factorLogDiscount,
  forwardLaw,
  forwardOffset,
  isNearlyNormal,
  tilted,
} from './square-root-factor.js';
import {
  type BondPayment,
  type CouponBondModel,
  type CurveInput,
  discountCurve,
  termStructure,
  withCouponBondOption,
} from './term-structure.js';

/** Cox-Ingersoll-Ross: dr = κ(θ − r) dt + σ√r dW. With a `curve`, r is shifted by a function of time to reprice it. */
export function cirModel(parameters: ProcessParameters & { curve?: CurveInput }): CouponBondModel {
  const { initial, meanReversion, longRunMean, volatility, curve } = parameters;
  requireNonNegative({ initial, volatility });
  requireFinite({ meanReversion, longRunMean });
  const factor = { initial, drift: meanReversion * longRunMean, meanReversion, volatility };
  if (factor.drift < 0) {
    const path = meanReversion < 0 ? 'meanReversion' : 'longRunMean';
    throw invalid(path, 'would pull the rate below zero: meanReversion × longRunMean must be at least 0');
  }

  function couponBondOption(sign: number, strike: number, expiry: number, payments: readonly BondPayment[]): number {
    const law = forwardLaw(factor, expiry);
    const legs = [{ time: expiry, amount: -strike }, ...payments].map(({ time, amount }) => ({
      weight: sign * amount * model.discount(time),
      loading: unlessExploded(factorLoading(factor, time - expiry)),
    }));
    if (isNearlyNormal(law)) {
      const deviation = Math.sqrt(unlessExploded(law.variance));
      return lognormalSumOption(legs.map(({ weight, loading }) => ({ weight, loading: loading * deviation })));
    }
    const terms = legs.map(({ weight, loading }) => ({ weight, loading, offset: forwardOffset(law, loading) }));
    let price = 0;
    for (const [from, to] of exerciseIntervals(terms, 0, law.scale * chiSquareRange(law)[1])) {
      for (const { weight, loading } of terms) {
        const { scale, degrees, noncentrality } = tilted(law, loading);
        const below = (x: number): number => noncentralChiSquareCdf({ x: x / scale, degrees, noncentrality });
        price += weight * (below(to) - below(from));
      }
    }
    return price;
  }

  const model = termStructure({
    curve: curve === undefined ? { logDiscount: (time) => factorLogDiscount(factor, time) } : discountCurve(curve),
    bondVolatility: (tau) => volatility * Math.sqrt(initial) * factorLoading(factor, tau),
    zeroBondOption: (sign, strike, expiry, time) => couponBondOption(sign, strike, expiry, [{ time, amount: 1 }]),
  });
  return withCouponBondOption(model, couponBondOption);
}
