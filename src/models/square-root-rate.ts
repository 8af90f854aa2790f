// r = shift(t) + Σ xᵢ with independent factors dx = κ(θ(t) − x) dt + σ√x dW. The state is the factors, then ∫r less its mean.
import { cirModel } from '../analytic/cir.js';
import { longstaffSchwartzModel } from '../analytic/longstaff-schwartz.js';
import { squareRootLoading, squareRootLoadingIntegral } from '../analytic/square-root-bond.js';
import { add, growth, positivePart, scale, sqrt, subtract, sum } from '../formula/arithmetic.js';
import { known, ZERO } from '../formula/expression.js';
import { entry, total } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import type { ModelOf } from '../job/model-schema.js';
import { rounded } from '../job/wording.js';
import type { Curve } from '../market/curve.js';
import {
  chooseScheme,
  type Instant,
  ignoreCurve,
  impliedCurve,
  type Model,
  type ModelContext,
  mapSteps,
  requireCurve,
  requireMeasure,
  sample,
  stepInput,
  stepSeries,
} from './model.js';
import {
  meanPath,
  SQUARE_ROOT_SCHEMES,
  type SquareRootStep,
  squareRootInputs,
  squareRootStep,
  stepsPerYearFor,
} from './square-root-step.js';
import { constantFunction, integral, listedEdges, piecesOf, type TimeFunction, timeFunction } from './time-function.js';

interface Factor {
  initial: number;
  meanReversion: number;
  longRunMean: TimeFunction;
  volatility: number;
}

/** Cox-Ingersoll-Ross, shifted to match the curve on request. */
export function cir(spec: ModelOf<'cir'>, context: ModelContext): Model {
  if (!spec.fitCurve) ignoreCurve(context, '; set model.fitCurve to match it');
  const longRunMean = timeFunction(spec.longRunMean, 'model.longRunMean', context.clock, 0);
  const curve = spec.fitCurve ? requireCurve(context) : undefined;
  const level = longRunMean.constant;
  return {
    ...squareRootRate([{ ...spec, longRunMean }], curve, context),
    termStructure: () => (level === undefined ? undefined : cirModel({ ...spec, longRunMean: level, curve })),
  };
}

/** Longstaff-Schwartz: r = αx + βy and V = α²x + β²y, where αx and βy are square-root processes. */
export function longstaffSchwartz(spec: ModelOf<'longstaffSchwartz'>, context: ModelContext): Model {
  const { initial: r, initialVariance: v, alpha, beta } = spec;
  if (alpha === beta) throw invalid('model.beta', 'must differ from alpha');
  const [first, second] = [(beta * r - v) / (beta - alpha), (v - alpha * r) / (beta - alpha)];
  if (Math.min(first, second) < -1e-15) {
    const ratio = `initialVariance / initial is ${rounded(v / r)}`;
    throw invalid('model.initialVariance', `${ratio}, but must lie between alpha (${alpha}) and beta (${beta})`);
  }
  ignoreCurve(context);
  const factor = (initial: number, weight: number, drive: number, meanReversion: number): Factor => ({
    initial: Math.max(initial, 0),
    meanReversion,
    longRunMean: constantFunction((weight * drive) / meanReversion),
    volatility: Math.sqrt(weight),
  });
  const factors = [factor(first, alpha, spec.gamma, spec.delta), factor(second, beta, spec.eta, spec.theta)];
  return { ...squareRootRate(factors, undefined, context), termStructure: () => longstaffSchwartzModel(spec) };
}

const loading = ({ meanReversion, volatility }: Factor, tau: number): number =>
  squareRootLoading(meanReversion, volatility, tau);

const loadingIntegral = ({ meanReversion, volatility }: Factor, tau: number): number =>
  squareRootLoadingIntegral(meanReversion, volatility, tau);

/** ln P(from, to) = −∫ κθ(u) b(to − u) du − b(to − from) x. */
function logBond(factor: Factor, from: number, to: number, x: number): number {
  const pieces = piecesOf([factor.longRunMean], from, to).map(
    ([a, b]) =>
      factor.longRunMean.at((a + b) / 2) * (loadingIntegral(factor, to - a) - loadingIntegral(factor, to - b)),
  );
  return -factor.meanReversion * total(pieces) - loading(factor, to - from) * x;
}

/** The exact step is c·χ²(d, λ), with c = σ² B(κ, Δ)/4. */
const chiScale = ({ volatility, weight, pull }: SquareRootStep): number => (volatility ** 2 * weight * (2 - pull)) / 4;

