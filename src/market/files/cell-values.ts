import type { RateUnit, TenorUnit } from '../../job/curve-schema.js';
import { DAYS_PER_YEAR } from '../dates.js';

const PLAIN_NUMBER = /^-?\d{1,20}(?:\.\d+)?$/;
const SPELLED_NUMBER = /^(\()?([+-]?) ?(\d+(?:[.,]\d*)?|[.,]\d+)(e[+-]?\d+)?(-)? ?(?:%|bps?)?(\))?$/i;
const MISSING = /^(?:|\.+|-+|\*+|#?n[./]? ?[ad]\.?(?: n\/a)?|nan|nc|null|none|nil|missing|\\n)$/i;

/** A figure with a decimal point or comma. Rates and prices per 100 are too small to have thousands separators. */
export function parseNumber(cell: string): number | undefined {
  if (PLAIN_NUMBER.test(cell)) return Number(cell);
  const parts = cell.length < 60 ? SPELLED_NUMBER.exec(cell) : null;
  if (!parts) return undefined;
  const [, open, sign, digits, exponent = '', trailingMinus, close] = parts;
  if (!open !== !close || [open, sign, trailingMinus].filter(Boolean).length > 1) return undefined;
  const size = Number(digits.replace(',', '.') + exponent);
  if (!Number.isFinite(size)) return undefined;
  return open || trailingMinus || sign === '-' ? -size : size;
}

/** Moves the decimal point in the digits, so that 4.57% becomes 0.0457 and not its neighbour. */
export function asDecimal(figure: number, unit: RateUnit): number {
  const [digits, exponent] = figure.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) - { decimal: 0, percent: 2, basisPoints: 4 }[unit]}`);
}

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

const UNIT_WORDS: Record<TenorUnit, string> = {
  years: 'years?|yrs?|y|jahr(?:en?)?|ans?|años?|ann[oi]|年',
  months: 'months?|mths?|mos?|m|monat(?:en?)?|mois|mes(?:es|i)?|[ヶか个]?月',
  weeks: 'weeks?|wks?|w|wochen?|semaines?|[週周]',
  days: 'days?|d|tag(?:en?)?|jours?|[日天]',
};
const UNITS = Object.keys(UNIT_WORDS) as TenorUnit[];
const UNIT_GROUPS = UNITS.map((unit) => `(${UNIT_WORDS[unit]})`).join('|');
const TENOR = new RegExp(`(?<![\\d.,])(\\d{1,5}(?:[.,]\\d{1,12})?)[ _-]?(?:${UNIT_GROUPS})(?![a-z])`, 'gi');
const OVERNIGHT = /^(?:o\/?n|overnight)$/i;

export function inYears(amount: number, unit: TenorUnit): number {
  if (unit === 'months') return amount / 12;
  if (unit !== 'years') return (amount * (unit === 'weeks' ? 7 : 1)) / DAYS_PER_YEAR;
  // A month is often written as 0.0833.
  const months = Math.round(12 * amount);
  return Math.abs(amount - months / 12) < 5e-5 ? months / 12 : amount;
}

/** The one tenor in a label such as "10 Yr", "SR_1Y6M" or "3-month yield", and the rest of the label. */
export function findTenor(label: string): { years: number; rest: string } | undefined {
  if (OVERNIGHT.test(label)) return { years: 1 / DAYS_PER_YEAR, rest: '' };
  const matches = [...label.slice(0, 500).matchAll(TENOR)];
  if (matches.length === 0) return undefined;
  let [years, end, lastUnit] = [0, matches[0].index, -1];
  for (const match of matches) {
    const unit = match.slice(2).findIndex(Boolean);
    // "1Y6M" is one tenor; "1Y5Y" and "1Y rate in 3M" are forward rates.
    if (unit <= lastUnit || label.slice(end, match.index).trim() !== '') return undefined;
    years += inYears(Number(match[1].replace(',', '.')), UNITS[unit]);
    [end, lastUnit] = [match.index + match[0].length, unit];
  }
  const rest = `${label.slice(0, matches[0].index)} ${label.slice(end)}`.replace(/[\s_-]+/g, ' ').trim();
  // "2024年1月" is a date.
  return years > 1000 ? undefined : { years, rest };
}

const UNIT_NAMES =
  /(?<![a-z])(?:(years?|yrs?|jahr(?:en?)?)|(months?|monat(?:en?)?|mois)|(weeks?)|(days?|tag(?:en?)?|jours))(?![a-z])/i;

/** The unit that a heading such as "Maturity (months)" gives to bare numbers. */
export function tenorUnitIn(heading: string): TenorUnit | undefined {
  const match = UNIT_NAMES.exec(heading) ?? /\((?:([y年])|([m月])|([w周])|([d天]))\)/i.exec(heading);
  return match ? UNITS[match.slice(1).findIndex(Boolean)] : undefined;
}
