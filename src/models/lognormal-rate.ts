// r = exp(m(t) + x), with m fitted to the curve. Black-Karasinski: dx = −a x dt + σ dW. Black-Derman-Toy: x = σ(t) W.
// The state is x over its standard deviation, then ∫r less the curve's own integral.
import { add, growth, scale } from '../formula/arithmetic.js';
import { known } from '../formula/expression.js';
import { entry, listOf, mapNumbers } from '../formula/numbers.js';
import { spline } from '../formula/spline.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf } from '../job/model-schema.js';
import { rounded } from '../job/wording.js';
import { factorOf } from './gaussian.js';
import { transitionsOf } from './gaussian-transition.js';
import {
  chooseScheme,
  type Model,
  type ModelContext,
  requireCurve,
  requireMeasure,
  sample,
  stepSeries,
} from './model.js';
import { fitLattice, type LatticeStep } from './rate-lattice.js';
import { stepsPerYearFor } from './square-root-step.js';
import { constantFunction, listedEdges } from './time-function.js';
import { distinctTimes, indexOfTime, isSparse, SAME_TIME, stepCounts, subdivide } from './timeline.js';

const MOST_STEPS = 100_000;

export function lognormalRate(spec: ModelOf<'bdt' | 'blackKarasinski'>, context: ModelContext): Model {
  requireMeasure(context, 'riskNeutral');
  const curve = requireCurve(context);
  const factor = factorOf(spec, 'model', context);
  const [driver, multiplier] =
    spec.type === 'bdt'
      ? [{ ...factor, volatility: constantFunction(1) }, factor.volatility]
      : [factor, constantFunction(1)];
  const transition = transitionsOf({ factors: [driver], correlation: 0 });
  const requirePositive = (forward: number, time: number): number => {
    if (forward > 0) return forward;
    const found = `the forward rate near ${rounded(time)} years is ${rounded(forward)}`;
    throw invalid('curve', `${found}, but ${spec.type} needs positive ones; hullWhite, hoLee, g2 and hjm allow any`);
  };
  const breaks = (maturities: number[][]): number[] => {
    const dates = distinctTimes(maturities.map(distinctTimes).filter(isSparse).flat());
    return [...dates, ...listedEdges([multiplier], Infinity).filter((edge) => edge > 0)];
  };
  return {
    scheme: chooseScheme(context, 'exact', 'logEuler'),
    stepsPerYear: stepsPerYearFor(24, 16 * Math.abs(factor.meanReversion.at(0))),
    observables: ['shortRate'],
    defaultUnderlying: 'shortRate',
    hasBonds: true,
    isOneFactor: true,
    curve,
    breaks: ({ maturities }) => breaks(maturities),
    discretise(timeline, { horizon, maturities }) {
      // The lattice carries on past the last event, to the last maturity.
      const end = distinctTimes([horizon, ...maturities.flat()]).pop() ?? horizon;
      const later = distinctTimes([
        horizon,
        end,
        ...breaks(maturities).filter((time) => time > horizon && time <= end + 1e-9),
      ]);
      const times = [
        ...timeline.times,
        ...subdivide(
          later,
          stepCounts(later, () => Math.min(timeline.stepsPerYear, 48)),
        ).slice(1),
      ];
      enforceLimit(times.length - 1, MOST_STEPS, 'simulation.stepsPerYear', `steps under ${spec.type}`);
      const deviations = [0];
      const steps = times.slice(1).map((to, k): LatticeStep => {
        const from = times[k];
        const { decay, covariance } = transition(from, to);
        const carried = decay[0] * deviations[k];
        deviations.push(Math.sqrt(carried ** 2 + covariance[0][0]));
        requirePositive((curve.logDiscount(from) - curve.logDiscount(to)) / (to - from), from);
        const sigma = multiplier.at((from + to) / 2);
        return {
          persistence: carried && Math.min(1, carried / deviations[k + 1]),
          startSpread: sigma * deviations[k],
          endSpread: sigma * deviations[k + 1],
          logDiscount: curve.logDiscount(to),
        };
      });
      const lattice = fitLattice(steps);
      // Between points of the lattice, the bond's gap from today's curve is linear in its maturity.
      const logBond = (index: number, maturity: number): Float64Array => {
        const before = Math.max(indexOfTime(times, maturity), index);
        const after = maturity - times[before] > SAME_TIME ? Math.min(before + 1, times.length - 1) : before;
        const [near, far] = [before, after].map((to) =>
          lattice.bond(index, to).map((price) => Math.log(Math.max(price, 1e-12)) - curve.logDiscount(times[to])),
        );
        const [share, level] = [
          after > before ? (maturity - times[before]) / (times[after] - times[before]) : 0,
          curve.logDiscount(maturity),
        ];
        return near.map((gap, i) => level + gap + share * (far[i] - gap));
      };
      const shock = (s: number): number => Math.sqrt(1 - steps[s].persistence ** 2);
      const series = (valueAt: (step: number) => number) => [stepSeries(timeline, valueAt)];
      return {
        kernel: {
          family: 'lognormalRate',
          sizes: {},
          initial: [0, 0],
          normals: 1,
          inputs: {
            pull: series((s) => 1 - steps[s].persistence),
            shock: series(shock),
            startSpread: series((s) => steps[s].startSpread),
            endSpread: series((s) => steps[s].endSpread),
            level: series((s) => lattice.levels[s]),
            meanAccrual: series((s) => curve.logDiscount(times[s]) - steps[s].logDiscount),
          },
        },
        observe(_, at) {
          // The rate's mean under the forward measure of its own date is the forward rate.
          const spread = (i: number): number => multiplier.at(times[i]) * deviations[i];
          const level = sample(
            at,
            (i) => requirePositive(curve.forwardRate(times[i]), times[i]) / lattice.forwardMean(i, spread(i)),
          );
          return growth(level, scale(sample(at, spread), at.state(0)));
        },
        bond(at, maturity) {
          const indexes = listOf(at.index);
          enforceLimit(
            8 * lattice.centre * indexes.length,
            LIMITS.tableEntries,
            'model',
            'table entries',
            'observe fewer dates',
          );
          const logs = indexes.map((index, k) => logBond(index, entry(maturity, k)));
          const position = add(known(lattice.centre), scale(1 / lattice.spacing, at.state(0)));
          const rows = logs.map((row) => row.map((value) => value - row[lattice.centre]));
          return growth(
            sample(at, (_, k) => Math.exp(logs[k][lattice.centre])),
            spline(rows, position, 'cubic'),
          );
        },
        account: (at) =>
          growth(
            sample(at, (i) => Math.exp(-curve.logDiscount(times[i]))),
            at.state(1),
          ),
        diffusion: (_, __, step) => [known(mapNumbers(step, (s) => shock(s) / Math.sqrt(times[s + 1] - times[s])))],
      };
    },
  };
}
