import type { ReadingOptions, TenorUnit } from '../../job/curve-schema.js';
import { quoted } from '../../job/wording.js';
import { looksLikeDate } from './cell-dates.js';
import { inYears, isMissing, parseNumber, tenorUnitIn } from './cell-values.js';
import { ambiguous, badFile } from './faults.js';
import type { Facts } from './publishers.js';
import { cellAt, type Row, textOf } from './sheet.js';

/** Where a row holds the figure for a tenor. */
export interface Slot {
  column: number;
  years: number;
}

/** One curve's figures in a table. */
export interface Series {
  name: string;
  /** What the table's header says about it. */
  heading: string;
  facts?: Facts;
  rows: Row[];
  slots(row: Row): readonly Slot[];
}

/** A table of rates, found but not yet read. */
export interface Layout {
  shape: 'wide' | 'long';
  /** The text above the data, the header included. */
  title: string;
  /** The text under and between the data. */
  notes: string;
  header?: Row;
  dateColumn?: number;
  series: Series[];
  notices: string[];
}

/** A header is looked for in this many rows. */
export const HEADER_DEPTH = 100;

const DATE_HEADING = /dat(?:e|um)|^da(?:y|ta)$|period|as.?of|settle|fecha|日期|基準日|日付/i;
export const TENOR_HEADING =
  /tenor|matur|(?<![a-z])(?:term|years?|yrs|months?|weeks|days|t|ttm|tau|time|expiry|pillar|horizon)(?![a-z])|laufzeit|échéance|plazo|期限|期間|年限/i;

const CURVE_TITLE = /\b(?:par|zero|spot|forward|discount|swap)\b/i;
const SUMMARY = /^(?:grand |sub-?)?(?:total|sum|summe|average|avg|mean|median|min|max|minimum|maximum|count)\b/i;

export const tidyCells = (row: Row): string[] => row.cells.map((_, column) => cellAt(row, column));
export const isNumber = (cell: string): boolean => parseNumber(cell) !== undefined;

/**
 * Parts the rows under a header into data, whose key cell passes `isKey`, and notes. A row with figures and no key
 * is an error, since dropping it would change the curve unseen.
 */
export function splitBody(
  body: readonly Row[],
  header: Row | undefined,
  key: { column: number; what: string; test(cell: string, row: Row): boolean },
  valueColumns: readonly number[],
): { rows: Row[]; notes: string } {
  const [rows, notes]: Row[][] = [[], []];
  const headings = header && textOf([header]);
  const width = header?.cells.length ?? body[0]?.cells.length;
  for (const row of body) {
    const cell = cellAt(row, key.column);
    if (key.test(cell, row)) {
      if (row.cells.length > width && row.cells.slice(width).some((extra) => !isMissing(extra.trim()))) {
        const advice = 'a decimal comma needs quotes, or semicolons between cells';
        throw badFile(`row ${row.number} has ${row.cells.length} cells, but the table has ${width} columns; ${advice}`);
      }
      rows.push(row);
    } else if (textOf([row]) !== headings) {
      const first = tidyCells(row).find(Boolean) ?? '';
      const isComment = SUMMARY.test(first) || /^(?:#|\/\/|notes?\b|source\b)/i.test(first);
      if (!isComment && valueColumns.some((column) => isNumber(cellAt(row, column)))) {
        throw badFile(`row ${row.number} has figures, but ${quoted(cell)} is not ${key.what}`);
      }
      if (header && cell !== '' && cell === cellAt(header, key.column)) {
        throw badFile(`row ${row.number} starts a second table with other columns; put each in a file of its own`);
      }
      if (notes.length < HEADER_DEPTH) notes.push(row);
    } else if (CURVE_TITLE.test(textOf(notes.slice(-1)))) {
      throw badFile(`row ${row.number} starts a second table under another title; put each in a file of its own`);
    }
  }
  return { rows, notes: textOf(notes) };
}

/** The column of a row's date, by preference one whose heading says so. */
export function findDateColumn(
  row: Row,
  header: Row | undefined,
  isTaken: (column: number) => boolean,
): number | undefined {
  const isNamed = (column: number): boolean => header !== undefined && DATE_HEADING.test(cellAt(header, column));
  const columns = [...row.cells.keys()].filter(
    (column) => !isTaken(column) && looksLikeDate(cellAt(row, column), column === 0 || isNamed(column)),
  );
  return columns.find(isNamed) ?? columns[0];
}

/** Turns tenors that are bare numbers into years. */
export function bareTenors(
  amounts: readonly number[],
  heading: string,
  options: ReadingOptions,
  notices: string[],
): (amount: number) => number {
  let unit: TenorUnit | undefined = options.tenorUnit ?? tenorUnitIn(heading);
  if (!unit) {
    const longest = amounts.reduce((a, b) => Math.max(a, b), 0);
    const mayBeMonths =
      amounts.every(Number.isInteger) &&
      longest >= 12 &&
      longest % 6 === 0 &&
      !amounts.includes(5) &&
      !amounts.includes(10);
    if (longest > 100 || mayBeMonths) {
      throw ambiguous('tenorUnit', `the tenors run to ${longest} and have no unit`, 'years, months, weeks or days');
    }
    notices.push('the tenors have no unit and are read as years; --tenor-unit says otherwise');
    unit = 'years';
  }
  return (amount) => inYears(amount, unit);
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
