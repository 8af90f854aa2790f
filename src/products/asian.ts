import { black } from '../analytic/black.js';
import { geometricAsian, geometricAsianOnForwards } from '../analytic/geometric-asian.js';
import { add, centred, growth, scale } from '../formula/arithmetic.js';
import * as checked from '../formula/checked.js';
import { type Expr, isConstant, known } from '../formula/expression.js';
import { combine, entry, listOf, total } from '../formula/numbers.js';
import { assign } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { ProductOf } from '../job/product-schema.js';
import { rounded } from '../job/wording.js';
import type { MartingaleAsset } from '../models/model.js';
import { SAME_TIME } from '../models/timeline.js';
import { type Contract, optionPayoff, type Underlying } from './contract.js';
import { constantMarket, offerUnderlyingControls } from './controls.js';

type Spec = ProductOf<'asian'>;
type Kind = NonNullable<Spec['average']>;

/** The average is pastWeight · the past fixings' own average + Σ weight · fixing. */
interface Fixings {
  times: readonly number[];
  /** One number where they are all equal. */
  weights: number | number[];
  past: number[];
  pastWeight: number;
}

const CONTINUOUS_STEPS = 128;

const weightAt = ({ weights }: Fixings, i: number): number => (typeof weights === 'number' ? weights : weights[i]);

const pastPart = ({ past, pastWeight }: Fixings, kind: Kind): number =>
  past.length && (pastWeight * total(kind === 'geometric' ? past.map(Math.log) : past)) / past.length;

function fixingsOf(spec: Spec, contract: Contract, expiry: number): Fixings {
  const { path, clock } = contract;
  const { pastFixings: past = [], averageFrom, averageTo } = spec;
  if (spec.fixings !== 'continuous') {
    if (averageFrom !== undefined || averageTo !== undefined) {
      throw invalid(
        `${path}.${averageFrom === undefined ? 'averageTo' : 'averageFrom'}`,
        'is for continuous fixings only',
      );
    }
    const { past: passed, times } = contract.schedule(spec.fixings, 'fixings', expiry);
    if (passed.length > past.length) {
      const found = `the fixing at ${rounded(passed[past.length])} years is in the past and has no value`;
      throw invalid(`${path}.pastFixings`, `${found}: ${passed.length} have passed, and ${past.length} are given`);
    }
    const count = times.length + past.length;
    if (count === 0) throw invalid(`${path}.fixings`, 'is empty, and there are no pastFixings');
    return { times, weights: 1 / count, past, pastWeight: past.length / count };
  }
  const from = clock.time(averageFrom ?? 0, `${path}.averageFrom`);
  const to = averageTo === undefined ? expiry : clock.time(averageTo, `${path}.averageTo`);
  if (to > expiry + SAME_TIME) throw invalid(`${path}.averageTo`, `is after the expiry, ${rounded(expiry)}`);
  if (from > to) throw invalid(`${path}.averageFrom`, `is after the average ends, at ${rounded(to)}`);
  const hasBegun = from < -SAME_TIME;
  if (hasBegun && past.length === 0)
    throw invalid(`${path}.pastFixings`, 'is required, as the average has begun: give its value so far');
  if (!hasBegun && past.length > 0)
    throw invalid(`${path}.averageFrom`, 'must say when, in the past, the average of pastFixings began');
  if (hasBegun && to <= SAME_TIME) return { times: [], weights: 0, past, pastWeight: 1 };
  const times = contract.builder.stage.gridBetween(Math.max(from, 0), to, CONTINUOUS_STEPS);
  // The trapezoid rule.
  const weights = times.map((time, i) => ((times[i + 1] ?? time) - (times[i - 1] ?? time)) / (2 * (to - from)));
  return { times, weights: times.length === 1 ? 1 : weights, past, pastWeight: hasBegun ? -from / (to - from) : 0 };
}

/** The average, once its last fixing is past. The path adds up deviations only; their centres are added in f64. */
function average(contract: Contract, underlying: Underlying, fixings: Fixings, kind: Kind, key: unknown[]): Expr {
  const { builder } = contract;
  const { times, weights } = fixings;
  const blame: checked.Blame = (what) => ({ path: `${contract.path}.average`, reason: `a geometric average ${what}` });
  const running = builder.shared(['average', kind, ...key], () => {
    const tracker = { centre: 0, unit: 0, deviation: builder.variable() };
    builder.at(times, (now, each) => {
      const fixing = kind === 'geometric' ? checked.log(underlying.at(now), blame) : underlying.at(now);
      // In units of its first level, a price's deviations are the same for any spot, so delta needs no second walk.
      if (fixing.kind === 'growth') tracker.unit ||= entry(fixing.level.value, 0);
      const { centre } = centred(fixing);
      const { deviation } = centred(tracker.unit ? scale(1 / tracker.unit, fixing) : fixing);
      const weight = each((i) => (typeof weights === 'number' ? 1 : weights[i]));
      if (isConstant(centre)) tracker.centre += total(listOf(combine((a, b) => a * b, [weight, centre.value])));
      return [
        assign(
          tracker.deviation,
          add(tracker.deviation, typeof weights === 'number' ? deviation : scale(weight, deviation)),
        ),
      ];
    });
    return tracker;
  });
  const common = typeof weights === 'number' ? weights : 1;
  const [centre, deviation] = [
    pastPart(fixings, kind) + common * running.centre,
    scale(common * (running.unit || 1), running.deviation),
  ];
  return kind === 'geometric' ? growth(Math.exp(centre), deviation) : add(known(centre), deviation);
}

