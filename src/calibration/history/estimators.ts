// Four readings of a history of rates. B(a, τ) = (1 − e^(−aτ))/a.

import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { decayIntegral } from '../../analytic/decay.js';
import { dot, total } from '../../formula/numbers.js';
import { invalid } from '../../job/errors.js';
import { rounded } from '../../job/wording.js';
import { minimise, type Optimum, type Variable } from '../optimiser.js';
import type { Panel } from './panel.js';
import { centred, covariance, regress } from './regression.js';
import type {
  PrincipalComponents,
  RateParameters,
  ShortRateRegression,
  SpotRateRegression,
  VolatilityCurveFit,
} from './result.js';

/** A change smaller than this is the rounding of a bootstrap. */
const STILL = 1e-12;
const MEAN_REVERSION: Variable = { start: 0.1, lower: -Infinity, upper: Infinity, leastScale: 0.1 };

const column = (rows: number[][], j: number): number[] => rows.map((row) => row[j]);
const changesOf = (series: number[], { steps }: Panel): number[] => steps.map((i) => series[i + 1] - series[i]);
/** How far the spot rate of a tenor moves with the instantaneous rate. */
const loading = (a: number, tenor: number): number => (tenor > 0 ? decayIntegral(a, tenor) / tenor : 1);

const solve = (variables: Variable[], errorsAt: (values: number[]) => number[]): Promise<Optimum> =>
  minimise({ variables, errorsAt, bump: 1e-6, tolerance: 1e-9, maxIterations: 300 });

/** Δr = A + B r + ε. Euler: a = −B/Δ, σ = sd(ε)/√Δ. Exactly: e^(−aΔ) = 1 + B, σ² B(2a, Δ) = Var ε. In both, b = −A/B. */
export function regressShortRate(panel: Panel): ShortRateRegression {
  const { shortRates, steps, sample } = panel;
  const levels = steps.map((i) => shortRates[i]);
  if (levels.every((level) => Math.abs(level - levels[0]) < STILL)) {
    const reason = `the ${rounded(sample.shortTenor)}-year rate never moves in this range`;
    throw invalid('shortRate', `${reason}; choose another tenor, or other dates`);
  }
  const line = regress(levels, changesOf(shortRates, panel));
  const { intercept, slope, slopeError, residualDeviation } = line;
  const dt = sample.yearsPerStep;
  const level = -intercept / slope;
  // Standard errors are by the delta method; sd(ε) is independent of the line.
  const reading = (reversionOf: (slope: number) => number, timeOf: (a: number) => number): RateParameters => {
    const volatilityOf = (each: number): number => residualDeviation / Math.sqrt(timeOf(reversionOf(each)));
    const spread = (f: (each: number) => number): number => Math.abs((f(slope + 1e-7) - f(slope)) / 1e-7) * slopeError;
    const volatility = volatilityOf(slope);
    return {
      meanReversion: { value: reversionOf(slope), standardError: spread(reversionOf) },
      longRunMean: { value: level, standardError: line.errorAt(level) / Math.abs(slope) },
      volatility: {
        value: volatility,
        standardError: Math.hypot(volatility / Math.sqrt(2 * (steps.length - 2)), spread(volatilityOf)),
      },
    };
  };
  const exact =
    slope > -1
      ? reading(
          (each) => -Math.log1p(each) / dt,
          (a) => decayIntegral(2 * a, dt),
        )
      : null;
  return {
    intercept: { value: intercept, standardError: line.errorAt(0) },
    slope: { value: slope, standardError: slopeError },
    rSquared: line.rSquared,
    euler: reading(
      (each) => -each / dt,
      () => dt,
    ),
    exact,
    model: exact && {
      type: 'vasicek',
      initial: shortRates[shortRates.length - 1],
      meanReversion: exact.meanReversion.value,
      longRunMean: level,
      volatility: exact.volatility.value,
    },
  };
}

