// dr = a(m − r) dt + √v dW with a square-root variance v. The level m is constant (Fong-Vasicek), Gaussian (BDFS) or
// square-root (Chen). The state is r less its mean, v, m, and ∫r less its mean.
import { decayIntegral } from '../analytic/decay.js';
import { gaussLegendre } from '../analytic/quadrature.js';
import { stochasticVolatilityLoadings } from '../analytic/stochastic-volatility-bond.js';
import { bdfsModel, chenModel, fongVasicekModel } from '../analytic/stochastic-volatility-models.js';
import { add, growth, positivePart, scale, sqrt, subtract, sum } from '../formula/arithmetic.js';
import { known, ONE, ZERO } from '../formula/expression.js';
import { entry } from '../formula/numbers.js';
import type { ModelOf, Process } from '../job/model-schema.js';
import {
  chooseScheme,
  type Instant,
  ignoreCurve,
  impliedCurve,
  type Model,
  type ModelContext,
  mapSteps,
  requireMeasure,
  sample,
  stepInput,
  stepSeries,
} from './model.js';
import {
  endWeight,
  SQUARE_ROOT_SCHEMES,
  squareRootInputs,
  squareRootStep,
  stepsPerYearFor,
  termsOf,
} from './square-root-step.js';

type Spec = ModelOf<'fongVasicek' | 'bdfs' | 'chen'>;

const [RATE, VARIANCE, MEAN, ACCOUNT] = [0, 1, 2, 3];

/** The values of the kernel's LEVEL constant. */
const LEVELS = { fongVasicek: 0, bdfs: 1, chen: 2 };

const RULE = gaussLegendre(8);

const expected = ({ initial, meanReversion, longRunMean }: Process, time: number): number =>
  longRunMean + (initial - longRunMean) * Math.exp(-meanReversion * time);

function stochasticVolatilityParameters(spec: Spec) {
  const level = spec.type === 'fongVasicek' ? spec.longRunMean : 0;
  return {
    initial: spec.initial,
    meanReversion: spec.meanReversion,
    mean: 'mean' in spec ? spec.mean : { initial: level, meanReversion: 0, longRunMean: level, volatility: 0 },
    variance: spec.variance,
    correlation: spec.correlation ?? 0,
    meanIsSquareRoot: spec.type === 'chen',
  };
}

/** E[r] and E[∫r] at each time. */
function meanRates(initial: number, a: number, mean: Process, times: Float64Array): { rate: number; area: number }[] {
  const path = [{ rate: initial, area: 0 }];
  for (let i = 1; i < times.length; i++) {
    const dt = times[i] - times[i - 1];
    let rate = path[i - 1].rate * Math.exp(-a * dt);
    let area = path[i - 1].area + path[i - 1].rate * decayIntegral(a, dt);
    RULE.nodes.forEach((node, k) => {
      const push = RULE.weights[k] * dt * a * expected(mean, times[i] - node * dt);
      rate += push * Math.exp(-a * node * dt);
      area += push * decayIntegral(a, node * dt);
    });
    path.push({ rate, area });
  }
  return path;
}

