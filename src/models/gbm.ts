// S(t) = F(0, t) exp(−½∫σ² + ∫σ dW). The state is ∫σ dW alone, and any step is exact.
import { black, blackDigital } from '../analytic/black.js';
import { exp, growth, log, max, scale, subtract } from '../formula/arithmetic.js';
import { known, literal, state } from '../formula/expression.js';
import { countUpTo, mapNumbers, tabulate, total } from '../formula/numbers.js';
import { assign, type Routine } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf } from '../job/model-schema.js';
import { checkNames, deterministicAccount, forwardPrice } from './asset.js';
import { factorExpressions, type Matrix } from './correlation.js';
import {
  chooseScheme,
  type MartingaleAsset,
  type Model,
  type ModelContext,
  mapSteps,
  requireCurve,
  stepInput,
  type Timeline,
} from './model.js';
import { ascendingTenors, integral, runningIntegral, type TimeFunction, timeFunction } from './time-function.js';
import { indexOfTime, SAME_TIME } from './timeline.js';

interface Asset {
  name: string;
  volatility: TimeFunction;
  forward(time: number): number;
}

/** A bridge over a step this short ends a continuous watch just before the price drops. */
const BEFORE_A_DIVIDEND = 1e-7;

export function gbm(spec: ModelOf<'gbm'>, context: ModelContext): Model {
  const listed = (spec.dividends ?? []).map(([time, cash], i) => ({
    time: context.clock.time(time, `model.dividends.${i}.0`),
    cash,
  }));
  const dividends = listed.filter(({ time }) => time > SAME_TIME);
  const spot = listed.reduce((rest, { time, cash }) => (Math.abs(time) <= SAME_TIME ? rest - cash : rest), spec.spot);
  if (spot <= 0) throw invalid('model.dividends', "today's dividend is no less than the spot");
  if (spec.forwards && spec.dividendYield !== undefined) {
    throw invalid('model.forwards', 'takes the place of dividendYield; give one of the two');
  }
  if (spec.forwards && listed.length > 0)
    throw invalid('model.dividends', 'are already counted in forwards; give one of the two');
  const asset: Asset = {
    name: 'spot',
    volatility: timeFunction(spec.volatility, 'model.volatility', context.clock, 0),
    forward:
      spec.forwards && context.measure !== 'realWorld'
        ? quotedForwards(spot, spec.forwards, context)
        : forwardPrice({ ...spec, spot }, 'model', context),
  };
  const model = lognormal([asset], undefined, context);
  if (dividends.length === 0) return model;
  return {
    ...model,
    assets: undefined,
    cashPaying: { forward: asset.forward, dividends },
    breaks: () => dividends.flatMap(({ time }) => [time - BEFORE_A_DIVIDEND, time]),
    discretise(timeline, demands) {
      const dynamics = model.discretise(timeline, demands);
      const routines = dividendDrops(dividends, median(asset), timeline);
      return { ...dynamics, kernel: { ...dynamics.kernel, hasExcess: false }, routines };
    },
  };
}

export function multiAssetGbm(spec: ModelOf<'multiAssetGbm'>, context: ModelContext): Model {
  enforceLimit(spec.assets.length, LIMITS.assets, 'model.assets', 'assets');
  const assets = spec.assets.map((asset, i) => ({
    name: asset.name,
    volatility: timeFunction(asset.volatility, `model.assets.${i}.volatility`, context.clock, 0),
    forward: forwardPrice(asset, `model.assets.${i}`, context),
  }));
  checkNames(
    assets.map(({ name }) => name),
    (i) => `model.assets.${i}.name`,
    [],
  );
  return {
    ...lognormal(assets, spec.correlation, context),
    // The correlation of two steps' returns is ρ only while both volatilities hold still.
    breaks: ({ horizon }) => assets.flatMap(({ volatility }) => volatility.edges(0, horizon)),
  };
}

function median({ forward, volatility }: Asset): (time: number) => number {
  const variance = runningIntegral(volatility, 2);
  return (time) => forward(time) * Math.exp(-variance(time) / 2);
}

