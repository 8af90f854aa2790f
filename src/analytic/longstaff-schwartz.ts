import { invalid } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import { blackValue } from './black.js';
import { requireFinite, requireNonNegative, requirePositive } from './checks.js';
import { chiSquareRange, noncentralChiSquareCdf, noncentralChiSquarePdf } from './chi-square.js';
import { integrate } from './quadrature.js';
import {
  factorLoading,
  factorLogDiscount,
  forwardLaw,
  forwardOffset,
  isNearlyNormal,
  type ScaledChiSquare,
  type SquareRootFactor,
  tilted,
} from './square-root-factor.js';
import { type TermStructureModel, termStructure } from './term-structure.js';

/** dx = (γ − δx) dt + √x dW₁ and dy = (η − θy) dt + √y dW₂, with r = αx + βy and its variance V = α²x + β²y. */
export interface LongstaffSchwartz {
  initial: number;
  initialVariance: number;
  alpha: number;
  beta: number;
  gamma: number;
  delta: number;
  eta: number;
  theta: number;
}

/** Longstaff and Schwartz's two-factor model. Bond options come from the bivariate noncentral χ² law. */
export function longstaffSchwartzModel(parameters: LongstaffSchwartz): TermStructureModel {
  const factors = squareRootFactors(parameters);
  const model: TermStructureModel = termStructure({
    curve: { logDiscount: (time) => factorLogDiscount(factors[0], time) + factorLogDiscount(factors[1], time) },
    bondVolatility: (tau) =>
      Math.hypot(
        ...factors.map((factor) => factor.volatility * Math.sqrt(factor.initial) * factorLoading(factor, tau)),
      ),
    zeroBondOption(sign, strike, expiry, maturity) {
      const [bond, cash] = [model.discount(maturity), strike * model.discount(expiry)];
      const laws = factors.map((factor) => forwardLaw(factor, expiry));
      const loadings = factors.map((factor) => factorLoading(factor, maturity - expiry));
      const deviations = laws.map(({ variance }, i) => loadings[i] * Math.sqrt(variance));
      if (laws.every(isNearlyNormal)) return blackValue(sign, bond, cash, Math.hypot(...deviations));
      // The call is exercised where the factors, weighted by their loadings, sum to less than this.
      const boundary =
        Math.log(bond / cash) + forwardOffset(laws[0], loadings[0]) + forwardOffset(laws[1], loadings[1]);
      const exerciseChance = (measure: readonly ScaledChiSquare[]): number => {
        const [first, second] = measure.map((law, i) => ({ ...law, scale: law.scale * loadings[i] }));
        const chance =
          deviations[0] < deviations[1] ? sumCdf(first, second, boundary) : sumCdf(second, first, boundary);
        return sign > 0 ? chance : 1 - chance;
      };
      return (
        sign * (bond * exerciseChance(laws.map((law, i) => tilted(law, loadings[i]))) - cash * exerciseChance(laws))
      );
    },
  });
  return model;
}

/** αx and βy, each a square-root process. */
function squareRootFactors(parameters: LongstaffSchwartz): SquareRootFactor[] {
  const { initial, initialVariance, alpha, beta, gamma, delta, eta, theta } = parameters;
  requirePositive({ initial, initialVariance, alpha, beta });
  requireNonNegative({ gamma, eta });
  requireFinite({ delta, theta });
  if (alpha === beta) throw invalid('beta', 'must differ from alpha, or the rate and its variance are one factor');
  const ratio = initialVariance / initial;
  const share = (beta - ratio) / (beta - alpha);
  if (Math.abs(share - 0.5) > 0.5 + 1e-12) {
    throw invalid(
      'initialVariance',
      `initialVariance / initial is ${rounded(ratio)}, but must lie between alpha, ${alpha}, and beta, ${beta}`,
    );
  }
  const first = initial * Math.min(Math.max(share, 0), 1);
  return [
    { initial: first, drift: alpha * gamma, meanReversion: delta, volatility: Math.sqrt(alpha) },
    { initial: initial - first, drift: beta * eta, meanReversion: theta, volatility: Math.sqrt(beta) },
  ];
}

/** P(narrow + wide ≤ bound) for independent laws: the narrow one's density against the wide one's distribution. */
function sumCdf(narrow: ScaledChiSquare, wide: ScaledChiSquare, bound: number): number {
  const { degrees, noncentrality } = narrow;
  const [low, high] = chiSquareRange(narrow);
  const top = Math.min(high, bound / narrow.scale);
  if (!(top > low)) return 0;
  const roomLeft = (x: number): number =>
    noncentralChiSquareCdf({
      x: Math.max(bound - narrow.scale * x, 0) / wide.scale,
      degrees: wide.degrees,
      noncentrality: wide.noncentrality,
    });
  // Taking out the value at the low end removes the density's pole at zero, where Feller's condition is broken.
  const atLow = roomLeft(low);
  const rest = integrate(
    (x) => noncentralChiSquarePdf({ x, degrees, noncentrality }) * (roomLeft(x) - atLow),
    low,
    top,
  );
  return atLow * noncentralChiSquareCdf({ x: top, degrees, noncentrality }) + rest;
}