/** d/2, kept within what f32 can draw. */
const gammaShape = (step: SquareRootStep): number =>
  Math.min(Math.max(step.inflow / (2 * chiScale(step) || 1e-300), 1e-12), 1e12);

function squareRootRate(factors: Factor[], fittedTo: Curve | undefined, context: ModelContext): Model {
  requireMeasure(context, 'riskNeutral', 'forward');
  const scheme = chooseScheme(context, 'qe', 'exact', 'euler');
  const own = impliedCurve((time) => total(factors.map((each) => logBond(each, 0, time, each.initial))));
  const shiftIntegral = (time: number): number => (fittedTo ? own.logDiscount(time) - fittedTo.logDiscount(time) : 0);
  const n = factors.length;
  return {
    scheme,
    stepsPerYear: stepsPerYearFor(
      scheme === 'euler' ? 256 : 32,
      ...factors.map(({ meanReversion }) => 8 * meanReversion),
    ),
    observables: ['shortRate', 'variance'],
    defaultUnderlying: 'shortRate',
    hasBonds: true,
    isOneFactor: n === 1,
    curve: fittedTo ?? own,
    breaks: ({ horizon }) =>
      listedEdges(
        factors.map(({ longRunMean }) => longRunMean),
        horizon,
      ),
    discretise(timeline, { horizon }) {
      const { times } = timeline;
      const steps = factors.map((factor) =>
        mapSteps(timeline, (from, to) => {
          const { meanReversion: kappa, volatility, longRunMean } = factor;
          // The forward measure adds σ² b(horizon − t) to κ, and leaves κθ alone.
          const bondRisk =
            context.measure === 'forward'
              ? loadingIntegral(factor, horizon - from) - loadingIntegral(factor, horizon - to)
              : 0;
          const meanReversion = kappa + (volatility ** 2 * bondRisk) / (to - from);
          const drive = (kappa * integral(longRunMean, from, to)) / (to - from);
          return squareRootStep({ meanReversion, drive, volatility }, to - from, scheme);
        }),
      );
      const means = factors.map(({ initial }, i) => meanPath(initial, steps[i]));
      const meanAccrual = (s: number): number =>
        total(steps.map((each, i) => each[s].weight * (means[i][s] + means[i][s + 1])));
      const meanIntegral = [0];
      for (let s = 0; s < times.length - 1; s++) {
        meanIntegral.push(meanIntegral[s] + meanAccrual(s) + total(steps.map((each) => each[s].area)));
      }
      const values = (at: Instant) =>
        factors.map((_, i) => (scheme === 'euler' ? positivePart(at.state(i)) : at.state(i)));
      return {
        kernel: {
          family: 'squareRoot',
          sizes: { FACTORS: n, SCHEME: SQUARE_ROOT_SCHEMES[scheme] },
          initial: [...factors.map(({ initial }) => initial), 0],
          normals: scheme === 'exact' ? 2 * n : n,
          inputs: {
            ...squareRootInputs(steps),
            meanAccrual: [stepSeries(timeline, meanAccrual)],
            chiScale: steps.map((each) => stepInput(each, chiScale)),
            gammaShape: steps.map((each) => stepInput(each, gammaShape)),
          },
          iterations: scheme === 'exact' ? 16 * n : 0,
        },
        observe(name, at) {
          if (name === 'variance') return sum(values(at).map((x, i) => scale(factors[i].volatility ** 2, x)));
          if (!fittedTo) return sum(values(at));
          return add(
            known(sample(at, (i) => fittedTo.forwardRate(times[i]) - own.forwardRate(times[i]))),
            sum(values(at)),
          );
        },
        bond(at, maturity) {
          const level = sample(at, (index, k) => {
            const [from, to] = [times[index], entry(maturity, k)];
            const unshifted = total(factors.map((each, i) => logBond(each, from, to, means[i][index])));
            return Math.exp(unshifted - shiftIntegral(to) + shiftIntegral(from));
          });
          const terms = values(at).map((x, i) => {
            const slope = sample(at, (index, k) => -loading(factors[i], entry(maturity, k) - times[index]));
            return scale(slope, subtract(x, known(sample(at, (index) => means[i][index]))));
          });
          return growth(level, sum(terms));
        },
        account: (at) =>
          growth(
            sample(at, (i) => Math.exp(meanIntegral[i] + shiftIntegral(times[i]))),
            at.state(n),
          ),
        diffusion: (leaf, at) =>
          values(at).map((x, i) =>
            leaf.kind === 'state' && leaf.index === i ? scale(factors[i].volatility, sqrt(x)) : ZERO,
          ),
      };
    },
  };
}
