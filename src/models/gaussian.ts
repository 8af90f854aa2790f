// r = φ(t) + Σ xᵢ with Ornstein-Uhlenbeck factors. (x, ∫Σx) is jointly normal, so rate and discount are both exact.

import { gaussianTermStructure } from '../analytic/gaussian-bonds.js';
import { add, growth, scale, sum } from '../formula/arithmetic.js';
import { known } from '../formula/expression.js';
import { dot, entry, mapNumbers, total } from '../formula/numbers.js';
import type { ModelOf } from '../job/model-schema.js';
import type { Curve } from '../market/curve.js';
import { cholesky, type Matrix } from './correlation.js';
import {
  bondLoading,
  compose,
  type GaussianDynamics,
  type GaussianFactor,
  noTransition,
  runningTransition,
  type Transition,
  transitionsOf,
} from './gaussian-transition.js';
import {
  chooseScheme,
  type Dynamics,
  ignoreCurve,
  type Model,
  type ModelContext,
  mapSteps,
  range,
  requireCurve,
  requireMeasure,
  sample,
  stepInput,
  type Timeline,
} from './model.js';
import { constantFunction, integral, listedEdges, type TimeFunction, timeFunction } from './time-function.js';

type FactorSpec = Partial<Pick<ModelOf<'hullWhite'>, 'meanReversion' | 'volatility'>>;

export function factorOf(spec: FactorSpec, path: string, { clock }: ModelContext): GaussianFactor {
  return {
    meanReversion: timeFunction(spec.meanReversion, `${path}.meanReversion`, clock),
    volatility: timeFunction(spec.volatility, `${path}.volatility`, clock, 0),
  };
}

/** Hull-White: dr = (θ(t) − a r) dt + σ dW, with θ such that today's curve is repriced. Ho-Lee has a = 0. */
export function hullWhite(spec: FactorSpec, context: ModelContext): Model {
  return gaussianShortRate(
    { factors: [factorOf(spec, 'model', context)], correlation: 0 },
    requireCurve(context),
    context,
  );
}

/** G2: two correlated Hull-White factors. */
export function g2({ factors, correlation }: ModelOf<'g2'>, context: ModelContext): Model {
  const dynamics = { factors: factors.map((each, i) => factorOf(each, `model.factors.${i}`, context)), correlation };
  return gaussianShortRate(dynamics, requireCurve(context), context);
}

/** Vasicek: dr = a (b(t) − r) dt + σ dW. */
export function vasicek(spec: ModelOf<'vasicek'>, context: ModelContext): Model {
  if (spec.fitCurve) return hullWhite(spec, context);
  ignoreCurve(context, '; set model.fitCurve to match it');
  const factor = factorOf(spec, 'model', context);
  const level = timeFunction(spec.longRunMean, 'model.longRunMean', context.clock);
  return withOwnCurve(factor, [constantFunction(spec.meanReversion), level], spec.initial, context);
}

/** dr = (g(t) + h(t) r) dt + σ(t) dW. */
export function gaussian(spec: ModelOf<'gaussian'>, context: ModelContext): Model {
  ignoreCurve(context);
  const [g, h] = (['g', 'h'] as const).map((key) => timeFunction(spec[key], `model.${key}`, context.clock));
  const meanReversion = { ...h, at: (time: number) => -h.at(time), constant: h.constant && -h.constant };
  return withOwnCurve({ ...factorOf(spec, 'model', context), meanReversion }, [g], spec.initial, context);
}

/** ln P(0, T) = −E[I] + ½ Var I; the model is then the one fitted to that curve. */
function withOwnCurve(factor: GaussianFactor, drive: TimeFunction[], initial: number, context: ModelContext): Model {
  const fromToday = runningTransition({ factors: [factor], correlation: 0, drive });
  const curve: Curve = {
    logDiscount(time) {
      const { loading, mean, covariance } = fromToday(time);
      return covariance[1][1] / 2 - loading[0] * initial - mean[1];
    },
    forwardRate(time) {
      const { decay, mean, covariance } = fromToday(time);
      return decay[0] * initial + mean[0] - covariance[0][1];
    },
    pillars: [],
  };
  return gaussianShortRate({ factors: [factor], correlation: 0 }, curve, context);
}

function gaussianShortRate(dynamics: GaussianDynamics, curve: Curve, context: ModelContext): Model {
  requireMeasure(context, 'riskNeutral', 'forward');
  const scheme = chooseScheme(context, 'exact', 'euler');
  const { factors } = dynamics;
  const parameters = factors.flatMap(({ meanReversion, volatility }) => [meanReversion, volatility]);
  return {
    scheme,
    stepsPerYear: scheme === 'euler' ? 128 : undefined,
    observables: ['shortRate'],
    defaultUnderlying: 'shortRate',
    hasBonds: true,
    isOneFactor: factors.length === 1,
    hasExactBonds: scheme === 'exact',
    curve,
    breaks: ({ horizon }) => (scheme === 'euler' ? listedEdges(parameters, horizon) : []),
    discretise: (timeline) => discretise(dynamics, curve, timeline, scheme, context.measure === 'forward'),
    termStructure() {
      const fromToday = runningTransition(dynamics);
      return gaussianTermStructure({
        curve,
        loadings: (from, to) => factors.map((factor) => bondLoading(factor, from, to)),
        covariance: (time) =>
          fromToday(time)
            .covariance.slice(0, -1)
            .map((row) => row.slice(0, -1)),
      });
    },
  };
}