export function stochasticVolatilityRate(spec: Spec, context: ModelContext): Model {
  requireMeasure(context, 'riskNeutral');
  ignoreCurve(context);
  const scheme = chooseScheme(context, 'qe', 'euler');
  const parameters = stochasticVolatilityParameters(spec);
  const { initial, meanReversion: a, mean, variance, correlation: rho, meanIsSquareRoot } = parameters;
  const loadings = stochasticVolatilityLoadings(parameters);
  const logBond = (time: number, tau: number, rate: number): number => {
    const c = loadings(tau);
    return c.constant + c.rate * rate + c.mean * expected(mean, time) + c.variance * expected(variance, time);
  };
  const level = (at: Instant) => (meanIsSquareRoot ? positivePart(at.state(MEAN)) : at.state(MEAN));
  return {
    scheme,
    stepsPerYear: stepsPerYearFor(
      scheme === 'qe' ? 32 : 256,
      8 * a,
      8 * variance.meanReversion,
      8 * mean.meanReversion,
    ),
    observables: ['shortRate', 'variance'],
    defaultUnderlying: 'shortRate',
    hasBonds: true,
    curve: impliedCurve((time) => logBond(0, time, initial)),
    termStructure: () =>
      spec.type === 'fongVasicek' ? fongVasicekModel(spec) : (spec.type === 'bdfs' ? bdfsModel : chenModel)(spec),
    discretise(timeline) {
      const { times } = timeline;
      const dts = mapSteps(timeline, (from, to) => to - from);
      const varianceSteps = dts.map((dt) => squareRootStep(termsOf(variance), dt, scheme));
      const meanSteps = dts.map((dt) =>
        meanIsSquareRoot
          ? squareRootStep(termsOf(mean), dt, scheme)
          : { ...squareRootStep(termsOf(mean), dt, 'qe'), spreadFixed: decayIntegral(2 * mean.meanReversion, dt) },
      );
      const rates = meanRates(initial, a, mean, times);
      return {
        kernel: {
          family: 'stochasticVolatilityRate',
          sizes: { SCHEME: SQUARE_ROOT_SCHEMES[scheme], LEVEL: LEVELS[spec.type] },
          initial: [0, variance.initial, mean.initial, 0],
          normals: spec.type === 'fongVasicek' ? 2 : 3,
          inputs: {
            ...squareRootInputs([varianceSteps, meanSteps]),
            tilt: [stepInput(varianceSteps, ({ gain }) => rho * gain)],
            ownShare: [stepInput(varianceSteps, ({ explained }) => Math.max(0, 1 - rho * rho * explained))],
            ratePull: [stepInput(dts, (dt) => -Math.expm1(-a * dt))],
            rateGain: [stepInput(dts, (dt) => Math.sqrt(decayIntegral(2 * a, dt) / dt))],
            rateWeight: [stepInput(dts, (dt) => endWeight(a, dt))],
            levelWeight: [stepInput(dts, (dt) => dt - 2 * endWeight(a, dt))],
            meanLevel: [
              spec.type === 'fongVasicek'
                ? ZERO
                : stepSeries(timeline, (s) => (expected(mean, times[s]) + expected(mean, times[s + 1])) / 2),
            ],
          },
        },
        observe: (name, at) =>
          name === 'variance'
            ? positivePart(at.state(VARIANCE))
            : add(known(sample(at, (i) => rates[i].rate)), at.state(RATE)),
        bond(at, maturity) {
          const slope = (key: 'rate' | 'mean' | 'variance') =>
            sample(at, (i, k) => loadings(entry(maturity, k) - times[i])[key]);
          const centre = (process: Process) => known(sample(at, (i) => expected(process, times[i])));
          return growth(
            sample(at, (i, k) => Math.exp(logBond(times[i], entry(maturity, k) - times[i], rates[i].rate))),
            sum([
              scale(slope('rate'), at.state(RATE)),
              scale(slope('variance'), subtract(positivePart(at.state(VARIANCE)), centre(variance))),
              spec.type === 'fongVasicek' ? ZERO : scale(slope('mean'), subtract(level(at), centre(mean))),
            ]),
          );
        },
        account: (at) =>
          growth(
            sample(at, (i) => Math.exp(rates[i].area)),
            at.state(ACCOUNT),
          ),
        diffusion(leaf, at) {
          const index = leaf.kind === 'state' ? leaf.index : RATE;
          if (index === MEAN) return [ZERO, ZERO, scale(mean.volatility, meanIsSquareRoot ? sqrt(level(at)) : ONE)];
          const root = sqrt(positivePart(at.state(VARIANCE)));
          return (index === RATE ? [rho, Math.sqrt(1 - rho * rho)] : [variance.volatility]).map((x) => scale(x, root));
        },
      };
    },
  };
}
