import { add, growth, log, max, min, scale, subtract, sum } from '../formula/arithmetic.js';
import { type Expr, known } from '../formula/expression.js';
import { countUpTo, listOf, mapNumbers, type Numbers, tabulate } from '../formula/numbers.js';
import { spline } from '../formula/spline.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf, Surface } from '../job/model-schema.js';
import type { Clock } from '../market/clock.js';
import { ascendingTimes } from './time-function.js';

export interface LocalVolatility {
  /** σ at a time and at ln(S/F). */
  at(time: Numbers, logMoneyness: Expr): Expr;
  breaks: number[];
}

type Table = Extract<ModelOf<'localVol'>['localVolatility'], object>;

const CELLS = 256;
/** A table with up to this many spots is a sum of ramps, and exact; a larger one is resampled. */
const MOST_RAMPS = 24;

/** Linear between ascending points, and flat outside. */
export function interpolate(points: ArrayLike<number>, valueAt: (index: number) => number, x: number): number {
  const i = countUpTo(points, x);
  if (i === 0 || i === points.length) return valueAt(Math.max(i - 1, 0));
  const share = (x - points[i - 1]) / (points[i] - points[i - 1]);
  return (1 - share) * valueAt(i - 1) + share * valueAt(i);
}

/** Checks a table with a row for each time and a column for each price, and gives its times in years. */
export function checkTable(table: Surface, path: string, [rows, columns]: [string, string], clock: Clock): number[] {
  const { expiries, strikes, values } = table;
  const fall = strikes.findIndex((strike, i) => i > 0 && strike <= strikes[i - 1]);
  if (fall > 0)
    throw invalid(`${path}.${columns}.${fall}`, `must be more than the one before it, ${strikes[fall - 1]}`);
  if (values.length !== expiries.length) {
    throw invalid(
      `${path}.values`,
      `must have a row for each of the ${expiries.length} ${rows}, not ${values.length} rows`,
    );
  }
  const ragged = values.findIndex((row) => row.length !== strikes.length);
  if (ragged >= 0) {
    throw invalid(`${path}.values.${ragged}`, `must have a value for each of the ${strikes.length} ${columns}`);
  }
  return ascendingTimes(expiries, clock, (i) => `${path}.${rows}.${i}`);
}

/** Tabulates a function of x for each time, over a span of x that may differ between times. */
export function lookUp(
  time: Numbers,
  x: Expr,
  span: (time: number) => [number, number],
  curveAt: (time: number) => (x: number) => number,
): Expr {
  const times = listOf(time);
  enforceLimit(
    4 * CELLS * times.length,
    LIMITS.tableEntries,
    'simulation.stepsPerYear',
    'table entries',
    'use fewer steps',
  );
  const rows = times.map((each) => {
    const [[low, high], valueAt] = [span(each), curveAt(each)];
    return tabulate(CELLS + 1, (i) => valueAt(low + ((high - low) * i) / CELLS));
  });
  const density = mapNumbers(time, (each) => CELLS / (span(each)[1] - span(each)[0]));
  const origin = mapNumbers(time, (each) => (-span(each)[0] * CELLS) / (span(each)[1] - span(each)[0]));
  return spline(rows, add(known(origin), scale(density, x)), 'linear');
}

/** A user's table of local volatility: linear in time and in spot, and flat outside. */
export function volatilityTable(given: Table, forward: (time: number) => number, clock: Clock): LocalVolatility {
  const table = 'spots' in given ? { expiries: given.times, strikes: given.spots, values: given.values } : given;
  const keys: [string, string] = 'spots' in given ? ['times', 'spots'] : ['expiries', 'strikes'];
  const times = checkTable(table, 'model.localVolatility', keys, clock);
  const { strikes: spots, values } = table;
  const rowAt = (time: number): number[] => spots.map((_, j) => interpolate(times, (i) => values[i][j], time));
  const widest = values.flat().reduce((a, b) => Math.max(a, b), 1e-3);
  // No path goes further than this from the forward, nor does the volatility change outside the table.
  const span = (time: number): [number, number] => {
    const [centre, reach] = [Math.log(forward(time)), 7 * widest * Math.sqrt(time) + widest ** 2 * time];
    const low = Math.max(centre - reach, Math.log(spots[0]));
    return [low, Math.max(Math.min(centre + reach, Math.log(spots[spots.length - 1])), low + 1e-6)];
  };
  return {
    breaks: [],
    at(time, logMoneyness) {
      const spot = growth(mapNumbers(time, forward), logMoneyness);
      if (spots.length > MOST_RAMPS) {
        return lookUp(time, log(spot), span, (each) => {
          const row = rowAt(each);
          return (logSpot) => interpolate(spots, (j) => row[j], Math.exp(logSpot));
        });
      }
      const rows = listOf(time).map(rowAt);
      const ramps = spots.slice(1).map((high, j) => {
        const slope = mapNumbers(time, (_, k) => (rows[k][j + 1] - rows[k][j]) / (high - spots[j]));
        return scale(slope, subtract(min(max(spot, known(spots[j])), known(high)), known(spots[j])));
      });
      return add(known(mapNumbers(time, (_, k) => rows[k][0])), sum(ramps));
    },
  };
}