/** Each factor's loading on independent Brownian motions during a step, per √year. */
function volatilityFactor({ factors, correlation: rho }: GaussianDynamics, from: number, to: number): Matrix {
  const [first, second] = factors.map(({ volatility }) => Math.sqrt(integral(volatility, from, to, 2) / (to - from)));
  return second === undefined
    ? [[first]]
    : [
        [first, 0],
        [second * rho, second * Math.sqrt(1 - rho * rho)],
      ];
}

interface Step {
  pull: number[];
  loading: number[];
  /** A row for each factor and one for I; a column for each normal. */
  shocks: Matrix;
}

function eulerStep(dynamics: GaussianDynamics, from: number, to: number): Step {
  const dt = to - from;
  const pull = dynamics.factors.map(({ meanReversion }) => integral(meanReversion, from, to));
  const shocks = volatilityFactor(dynamics, from, to).map((row) => row.map((x) => x * Math.sqrt(dt)));
  const trapezoid = pull.map((_, k) => (total(shocks.map((row) => row[k])) * dt) / 2);
  return { pull, loading: pull.map((each) => dt * (1 - each / 2)), shocks: [...shocks, trapezoid] };
}

function discretise(
  dynamics: GaussianDynamics,
  curve: Curve,
  timeline: Timeline,
  scheme: 'exact' | 'euler',
  isForwardMeasure: boolean,
): Dynamics {
  const { factors } = dynamics;
  const { times } = timeline;
  const n = factors.length;
  const transitions = mapSteps(timeline, transitionsOf(dynamics));
  const sinceToday: Transition[] = [noTransition(n)];
  for (const [i, transition] of transitions.entries()) sinceToday.push(compose(sinceToday[i], transition));
  const steps: Step[] =
    scheme === 'euler'
      ? mapSteps(timeline, (from, to) => eulerStep(dynamics, from, to))
      : transitions.map(({ decay, loading, covariance }) => ({
          pull: decay.map((x) => 1 - x),
          loading,
          shocks: cholesky(covariance),
        }));
  const normals = scheme === 'euler' ? n : n + 1;

  const loadings = (index: number, maturity: number): number[] =>
    factors.map((each) => bondLoading(each, times[index], maturity));
  // Under the forward measure each state's mean moves by minus its covariance with I at the horizon.
  const toHorizon = [range(n).map(() => 0)];
  for (const { decay, loading } of transitions.toReversed()) {
    toHorizon.push(loading.map((b, i) => b + decay[i] * toHorizon[toHorizon.length - 1][i]));
  }
  const means = (index: number): number[] =>
    sinceToday[index].covariance.map((row) =>
      isForwardMeasure ? -row[n] - dot(toHorizon[transitions.length - index], row) : 0,
    );

  return {
    kernel: {
      family: 'gaussian',
      sizes: { FACTORS: n },
      initial: range(n + 1).map(() => 0),
      normals,
      inputs: {
        pull: range(n).map((i) => stepInput(steps, ({ pull }) => pull[i])),
        loading: range(n).map((i) => stepInput(steps, ({ loading }) => loading[i])),
        factor: range(n).flatMap((i) => range(i + 1).map((k) => stepInput(steps, ({ shocks }) => shocks[i][k]))),
        accountShock: range(normals).map((k) => stepInput(steps, ({ shocks }) => shocks[n][k])),
      },
    },
    observe(_, at) {
      const level = sample(at, (index) => {
        const [{ covariance }, mean] = [sinceToday[index], means(index)];
        return curve.forwardRate(times[index]) + total(range(n).map((i) => covariance[i][n] + mean[i]));
      });
      return add(known(level), sum(range(n).map(at.state)));
    },
    bond(at, maturity) {
      const bs: number[][] = [];
      const level = sample(at, (index, k) => {
        const [{ covariance }, mean, b] = [sinceToday[index], means(index), loadings(index, entry(maturity, k))];
        bs.push(b);
        const convexity = total(b.map((bi, i) => bi * (covariance[i][n] + mean[i] + dot(b, covariance[i]) / 2)));
        return Math.exp(curve.logDiscount(entry(maturity, k)) - curve.logDiscount(times[index]) - convexity);
      });
      return growth(
        level,
        sum(
          range(n).map((i) =>
            scale(
              sample(at, (_, k) => -bs[k][i]),
              at.state(i),
            ),
          ),
        ),
      );
    },
    account(at) {
      const logLevel = (index: number): number =>
        sinceToday[index].covariance[n][n] / 2 + means(index)[n] - curve.logDiscount(times[index]);
      return growth(
        sample(at, (index) => Math.exp(logLevel(index))),
        at.state(n),
      );
    },
    diffusion(leaf, _, step) {
      const i = leaf.kind === 'state' ? leaf.index : 0;
      return range(n).map((k) =>
        known(mapNumbers(step, (s) => volatilityFactor(dynamics, times[s], times[s + 1])[i][k])),
      );
    },
  };
}
