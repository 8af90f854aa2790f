import { invalid } from '../job/errors.js';
import { quoted } from '../job/wording.js';

/** A date as whole days since 1970-01-01. It has no time of day, and so no time zone. */
export type Day = number;

/** A length of calendar time. */
export interface Tenor {
  months: number;
  days: number;
}

const MS_PER_DAY = 86_400_000;
const DAYS_PER_400_YEARS = 146_097;
export const DAYS_PER_YEAR = 365;

/** The day with these parts; a month or date out of range carries over. */
export function dayOf(year: number, month: number, date: number): Day {
  // Date.UTC takes a year below 100 for 19xx, so count from 400 years on, when the calendar repeats.
  return Date.UTC(year + 400, month - 1, date) / MS_PER_DAY - DAYS_PER_400_YEARS;
}

/** The day with these parts, if the calendar has it. */
export function existingDay(year: number, month: number, date: number): Day | undefined {
  const day = dayOf(year, month, date);
  return month >= 1 && month <= 12 && date >= 1 && day < dayOf(year, month + 1, 1) ? day : undefined;
}

export function partsOf(day: Day): { year: number; month: number; date: number } {
  const instant = new Date(day * MS_PER_DAY);
  return { year: instant.getUTCFullYear(), month: instant.getUTCMonth() + 1, date: instant.getUTCDate() };
}

export function parseDate(text: string, path = 'date'): Day {
  const parts = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  if (!parts) throw invalid(path, `must be a date such as "2027-06-30", not ${quoted(text)}`);
  const day = existingDay(Number(parts[1]), Number(parts[2]), Number(parts[3]));
  if (day === undefined) throw invalid(path, `the calendar has no ${quoted(text)}; the order is year-month-day`);
  return day;
}

export function formatDate(day: Day): string {
  return new Date(day * MS_PER_DAY).toISOString().slice(0, 10);
}

export function isMonthEnd(day: Day): boolean {
  return partsOf(day + 1).date === 1;
}

/** The same date some months on, or that month's last day if it is shorter or `toMonthEnd` is set. */
export function addMonths(day: Day, months: number, toMonthEnd = false): Day {
  const { year, month, date } = partsOf(day);
  const monthEnd = dayOf(year, month + months + 1, 0);
  return toMonthEnd ? monthEnd : Math.min(dayOf(year, month + months, date), monthEnd);
}

/** Reads "6M", "1.5y", "2W", "10D", "1Y6M" or "-3M". */
export function parseTenor(text: string): Tenor | undefined {
  const parts = /^(-?)(?=\d)(?:(\d+(?:\.\d+)?)Y)?(?:(\d+(?:\.\d+)?)M)?(?:(\d+)W)?(?:(\d+)D)?$/i.exec(text);
  if (!parts) return undefined;
  const sign = parts[1] ? -1 : 1;
  const [years, months, weeks, days] = parts.slice(2).map((part) => Number(part ?? 0));
  return { months: sign * (12 * years + months), days: sign * (7 * weeks + days) };
}

/** A tenor as a plain fraction of a year, with no calendar. */
export function tenorYears({ months, days }: Tenor): number {
  return months / 12 + days / DAYS_PER_YEAR;
}

/** A fraction of a month counts as that share of 30 days. */
export function addTenor(day: Day, { months, days }: Tenor, toMonthEnd = false): Day {
  const whole = Math.trunc(months);
  return addMonths(day, whole, toMonthEnd) + Math.round((months - whole) * 30) + days;
}
