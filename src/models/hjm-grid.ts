import { countUpTo } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf } from '../job/model-schema.js';
import type { Clock } from '../market/clock.js';
import { type Demands, range } from './model.js';
import { jumpsIn } from './time-function.js';
import { distinctTimes, isSparse, SAME_TIME } from './timeline.js';

const MONTHLY_UNTIL = { least: 2, most: 30 };
const MOST_PINNED = 750;

/** The edges of the forwards' intervals, from 0 to the last date that anything looks at. */
export function maturityGrid(spec: ModelOf<'hjm'>, demands: Demands, clock: Clock): number[] {
  const { horizon, events, maturities, observed } = demands;
  const lists = [...events, ...maturities].map(distinctTimes);
  // The short rate is read from the two nearest forwards, so two must be left at the horizon.
  const spare = observed.has('shortRate') ? [horizon + 1 / 12, horizon + 1 / 6] : [];
  const end = lists.reduce((last, list) => Math.max(last, list.at(-1) ?? 0), spare[1] ?? horizon);
  const jumps = spec.factors.flatMap(({ volatility }) =>
    typeof volatility === 'string' && /\bt\b/.test(volatility) ? jumpsIn(volatility, { tau: 1, f: 0.04 }, horizon) : [],
  );
  // Sparse dates are worth a forward each; dense ones are interpolated, on a monthly grid.
  const sparse = distinctTimes([...lists.filter(isSparse).flat(), ...jumps]);
  const isWatched = observed.has('shortRate') || !lists.every(isSparse);
  const monthlyUntil = Math.max(MONTHLY_UNTIL.least, isWatched ? Math.min(horizon + 0.25, MONTHLY_UNTIL.most) : 0);
  const listed = spec.maturities === undefined ? [] : clock.schedule(spec.maturities, 'model.maturities');
  if (listed[0] < -SAME_TIME) throw invalid('model.maturities', 'has a time in the past');
  const pinned = distinctTimes([
    0,
    horizon,
    ...spare,
    end,
    ...listed.filter((time) => time < end),
    ...(sparse.length > MOST_PINNED ? [] : sparse),
  ]);

  const { forwardsPerYear } = spec;
  const width = (time: number): number => 1 / (forwardsPerYear ?? (time <= monthlyUntil ? 12 : 4));
  const path = spec.maturities === undefined ? 'model.forwardsPerYear' : 'model.maturities';
  const refuseOver = (count: number): void =>
    enforceLimit(count, LIMITS.forwards, path, 'forwards', 'use a coarser grid');
  const from = listed.at(-1) ?? 0;
  refuseOver((end - from) / width(end));
  const regular = forwardsPerYear
    ? range(Math.ceil(end * forwardsPerYear)).map((i) => i / forwardsPerYear)
    : range(Math.ceil(end * 12))
        .filter((month) => month <= 12 * monthlyUntil || month % 3 === 0)
        .map((month) => month / 12);
  const isClear = (time: number): boolean => {
    const i = countUpTo(pinned, time);
    return time > from && i < pinned.length && Math.min(time - pinned[i - 1], pinned[i] - time) > 0.3 * width(time);
  };
  const edges = distinctTimes([...pinned, ...regular.filter(isClear)]);
  refuseOver(edges.length - 1);
  return edges.length > 1 ? edges : [0, 1];
}
