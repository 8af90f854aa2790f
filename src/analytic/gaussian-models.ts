import { invalid } from '../job/errors.js';
import {
  type ProcessParameters,
  requireCorrelation,
  requireFinite,
  requireGaussianProcess,
  requireList,
  requireNonNegative,
} from './checks.js';
import { decayIntegral, squaredDecayIntegral } from './decay.js';
import { denseSolution } from './dense-solution.js';
import { gaussianTermStructure } from './gaussian-bonds.js';
import { integrateSmooth } from './quadrature.js';
import { type CouponBondModel, type CurveInput, discountCurve } from './term-structure.js';

export interface GaussianFactor {
  meanReversion: number;
  volatility: number;
}

function constantFactors(curve: CurveInput, factors: readonly GaussianFactor[], correlation: number): CouponBondModel {
  return gaussianTermStructure({
    curve: discountCurve(curve),
    loadings: (time, maturity) => factors.map(({ meanReversion }) => decayIntegral(meanReversion, maturity - time)),
    covariance: (time) =>
      factors.map((row, i) =>
        factors.map((column, j) => {
          const rate = (i === j ? 1 : correlation) * row.volatility * column.volatility;
          return rate * decayIntegral(row.meanReversion + column.meanReversion, time);
        }),
      ),
  }) as CouponBondModel;
}

function checkedFactor(factor: GaussianFactor, prefix: string): GaussianFactor {
  const { meanReversion, volatility } = factor ?? {};
  requireFinite({ meanReversion }, prefix);
  requireNonNegative({ volatility }, prefix);
  return { meanReversion, volatility };
}

/** Hull-White: dr = (θ(t) − a r) dt + σ dW, with θ chosen so that `curve` is repriced. */
export function hullWhiteModel(parameters: GaussianFactor & { curve: CurveInput }): CouponBondModel {
  return constantFactors(parameters.curve, [checkedFactor(parameters, '')], 0);
}

/** Ho-Lee: Hull-White without mean reversion. */
export function hoLeeModel({ curve, volatility }: { curve: CurveInput; volatility: number }): CouponBondModel {
  return hullWhiteModel({ curve, meanReversion: 0, volatility });
}

/** Vasicek: dr = a(b − r) dt + σ dW. It is Hull-White on a curve of its own. */
export function vasicekModel(parameters: ProcessParameters): CouponBondModel {
  requireGaussianProcess(parameters, '');
  const { initial, meanReversion, longRunMean, volatility } = parameters;
  const logDiscount = (time: number): number =>
    (longRunMean - initial) * decayIntegral(meanReversion, time) -
    longRunMean * time +
    0.5 * volatility * volatility * squaredDecayIntegral(meanReversion, time);
  return hullWhiteModel({ curve: { logDiscount }, meanReversion, volatility });
}

/** G2: the short rate is the sum of two correlated Hull-White factors. */
export function g2Model(parameters: {
  curve: CurveInput;
  factors: readonly GaussianFactor[];
  correlation: number;
}): CouponBondModel {
  const { curve, factors, correlation } = parameters;
  requireList('factors', factors);
  if (factors.length !== 2) throw invalid('factors', `must have 2 entries, not ${factors.length}`);
  requireCorrelation({ correlation });
  const checked = factors.map((factor, i) => checkedFactor(factor, `factors.${i}.`));
  return constantFactors(curve, checked, correlation);
}

export type Coefficient = number | ((time: number) => number);

export interface GeneralGaussian {
  initial: number;
  g: Coefficient;
  h: Coefficient;
  volatility: Coefficient;
  /** The times at which a coefficient jumps or kinks. */
  breaks?: readonly number[];
}

/** dr = (g(t) + h(t) r) dt + σ(t) dW, by solving for the moments of r and ∫r. */
export function gaussianModel(parameters: GeneralGaussian): CouponBondModel {
  const { initial, breaks = [] } = parameters;
  requireFinite({ initial });
  requireList('breaks', breaks, 0);
  requireFinite({ ...(breaks as object) }, 'breaks.');
  const [g, h, volatility] = (['g', 'h', 'volatility'] as const).map((key) => {
    const coefficient = parameters[key];
    const at = (time: number): number => {
      const value = typeof coefficient === 'function' ? coefficient(time) : coefficient;
      (key === 'volatility' ? requireNonNegative : requireFinite)({ [key]: value });
      return value;
    };
    at(0);
    return at;
  });
  const jumps = breaks.toSorted((a, b) => a - b);
  const stepEnd = (time: number, longest: number): number =>
    Math.min(
      time + longest / Math.max(Math.abs(h(time * (1 + 1e-13))), 1),
      jumps.find((jump) => jump > time) ?? Infinity,
    );
  // The state is ln P(0, t), ∫h, Var r, and the forward rate, which is E r − Cov(r, ∫r).
  const solution = denseSolution({
    initial: [0, 0, 0, initial],
    derivative(time, [, , variance, forward]) {
      const slope = h(time);
      return [-forward, slope, 2 * slope * variance + volatility(time) ** 2, g(time) + slope * forward - variance];
    },
    nextTime: (time) => stepEnd(time, 1 / 128),
  });
  const loading = (time: number, maturity: number): number => {
    const start = solution(time)[1];
    let sum = 0;
    for (let from = time, to = time; from < maturity; from = to) {
      to = Math.min(stepEnd(from, 2), maturity);
      sum += integrateSmooth((s) => Math.exp(solution(s)[1] - start), from, to);
    }
    return sum;
  };
  return gaussianTermStructure({
    curve: { logDiscount: (time) => solution(time)[0] },
    loadings: (time, maturity) => [loading(time, maturity)],
    covariance: (time) => [[solution(time)[2]]],
  }) as CouponBondModel;
}
