import type { CurveObject, DateOrder } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { type Day, formatDate, parseDate } from '../dates.js';
import type { Conventions } from './conventions.js';
import { badFile } from './faults.js';

/** How a file was read. */
export interface Reading extends Omit<Conventions, 'kind' | 'unit'> {
  layout: 'wide' | 'long' | 'bonds';
  kind: Conventions['kind'] | 'cleanPrice' | 'dirtyPrice';
  unit: Conventions['unit'];
  sheet?: string;
  series?: string;
  /** Where the dates' spelling alone does not show it. */
  dateOrder?: DateOrder;
}

/** One date's figures. */
export interface QuotedCurve {
  date?: string;
  /** As read, in years and decimals, ascending. A bond's value is its price per unit of face. */
  quotes: { time: number; value: number }[];
  /** Plain data that a job takes as its `curve`. */
  curve: CurveObject;
  notices: string[];
}

/** The curves in a file. */
export interface CurveHistory {
  reading: Reading;
  /** The dates that have quotes, ascending. Empty if the table is not dated. */
  dates: string[];
  /** What had to be assumed. */
  notices: string[];
  /** The figures of a date, the latest by default. A table without dates serves for any. */
  on(date?: string): QuotedCurve;
}

/** The key of a table's only curve, where it has no dates. */
export const UNDATED = Number.NEGATIVE_INFINITY;

/** The history of whatever `byDay` holds, given the way to make a curve of it. */
export function historyOf<Figures>(
  byDay: ReadonlyMap<Day, Figures>,
  about: Pick<CurveHistory, 'reading' | 'notices'>,
  curveOf: (figures: Figures, day: Day | undefined) => Omit<QuotedCurve, 'date'>,
): CurveHistory {
  if (byDay.size === 0) throw badFile('the table has no figures');
  const days = [...byDay.keys()].filter((day) => day !== UNDATED).sort((a, b) => a - b);
  return {
    ...about,
    dates: days.map(formatDate),
    on(date) {
      const day = date === undefined ? days.at(-1) : parseDate(date, 'curve.date');
      const figures = byDay.get(UNDATED) ?? byDay.get(day ?? UNDATED);
      if (figures !== undefined)
        return { date: day === undefined ? undefined : formatDate(day), ...curveOf(figures, day) };
      const later = days.findIndex((each) => each > (day ?? UNDATED));
      const nearest = (later < 0 ? days.slice(-1) : days.slice(Math.max(later - 1, 0), later + 1)).map(formatDate);
      const advice = nearest.length > 1 ? 'dates that have some are' : 'date that has some is';
      throw invalid('curve.date', `the file has no quotes for ${date}; the nearest ${advice} ${nearest.join(' and ')}`);
    },
  };
}