function withClosedForms({ name, forward, volatility }: Asset): MartingaleAsset {
  const variance = runningIntegral(volatility, 2);
  return {
    name,
    forward,
    variance,
    european: (payoff, { option, strike, expiry }) =>
      (payoff === 'vanilla' ? black : blackDigital)({
        option,
        strike,
        forward: forward(expiry),
        totalVariance: variance(expiry),
      }),
  };
}

/**
 * A fourth-order series for each step's growth drops terms whose mean is v³/48; and a price held as its excess over
 * the median loses precision if it can fall very far.
 */
function isSeriesAccurate(variances: number[]): boolean {
  return total(variances.map((v) => v ** 3 / 48)) < 2e-8 && total(variances) < 1;
}

function lognormal(assets: Asset[], correlation: Matrix | undefined, context: ModelContext): Model {
  const curve = requireCurve(context);
  const names = assets.map(({ name }) => name);
  const factor = factorExpressions(correlation, names, 'model.correlation');
  const medians = assets.map(median);
  return {
    scheme: chooseScheme(context, 'exact', 'logEuler'),
    observables: names,
    defaultUnderlying: names.length === 1 ? names[0] : undefined,
    hasBonds: false,
    curve,
    assets: assets.map(withClosedForms),
    discretise(timeline) {
      const { times } = timeline;
      const variances = assets.map(({ volatility }) =>
        mapSteps(timeline, (from, to) => integral(volatility, from, to, 2)),
      );
      return {
        kernel: {
          family: 'lognormal',
          sizes: { ASSETS: assets.length },
          initial: assets.map(() => 0),
          normals: assets.length,
          // Daily steps only: on longer ones, an ordinary change of volatility would change the kernel.
          hasExcess: times[times.length - 1] < times.length / 200 && variances.every(isSeriesAccurate),
          inputs: { deviation: variances.map((each) => stepInput(each, Math.sqrt)), factor: factor.flat() },
        },
        observe: (name, at) => growth(mapNumbers(at.time, medians[names.indexOf(name)]), at.state(names.indexOf(name))),
        account: deterministicAccount(curve),
        diffusion(leaf, _, step) {
          const i = leaf.kind === 'state' ? leaf.index : 0;
          const volatility = mapNumbers(step, (s) => Math.sqrt(variances[i][s] / (times[s + 1] - times[s])));
          return factor[i].map((loading) => scale(volatility, loading));
        },
      };
    },
  };
}

/** Log-linear through today's spot and the quotes; the last slope holds beyond them. */
function quotedForwards(spot: number, quotes: NonNullable<ModelOf<'gbm'>['forwards']>, { clock }: ModelContext) {
  const times = ascendingTenors(
    quotes.map(([time]) => time),
    clock,
    (i) => `model.forwards.${i}.0`,
  );
  if (times[0] < -SAME_TIME) throw invalid('model.forwards.0.0', 'is in the past');
  const prices = quotes.map(([, price]) => price);
  if (times[0] > SAME_TIME) {
    times.unshift(0);
    prices.unshift(spot);
  } else if (Math.abs(prices[0] / spot - 1) > 1e-12) {
    throw invalid('model.forwards.0.1', `is today's price, so it must equal the spot, ${spot}`);
  }
  return (time: number): number => {
    const i = Math.min(Math.max(countUpTo(times, time), 1), times.length - 1);
    return i === 0
      ? spot
      : prices[i - 1] * (prices[i] / prices[i - 1]) ** ((time - times[i - 1]) / (times[i] - times[i - 1]));
  };
}

/** S ← S − cash, down to all but nothing. */
function dividendDrops(
  dividends: { time: number; cash: number }[],
  level: (time: number) => number,
  { times }: Timeline,
): Routine[] {
  const cashAt = new Map<number, number>();
  for (const { time, cash } of dividends.toSorted((a, b) => a.time - b.time)) {
    const index = indexOfTime(times, time);
    if (time <= times[index] + SAME_TIME) cashAt.set(index, (cashAt.get(index) ?? 0) + cash);
  }
  const drops = [...cashAt];
  const share = known(tabulate(drops.length, (i) => drops[i][1] / level(times[drops[i][0]])));
  const drop = assign(state(0), log(max(subtract(exp(state(0)), share), literal(1e-12))));
  return drops.length ? [{ steps: Int32Array.from(drops, ([index]) => index - 1), statements: [drop] }] : [];
}
