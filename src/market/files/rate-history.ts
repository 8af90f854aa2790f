import type { CurveObject, ReadingOptions } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { quoted, rounded } from '../../job/wording.js';
import { DAYS_PER_YEAR, type Day } from '../dates.js';
import { readDates } from './cell-dates.js';
import { asDecimal, isMissing, parseNumber } from './cell-values.js';
import { type Conventions, type Evidence, findConventions } from './conventions.js';
import { ambiguous, badFile, someOf } from './faults.js';
import { type CurveHistory, historyOf, type QuotedCurve, UNDATED } from './history.js';
import type { Layout, Series, Slot } from './layout.js';
import { cellAt, type Row, type Sheet } from './sheet.js';

/** A rate outside these bounds is a code for "missing", or in another unit. */
const [LOWEST_RATE, HIGHEST_RATE] = [-0.5, 5];

/** A row's figures in the file's own unit, one a slot, NaN where there is none. */
interface Line {
  number: number;
  slots: readonly Slot[];
  values: number[];
  isShort: boolean;
}

/** Reads the figures of a table of rates. */
export function readRateHistory(sheet: Sheet, layout: Layout, options: ReadingOptions): CurveHistory {
  if (options.dayCount) throw invalid('curve.dayCount', "applies to a list of bonds; a table's tenors are plain years");
  const notices = [...layout.notices];
  const series = chooseSeries(layout.series, options.series, notices);
  const { dateColumn: column } = layout;
  const dated =
    column === undefined
      ? undefined
      : readDates(
          series.rows.map((row) => ({ row, column })),
          options.dateOrder,
        );

  const evidence: Evidence = { longestTenor: 0, hasPercentFormat: sheet.hasPercentFormat ?? false };
  const byDay = new Map<Day, Line[]>();
  const empty: string[] = [];
  series.rows.forEach((row, i) => {
    const line = readLine(row, series.slots(row), evidence);
    if (line.values.every(Number.isNaN)) {
      if (!dated) empty.push(String(row.number));
      return;
    }
    const day = dated?.days[i] ?? UNDATED;
    const lines = byDay.get(day);
    if (lines) lines.push(line);
    else byDay.set(day, [line]);
  });

  if (byDay.size === 0) throw badFile('the table has no figures');
  if (empty.length > 0) notices.push(`left out, for want of a figure: row ${someOf(empty)}`);

  const conventions = findConventions(layout, series, sheet.name ?? '', evidence, options, notices);
  const reading = {
    layout: layout.shape,
    sheet: sheet.name,
    series: series.name || undefined,
    dateOrder: dated?.order,
    ...conventions,
  };
  return historyOf(byDay, { reading, notices }, (lines) => curveOf(lines, conventions));
}

function chooseSeries(all: Series[], wanted: string | undefined, notices: string[]): Series {
  const names = (list: Series[]): string => someOf(list.map(({ name }) => quoted(name)));
  if (all.length === 0) throw badFile('the table has no figures');
  if (wanted === undefined) {
    if (all.length === 1) return all[0];
    const [preferred, rival] = all.filter(({ facts }) => facts?.isPreferred);
    if (!preferred || rival) throw ambiguous('series', `the table holds ${all.length} curves`, names(all));
    notices.push(`read the series ${quoted(preferred.name)}; --series chooses among ${names(all)}`);
    return preferred;
  }
  const typed = wanted.toLowerCase();
  const exact = all.filter(({ name }) => name.toLowerCase() === typed);
  const matches = exact.length > 0 ? exact : all.filter(({ name }) => name.toLowerCase().includes(typed));
  if (matches.length === 1) return matches[0];
  const held = all.length > 1 ? names(all) : 'only one curve';
  throw invalid('curve.series', `${quoted(wanted)} does not name one series; the table holds ${held}`);
}

function readLine(row: Row, slots: readonly Slot[], evidence: Evidence): Line {
  let word: number | undefined;
  const values = slots.map(({ column, years }) => {
    const cell = cellAt(row, column);
    const value = parseNumber(cell);
    if (value === undefined) {
      if (!isMissing(cell)) word ??= column;
      return Number.NaN;
    }
    const marked = cell.includes('%') ? 'percent' : /p/i.test(cell) ? 'basisPoints' : undefined;
    evidence.marked ??= marked;
    if (marked && marked !== evidence.marked) throw badFile(`row ${row.number} mixes percent and basis points`);
    if (!marked) evidence.largestPlain = Math.max(evidence.largestPlain ?? 0, Math.abs(value));
    evidence.longestTenor = Math.max(evidence.longestTenor, years);
    return value;
  });
  if (word !== undefined) {
    // A row that says only "Bank holiday" has no quotes; a word among figures is a mistake.
    const isRemark = slots.length > 1 && values.every(Number.isNaN) && !/\d/.test(cellAt(row, word));
    if (!isRemark)
      throw badFile(`${quoted(cellAt(row, word))} in row ${row.number}, column ${word + 1}, is not a number`);
  }
  return { number: row.number, slots, values, isShort: slots[slots.length - 1].column >= row.cells.length };
}

function curveOf(lines: Line[], conventions: Conventions): Omit<QuotedCurve, 'date'> {
  const { kind, unit } = conventions;
  const notices = lines
    .filter(({ isShort }) => isShort)
    .map(({ number }) => `row ${number} has fewer cells than the header; its last tenors are read as missing`);
  const byTime = new Map<number, { value: number; number: number }>();
  for (const { number, slots, values } of lines) {
    for (const [i, figure] of values.entries()) {
      if (Number.isNaN(figure)) continue;
      const { years } = slots[i];
      // A par yield for no time at all is the overnight rate.
      const time = years === 0 && kind === 'par' ? 1 / DAYS_PER_YEAR : years;
      const value = asDecimal(figure, unit);
      const place = `the ${rounded(time)}-year figure in row ${number}`;
      if (time < 0) throw badFile(`row ${number} has a negative tenor`);
      if (value < LOWEST_RATE || value > HIGHEST_RATE) {
        throw badFile(`${place}, ${figure}, is out of range in ${unit}; leave a missing figure empty, or set --unit`);
      }
      const earlier = byTime.get(time);
      if (earlier && earlier.value !== value)
        throw badFile(`${place} differs from another for that tenor in row ${earlier.number}`);
      byTime.set(time, { value, number });
    }
  }
  const quotes = [...byTime].map(([time, { value }]) => ({ time, value })).sort((a, b) => a.time - b.time);
  return { quotes, curve: specOf(quotes, conventions), notices };
}

function specOf(quotes: QuotedCurve['quotes'], { kind, compounding, frequency }: Conventions): CurveObject {
  const points = (convert = (value: number, _time: number) => value): [number, number][] =>
    quotes.map(({ time, value }) => [time, convert(value, time)]);
  switch (kind) {
    case 'par':
      return { parYields: points(), frequency };
    case 'zero':
      return { zeroRates: points(), compounding };
    case 'forward':
      return { forwardRates: points() };
    case 'discountFactor':
      return { discountFactors: points() };
    case 'bankDiscount':
      return { discountFactors: points((rate, time) => 1 - (rate * time * DAYS_PER_YEAR) / 360) };
    case 'billYield':
      // The Treasury's coupon equivalent: simple interest, compounded once after half a year.
      return {
        discountFactors: points(
          (rate, time) => 1 / (1 + rate * Math.min(time, 0.5)) / (1 + rate * Math.max(time - 0.5, 0)),
        ),
      };
  }
}
