import { blackValue } from './black.js';
import { unlessExploded } from './checks.js';
import { lognormalSumOption } from './jamshidian.js';
import { gaussHermite } from './quadrature.js';
import {
  type DiscountCurve,
  INSTANT,
  type TermStructureModel,
  termStructure,
  withCouponBondOption,
} from './term-structure.js';

/** Any model with ln P(t, T) = A(t, T) − loadings(t, T) · x(t) for a Gaussian state x. */
export interface GaussianBonds {
  curve: DiscountCurve;
  loadings(time: number, maturity: number): number[];
  /** Cov x(t), seen from today. It must keep its relative accuracy as t → 0, where it gives today's volatility. */
  covariance(time: number): number[][];
}

const OUTER_NODES = 24;

/** Bond options by Black's formula, and with one or two factors options on coupon bonds too. */
export function gaussianTermStructure({ curve, loadings, covariance }: GaussianBonds): TermStructureModel {
  const model = termStructure({
    curve,
    bondVolatility: (tau) => deviation(loadings(0, tau), covariance(INSTANT)) / Math.sqrt(INSTANT),
    zeroBondOption: (sign, strike, expiry, maturity): number =>
      blackValue(
        sign,
        model.discount(maturity),
        strike * model.discount(expiry),
        deviation(loadings(expiry, maturity), covariance(expiry)),
      ),
  });
  if (loadings(0, 0).length > 2) return model;
  return withCouponBondOption(model, (sign, strike, expiry, payments) => {
    // In terms of two independent normals, by Cholesky's factor of the covariance.
    const [[firstVariance, cross = 0], [, secondVariance = 0] = []] = covariance(expiry);
    const first = Math.sqrt(firstVariance);
    const shared = first > 0 ? cross / first : 0;
    const own = Math.sqrt(Math.max(secondVariance - shared * shared, 0));
    const exposures = [{ time: expiry, amount: -strike }, ...payments].map(({ time, amount }) => {
      const [onFirst, onSecond = 0] = loadings(expiry, time);
      const [x, y] = [onFirst * first + onSecond * shared, onSecond * own];
      unlessExploded(x * x + y * y);
      return { weight: sign * amount * model.discount(time), x, y };
    });
    if (own === 0) return lognormalSumOption(exposures.map(({ weight, x }) => ({ weight, loading: x })));
    return twoFactorOption(exposures);
  });
}

function deviation(loadings: readonly number[], covariance: readonly number[][]): number {
  let variance = 0;
  for (let i = 0; i < loadings.length; i++) {
    for (let j = 0; j < loadings.length; j++) variance += loadings[i] * covariance[i][j] * loadings[j];
  }
  return Math.sqrt(Math.max(unlessExploded(variance), 0));
}

/** Closed form along the direction that moves the bond most; across it the price is smooth, and Gauss-Hermite serves. */
function twoFactorOption(exposures: readonly { weight: number; x: number; y: number }[]): number {
  const angle = Math.atan2(
    exposures.reduce((sum, { weight, y }) => sum + weight * y, 0),
    exposures.reduce((sum, { weight, x }) => sum + weight * x, 0),
  );
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const { nodes, weights } = gaussHermite(OUTER_NODES);
  return nodes.reduce((price, node, i) => {
    const conditional = exposures.map(({ weight, x, y }) => {
      const across = y * cos - x * sin;
      return { weight: weight * Math.exp(-across * (node + across / 2)), loading: x * cos + y * sin };
    });
    return price + weights[i] * lognormalSumOption(conditional);
  }, 0);
}
