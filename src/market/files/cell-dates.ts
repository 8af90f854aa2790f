import { DATE_ORDERS, type DateOrder } from '../../job/curve-schema.js';
import { quoted } from '../../job/wording.js';
import { type Day, existingDay } from '../dates.js';
import { ambiguous, badFile } from './faults.js';
import { cellAt, type Row } from './sheet.js';

/** A date's three numbers as written. Without `order`, only the column as a whole can say which is which. */
interface Spelling {
  parts: [number, number, number];
  order?: DateOrder;
  isDotted?: boolean;
}

const TIME_OF_DAY = /(?:T|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const YEAR_FIRST = /^(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const MONTH_ONLY = /^(\d{4})-(\d\d)$/;
const NUMERIC = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{4})$/;
const DAY_THEN_MONTH = /^(\d\d?)(?:st|nd|rd|th|er|\.)?[ /-]?(?:de |of )?(\p{L}{3,})\.?,?[ /-]?(?:de )?(\d\d|\d{4})$/iu;
const MONTH_THEN_DAY = /^(\p{L}{3,})\.?[ /-](\d\d?)(?:st|nd|rd|th)?(?:, ?|[ /-])(\d\d|\d{4})$/iu;
const YEAR_THEN_MONTH = /^(\d{4})[ /-](\p{L}{3,})\.?[ /-](\d\d?)$/u;
const ERA_DATE = /^([SHR]|昭和|平成|令和) ?(\d\d?|元)[./年](\d\d?)[./月](\d\d?)日?$/;
const YEAR_BEFORE_ERA: Record<string, number> = { S: 1925, 昭和: 1925, H: 1988, 平成: 1988, R: 2018, 令和: 2018 };
const SPREADSHEET_SERIAL = /^[1-7]\d{4}(?:[.,]0+)?$/;

let monthNames: string[][] | undefined;

/** A month's name in a language of western Europe, or the start of one. */
function monthNumber(word: string): number | undefined {
  monthNames ??= ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'].map((locale) => {
    const { format } = new Intl.DateTimeFormat(locale, { month: 'long', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, month) => format(Date.UTC(2000, month, 1)).toLowerCase());
  });
  const start = word.toLowerCase().replace(/^mrz$/, 'mär');
  for (const names of monthNames) {
    const month = names.findIndex((name) => name.startsWith(start));
    if (month >= 0) return month + 1;
  }
  return undefined;
}

function spelling(cell: string, takesSerials: boolean): Spelling | undefined {
  if (cell.length > 60) return undefined;
  const text = cell.replace(TIME_OF_DAY, '').replace(WEEKDAY, '');
  const known = (year: string | number, month: string | number | undefined, date: string | number) =>
    month === undefined ? undefined : ({ parts: [+year, +month, +date], order: 'ymd' } satisfies Spelling);
  let found = YEAR_FIRST.exec(text) ?? COMPACT.exec(text) ?? MONTH_ONLY.exec(text);
  if (found) return known(found[1], found[2], found[3] ?? 1);
  found = NUMERIC.exec(text);
  if (found) return { parts: [+found[1], +found[3], +found[4]], isDotted: found[2] === '.' };
  found = DAY_THEN_MONTH.exec(text);
  if (found) return known(found[3], monthNumber(found[2]), found[1]);
  found = MONTH_THEN_DAY.exec(text);
  if (found) return known(found[3], monthNumber(found[1]), found[2]);
  found = YEAR_THEN_MONTH.exec(text);
  if (found) return known(found[1], monthNumber(found[2]), found[3]);
  found = ERA_DATE.exec(text);
  if (found) return known(YEAR_BEFORE_ERA[found[1]] + (found[2] === '元' ? 1 : +found[2]), found[3], found[4]);
  if (!takesSerials || !SPREADSHEET_SERIAL.test(text)) return undefined;
  const instant = new Date(Date.UTC(1899, 11, 30 + Number.parseInt(text, 10)));
  return known(instant.getUTCFullYear(), instant.getUTCMonth() + 1, instant.getUTCDate());
}

/** `takesSerials`: a spreadsheet's day number, such as 45292, counts too. */
export function looksLikeDate(cell: string, takesSerials = false): boolean {
  return spelling(cell, takesSerials) !== undefined;
}

/** A date and where it stands. */
export interface DateCell {
  row: Row;
  column: number;
  /** A two-digit year is the first such year from this one on; 1950 by default. */
  earliestYear?: number;
}

function dayIn({ parts: [a, b, c], order }: Spelling, assumed: DateOrder, earliestYear = 1950): Day | undefined {
  const [year, month, date] = { ymd: [a, b, c], dmy: [c, b, a], mdy: [c, a, b] }[order ?? assumed];
  return existingDay(year < 100 ? year + 100 * Math.ceil((earliestYear - year) / 100) : year, month, date);
}

/** Reads cells that all write their dates in one order. `order` is returned where the spelling left it open. */
export function readDates(cells: readonly DateCell[], given?: DateOrder): { days: Day[]; order?: DateOrder } {
  const text = (i: number): string => cellAt(cells[i].row, cells[i].column);
  const shown = (i: number): string => `${quoted(text(i))} in row ${cells[i].row.number}`;
  const seen = new Map<string, Spelling | undefined>();
  const spellings = cells.map((_, i) => {
    const cell = text(i);
    if (!seen.has(cell)) seen.set(cell, spelling(cell, true));
    const found = seen.get(cell);
    if (!found) throw badFile(`${shown(i)} is not a date`);
    return found;
  });
  const open = spellings.findIndex(({ order }) => !order);
  const orders = open < 0 ? (['ymd'] as const) : given ? [given] : DATE_ORDERS;
  const readings = orders.map((order) => {
    const days = spellings.map((each, i) => dayIn(each, order, cells[i].earliestYear));
    return { order, days: days.filter((day) => day !== undefined), firstFault: days.indexOf(undefined) };
  });
  let possible = readings.filter(({ firstFault }) => firstFault < 0);
  if (possible.length === 0) {
    const [best] = readings.toSorted((a, b) => b.days.length - a.days.length);
    const order =
      open < 0 ? '' : ` in the order ${best.order}, which ${given ? '--date-order gives' : 'the other rows have'}`;
    throw badFile(`${shown(best.firstFault)} is not a date of the calendar${order}`);
  }
  if (open < 0) return { days: possible[0].days };

  // 21/12/31 puts the year first only if that draws the dates closer together than any other order does.
  const tightest = Math.min(...possible.map(({ order, days }) => (order === 'ymd' ? Infinity : spanOf(days))));
  possible = possible.filter(({ order, days }) => order !== 'ymd' || spanOf(days) < tightest);
  // Nobody puts the month first between dots.
  if (spellings[open].isDotted && possible[0].order === 'dmy')
    possible = possible.filter(({ order }) => order !== 'mdy');
  const [chosen, ...others] = possible;
  const disputed = chosen.days.findIndex((day, i) => others.some(({ days }) => days[i] !== day));
  if (disputed < 0) return { days: chosen.days, order: chosen.order };
  const firsts = possible.map(({ order }) => ({ dmy: 'day', mdy: 'month', ymd: 'year' })[order]).join(' or the ');
  const choices = possible.map(({ order }) => order).join(' or ');
  throw ambiguous('dateOrder', `${shown(disputed)} may have the ${firsts} first, and no row settles it`, choices);
}

function spanOf(days: Day[]): number {
  return days.reduce((a, b) => Math.max(a, b)) - days.reduce((a, b) => Math.min(a, b));
}
