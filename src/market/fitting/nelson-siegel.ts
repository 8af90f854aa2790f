import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import type { NelsonSiegelParameters } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import type { Curve } from '../curve.js';
import { leastSquares, type Solution } from './gauss-newton.js';
import type { Quote } from './quotes.js';

const GRID_POINTS = 10;
const POLISHED_STARTS = 4;
/** Errors are measured in basis points, far above the optimiser's least damping. */
const ERROR_SCALE = 1e4;
/** A faint pull of the humps to zero, which keeps them finite where two nearly cancel. */
const RIDGE = 1e-7;

/** f(τ) = β₀ + β₁e^(−τ/θ) + β₂(τ/θ)e^(−τ/θ), and Svensson's second hump β₃(τ/θ₂)e^(−τ/θ₂). */
export function nelsonSiegelCurve(parameters: NelsonSiegelParameters): Curve {
  const { beta0, beta1, beta2, theta, beta3 = 0, theta2 = 1 } = parameters;
  if ((parameters.beta3 === undefined) !== (parameters.theta2 === undefined)) {
    throw invalid('curve.nelsonSiegel', "Svensson's second hump needs both beta3 and theta2");
  }
  return {
    logDiscount(time) {
      const [fallen, fallen2] = [-Math.expm1(-time / theta), -Math.expm1(-time / theta2)];
      const humps = beta2 * (theta * fallen - time * (1 - fallen)) + beta3 * (theta2 * fallen2 - time * (1 - fallen2));
      return -(beta0 * time + beta1 * theta * fallen + humps);
    },
    forwardRate(time) {
      const [x, x2] = [time / theta, time / theta2];
      return beta0 + (beta1 + beta2 * x) * Math.exp(-x) + beta3 * x2 * Math.exp(-x2);
    },
    pillars: [],
  };
}

/**
 * Least squares in the quotes' own terms. The errors are nearly linear in the βs but have several minima in the θs,
 * so the βs are solved for at each θ, and the θs are searched from the best points of a grid.
 */
export function fitNelsonSiegel(quotes: readonly Quote[], humps: 1 | 2): NelsonSiegelParameters {
  const unknowns = 2 + 2 * humps;
  const maturities = [...new Set(quotes.map(({ time }) => time))].sort((a, b) => a - b);
  if (quotes.length < unknowns || maturities.length < 2) {
    const have = `${quotes.length} at ${maturities.length} maturities`;
    throw invalid('curve.method', `this fit needs at least ${unknowns} quotes, not ${have}`);
  }
  const longest = maturities[maturities.length - 1];
  const [low, high] = [Math.log(Math.max(maturities[0] / 4, longest / 500)), Math.log(longest)];
  const grid = Array.from({ length: GRID_POINTS }, (_, i) => low + ((high - low) * (i + 0.5)) / GRID_POINTS);
  const starts = grid.flatMap((a) => (humps === 1 ? [[a]] : grid.filter((b) => b !== a).map((b) => [a, b])));

  const solved = starts.map((start) => bestBetas(quotes, start, new Array(2 + humps).fill(0))).sort(bySumOfSquares);
  const polished = solved.slice(0, POLISHED_STARTS).map((start) => {
    const errorsAt = (logThetas: number[]) => {
      const { errors } = bestBetas(quotes, logThetas, start.parameters);
      return (i: number): number => ERROR_SCALE * errors[i];
    };
    const { parameterValues } = levenbergMarquardt({ x: quotes.map((_, i) => i), y: quotes.map(() => 0) }, errorsAt, {
      initialValues: start.logThetas,
      minValues: start.logThetas.map(() => low),
      maxValues: start.logThetas.map(() => high),
      gradientDifference: 1e-5,
      damping: 1,
      maxIterations: 30,
      errorTolerance: 1e-14,
    });
    return bestBetas(quotes, parameterValues, start.parameters);
  });
  const [best] = [...polished, solved[0]].sort(bySumOfSquares);
  if (!Number.isFinite(best.sumOfSquares)) throw invalid('curve.method', 'the fit found no curve near these quotes');
  return named(best.parameters, best.logThetas);
}

/** The best βs, as `parameters`, for these θs. */
type Trial = Solution & { logThetas: number[] };

const bySumOfSquares = (a: Trial, b: Trial): number => a.sumOfSquares - b.sumOfSquares;

function named([beta0, beta1, beta2, beta3]: number[], logThetas: number[]): NelsonSiegelParameters {
  const [theta, theta2] = logThetas.map(Math.exp);
  return { beta0, beta1, beta2, theta, ...(theta2 === undefined ? {} : { beta3, theta2 }) };
}

function bestBetas(quotes: readonly Quote[], logThetas: number[], initial: number[]): Trial {
  const errorsAt = (betas: number[]): number[] => {
    const curve = nelsonSiegelCurve(named(betas, logThetas));
    const misses = quotes.map((quote) => quote.implied(curve) - quote.value);
    return [...misses, ...betas.slice(2).map((beta) => RIDGE * beta)];
  };
  return { ...leastSquares(errorsAt, initial), logThetas: [...logThetas] };
}