/** A rate that never moved has no relative error, and takes no part in that fit. */
export async function fitVolatilityCurve(panel: Panel, errors: 'relative' | 'absolute'): Promise<VolatilityCurveFit> {
  const { tenors, yearsPerStep } = panel.sample;
  const observed = tenors.map((_, j) => {
    const changes = changesOf(column(panel.spotRates, j), panel);
    return Math.sqrt(covariance(changes, changes) / yearsPerStep);
  });
  const start = Math.max(...observed, STILL);
  const errorOf = (fitted: number, seen: number): number =>
    errors === 'absolute' ? fitted ** 2 - seen ** 2 : seen > STILL ? fitted / seen - 1 : 0;
  const { values, sumOfSquares, converged } = await solve(
    [MEAN_REVERSION, { start, lower: 0, upper: Infinity, leastScale: 0.01 * start }],
    ([a, sigma]) => tenors.map((tenor, j) => errorOf(sigma * loading(a, tenor), observed[j])),
  );
  const [meanReversion, volatility] = values;
  return {
    meanReversion,
    volatility,
    errors,
    sumOfSquares,
    converged,
    points: tenors.map((tenor, j) => ({
      tenor,
      observed: observed[j],
      fitted: volatility * loading(meanReversion, tenor),
    })),
    model: { type: 'hullWhite', meanReversion, volatility },
  };
}

/** The slope is B(a, τ)/τ, over the same for the tenor that stands for the short rate. */
export async function regressSpotRates({ sample, shortRates, spotRates }: Panel): Promise<SpotRateRegression> {
  const { tenors, shortTenor } = sample;
  const lines = tenors.map((_, j) => regress(shortRates, column(spotRates, j)));
  const slopeAt = (a: number, j: number): number => loading(a, tenors[j]) / loading(a, shortTenor);
  const errorsAt = ([a]: number[]): number[] => lines.map(({ slope }, j) => slopeAt(a, j) - slope);
  const {
    values: [a],
    sumOfSquares,
    converged,
  } = await solve([MEAN_REVERSION], errorsAt);
  const inTheLimit = errorsAt([1e12]);
  const meanReversion = converged && sumOfSquares < (1 - 1e-6) * dot(inTheLimit, inTheLimit) ? a : null;
  const points = lines.map(({ intercept, slope, rSquared }, j) => ({
    tenor: tenors[j],
    intercept,
    slope,
    rSquared,
    fitted: meanReversion === null ? null : slopeAt(meanReversion, j),
  }));
  return { meanReversion, points };
}

/** Factor k's volatility is √λₖ times its eigenvector, signed so that it raises the longest forward. */
export function findPrincipalComponents(panel: Panel, count: number): PrincipalComponents {
  const { forwardTenors: tenors, forwardRates, steps, sample } = panel;
  const changes = tenors.map((_, j) => centred(changesOf(column(forwardRates, j), panel)));
  const years = (steps.length - 1) * sample.yearsPerStep;
  const matrix = new Matrix(changes.map((a) => changes.map((b) => dot(a, b) / years)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const factors = realEigenvalues
    .map((variance, k) => ({ variance: Math.max(variance, 0), vector: eigenvectorMatrix.getColumn(k) }))
    .sort((a, b) => b.variance - a.variance)
    .slice(0, count)
    .map(({ variance, vector }) => ({
      share: variance / matrix.trace(),
      volatilities: vector.map((entry) => entry * Math.sqrt(variance) * (vector[vector.length - 1] < 0 ? -1 : 1)),
    }));
  return {
    tenors,
    factors,
    explained: total(factors.map(({ share }) => share)),
    explainedByTenor: matrix
      .diag()
      .map((variance, j) =>
        variance > STILL ** 2 ? total(factors.map(({ volatilities }) => volatilities[j] ** 2)) / variance : 1,
      ),
    model: {
      type: 'hjm',
      factors: factors.map(({ volatilities }) => ({ volatility: tenors.map((tenor, j) => [tenor, volatilities[j]]) })),
    },
  };
}