/** The undiscounted option on the geometric average of a lognormal price, which is itself lognormal. */
function geometricValue(
  { forward }: MartingaleAsset,
  variance: (time: number) => number,
  fixings: Fixings,
  { option }: Spec,
  strike: number,
): number {
  let [mean, totalVariance, reached, weightLeft] = [pastPart(fixings, 'geometric'), 0, 0, 1 - fixings.pastWeight];
  fixings.times.forEach((time, i) => {
    const soFar = variance(time);
    mean += weightAt(fixings, i) * (Math.log(forward(time)) - soFar / 2);
    totalVariance += weightLeft ** 2 * (soFar - reached);
    [reached, weightLeft] = [soFar, weightLeft - weightAt(fixings, i)];
  });
  return black({ option, strike, forward: Math.exp(mean + totalVariance / 2), totalVariance });
}

/** An option on an average, or struck at one. */
export function asian(spec: Spec, contract: Contract): void {
  const { option, strike, average: kind = 'arithmetic' } = spec;
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const underlying = contract.underlying(spec.underlying);
  const fixings = fixingsOf(spec, contract, expiry);
  const negative = fixings.past.findIndex((value) => value <= 0);
  if (kind === 'geometric' && negative >= 0) {
    throw invalid(`${contract.path}.pastFixings.${negative}`, 'must be positive for a geometric average');
  }
  if (strike !== 'floating' && fixings.times.length > 0)
    Object.assign(contract.bends, { life: fixings.times.at(-1), exposure: 1 - fixings.pastWeight });
  const key = [underlying.text, spec.fixings, spec.averageFrom, spec.averageTo, expiry];
  const mean = average(contract, underlying, fixings, kind, key);
  contract.builder.at([expiry], (now) =>
    contract.pay(
      now,
      strike === 'floating'
        ? optionPayoff(option, underlying.at(now), mean)
        : optionPayoff(option, mean, known(strike)),
    ),
  );

  const { asset } = underlying;
  const discount = contract.discount(expiry);
  if (strike === 'floating' || !asset || kind === 'geometric') offerUnderlyingControls(contract, underlying, expiry);
  if (!asset) return;
  const variance = asset.variance;
  if (kind === 'geometric') {
    contract.closedForm = () => geometricClosedForm(spec, contract, underlying, fixings, expiry);
    return;
  }
  const forwardMean = (): number =>
    pastPart(fixings, kind) + total(fixings.times.map((time, i) => weightAt(fixings, i) * asset.forward(time)));
  contract.control(
    'average',
    [...key, fixings.past],
    [expiry],
    () => discount * forwardMean(),
    () => mean,
  );
  if (!variance || strike === 'floating' || fixings.times.length < 2 || !contract.surroundings.wants.controls) return;
  // The past fixings move into the strike, which keeps the geometric average close to the arithmetic one.
  const share = 1 - fixings.pastWeight;
  const weights =
    typeof fixings.weights === 'number' ? fixings.weights / share : fixings.weights.map((each) => each / share);
  const toCome = { times: fixings.times, weights, past: [], pastWeight: 0 };
  const reduced = (strike - pastPart(fixings, kind)) / share;
  const geometric = average(contract, underlying, toCome, 'geometric', [...key, 'toCome']);
  const exact = (): number => discount * geometricValue(asset, variance, toCome, spec, reduced);
  contract.control('geometricAsian', [...key, option, reduced], [expiry], exact, () =>
    optionPayoff(option, geometric, known(reduced)),
  );
}

function geometricClosedForm(
  spec: Spec,
  contract: Contract,
  underlying: Underlying,
  fixings: Fixings,
  expiry: number,
): number | undefined {
  const { option, strike } = spec;
  const { forward, variance } = underlying.asset ?? {};
  if (!forward || !variance) return undefined;
  if (spec.fixings === 'continuous') {
    const market =
      spec.averageFrom === undefined && spec.averageTo === undefined && constantMarket(contract, underlying, expiry);
    return market ? geometricAsian({ ...market, option, strike, fixings: 'continuous' }) : undefined;
  }
  const lognormal = (time: number) => ({ forward: forward(time), totalVariance: variance(time) });
  return geometricAsianOnForwards({
    option,
    strike,
    fixings: fixings.times.map(lognormal),
    pastFixings: fixings.past,
    atExpiry: lognormal(expiry),
    discount: contract.discount(expiry),
  });
}
