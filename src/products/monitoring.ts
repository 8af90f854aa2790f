// Watching an underlying, on dates or all the time, for barriers and lookbacks.
import { add, divide, growth, log, max, multiply, scale } from '../formula/arithmetic.js';
import { type Expr, HALF, isConstant, known, literal, ZERO } from '../formula/expression.js';
import { entry } from '../formula/numbers.js';
import { assign, type Statement } from '../formula/program.js';
import type { Observations } from '../job/product-schema.js';
import { SAME_TIME } from '../models/timeline.js';
import type { Contract, Underlying } from './contract.js';
import type { Moment } from './stage.js';

/** The scale on which the underlying is nearest to a Brownian motion: the logarithm of a price, else the value itself. */
export interface Gauge {
  at(now: Moment): Expr;
  /** A level on that scale. */
  of(level: number): number;
  back(value: Expr): Expr;
}

export interface Watch {
  times: readonly number[];
  hasPastDates: boolean;
  includesToday: boolean;
  firstAfterToday: number | undefined;
  isContinuous: boolean;
  gauge: Gauge;
  /** What identifies the watch within a book. */
  key: unknown[];
}

/** A step of a continuous watch: the gauge is a Brownian bridge between its ends. */
export interface Bridge {
  from: Expr;
  to: Expr;
  variance: Expr;
  /** How the variance grows with the gauge, which matters on the way out to a barrier or an extreme. */
  skew: Expr;
}

/** Beyond any value on a gauge. */
export const FAR = 1e30;

const BRIDGE_STEPS = 64;
const BRIDGE_STEPS_A_YEAR = 52;

export function watch(contract: Contract, underlying: Underlying, monitoring: Observations, expiry: number): Watch {
  const { stage } = contract.builder;
  const isContinuous = monitoring === 'continuous';
  const { past, times } = isContinuous
    ? { past: [], times: stage.gridBetween(0, expiry, Math.max(BRIDGE_STEPS, Math.ceil(BRIDGE_STEPS_A_YEAR * expiry))) }
    : contract.schedule(monitoring, 'monitoring', expiry);
  const afterToday = Float64Array.from(times.filter((time) => time > SAME_TIME));
  const preview = afterToday.length > 0 ? underlying.at(stage.momentAt(afterToday)) : undefined;
  const includesToday = times[0] <= SAME_TIME;
  const today = includesToday ? underlying.at(stage.momentAt(0)) : undefined;
  let gauge: Gauge = { at: underlying.at, of: (level) => level, back: (value) => value };
  if (preview?.kind === 'growth' && (!today || (isConstant(today) && entry(today.value, 0) > 0))) {
    const unit = entry(today ? today.value : preview.level.value, 0);
    gauge = {
      at: (now) => log(divide(underlying.at(now), known(unit))),
      of: (level) => (level > 0 ? Math.log(level / unit) : -FAR),
      back: (value) => growth(unit, value),
    };
  }
  return {
    times,
    hasPastDates: past.length > 0,
    includesToday,
    firstAfterToday: afterToday.at(0),
    isContinuous,
    gauge,
    key: [underlying.text, monitoring, expiry],
  };
}

/** Runs `look` on each date; or, watching continuously, today, and then `cross` for each step. */
export function follow(
  { builder }: Contract,
  { times, isContinuous, gauge }: Watch,
  look: (now: Moment, value: Expr) => Statement[],
  cross: (now: Moment, bridge: Bridge) => Statement[],
): void {
  const to = builder.variable();
  builder.at(isContinuous ? [0] : times, (now) => [assign(to, gauge.at(now)), ...look(now, to)]);
  if (!isContinuous) return;
  const [from, variance, earlierRate, rate, slope] = [0, 1, 2, 3, 4].map(() => builder.variable());
  builder.at(times.slice(1), (now, each) => {
    // The step's variance is the mean of the local variance at its two ends. Today has none, so the end's serves.
    const value = gauge.at(now);
    const atEnd = now.covarianceRate(value);
    const atStart = isConstant(atEnd) ? now.before().covarianceRate(gauge.at(now.before())) : undefined;
    const isFirst = known(each((i) => Number(i === 0)));
    const measure =
      atStart && now.before().time !== 0
        ? [assign(variance, scale(now.stepLength(), multiply(HALF, add(atStart, atEnd))))]
        : [
            assign(earlierRate, rate),
            assign(rate, atEnd),
            assign(
              variance,
              scale(now.stepLength(), multiply(HALF, add(add(earlierRate, rate), multiply(isFirst, rate)))),
            ),
          ];
    const covariance = isConstant(atEnd) ? ZERO : now.covarianceRate(value, atEnd);
    const skew = covariance === ZERO ? ZERO : slope;
    if (skew === slope)
      measure.push(assign(slope, scale(now.stepLength(), divide(covariance, max(atEnd, literal(1e-30))))));
    return [assign(from, to), assign(to, value), ...measure, ...cross(now, { from, to, variance, skew })];
  });
}
