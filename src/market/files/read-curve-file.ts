import * as z from 'zod/mini';
import { type ReadingOptions, readingFields } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { object, text } from '../../job/fields.js';
import { validate } from '../../job/validate.js';
import { quoted } from '../../job/wording.js';
import { type Day, parseDate } from '../dates.js';
import { type BondList, findBondList, readBondList } from './bond-list.js';
import { ambiguous, badFile, enforceFileLimit, someOf } from './faults.js';
import type { CurveHistory } from './history.js';
import type { Layout } from './layout.js';
import { findLongLayout } from './long-layout.js';
import { readRateHistory } from './rate-history.js';
import type { Sheet } from './sheet.js';
import { readTextSheet } from './text-sheet.js';
import { findWideLayout, withDatesDown } from './wide-layout.js';
import { readWorkbook } from './workbook.js';

/** `date` is needed only by an undated table of rates whose maturities are dates. */
export type CurveFileOptions = ReadingOptions & { date?: string };

const EXPECTED =
  'expected dates down the side and tenors ("3 Mo", "10Y") across the top, a tenor and a rate on each row, ' +
  'or bonds under the headings maturity, coupon and price';

export async function readCurveBytes(input: Uint8Array | ArrayBuffer, given: CurveFileOptions): Promise<CurveHistory> {
  const { date, ...options } = validate(object({ ...readingFields, date: z.optional(text) }), given, 'curve');
  const today = date === undefined ? undefined : parseDate(date, 'curve.date');
  const sheets = await sheetsOf(input, options);
  const candidates = options.sheet === undefined ? sheets : [namedSheet(sheets, options.sheet)];
  const withTables = candidates.length > 1 ? candidates.filter((sheet) => hasTable(sheet, options, today)) : candidates;
  if (withTables.length > 1)
    throw ambiguous('sheet', `${withTables.length} sheets hold curves`, sheetNames(withTables));

  const [sheet] = withTables;
  const table = sheet && findTable(sheet, options, today);
  if (!table)
    throw badFile(sheet?.rows.length === 0 ? 'there is nothing in it' : `found no table of rates; ${EXPECTED}`);
  return table.shape === 'bonds' ? readBondList(sheet, table, options) : readRateHistory(sheet, table, options);
}

async function sheetsOf(input: Uint8Array | ArrayBuffer, { encoding, sheet }: ReadingOptions): Promise<Sheet[]> {
  if (!ArrayBuffer.isView(input) && !(input instanceof ArrayBuffer)) {
    throw invalid('curve.file', `must be the file's bytes, as a Uint8Array or an ArrayBuffer, not ${quoted(input)}`);
  }
  const bytes = ArrayBuffer.isView(input) ? input : new Uint8Array(input);
  enforceFileLimit(bytes.length, 'bytes');
  const startsWith = (...signature: number[]): boolean => signature.every((byte, i) => bytes[i] === byte);
  if (startsWith(0x50, 0x4b, 3, 4)) return readWorkbook(bytes);
  if (startsWith(0xd0, 0xcf))
    throw badFile('this is an old xls workbook, or one with a password; save it as xlsx or CSV');
  if (startsWith(0x1f, 0x8b)) throw badFile('this is a gzip archive; unpack it first');
  if (startsWith(0x25, 0x50, 0x44, 0x46)) throw badFile('this is a PDF; download the table as CSV or xlsx');
  if (sheet !== undefined) throw invalid('curve.sheet', 'the file is text, and has no sheets');
  return [await readTextSheet(bytes, encoding)];
}

/** The layouts, from the one whose header says most to the one that goes by contents alone. */
function findTable({ rows }: Sheet, options: ReadingOptions, today?: Day): Layout | BondList | undefined {
  return (
    findBondList(rows) ??
    findLongLayout(rows, options, true, today) ??
    findWideLayout(withDatesDown(rows), options) ??
    findLongLayout(rows, options, false, today)
  );
}

/** A table with a fault in it is still one that the user may mean. */
function hasTable(sheet: Sheet, options: ReadingOptions, today?: Day): boolean {
  try {
    return findTable(sheet, options, today) !== undefined;
  } catch {
    return true;
  }
}

function sheetNames(sheets: Sheet[]): string {
  return someOf(sheets.map(({ name }) => quoted(name)));
}

/** By its name or the number that starts it, else its place from 1, else a part of its name that no other has. */
function namedSheet(sheets: Sheet[], wanted: string | number): Sheet {
  const typed = String(wanted).trim().toLowerCase();
  const nameOf = ({ name = '' }: Sheet): string => name.trim().toLowerCase();
  const isCalled = (sheet: Sheet): boolean => nameOf(sheet) === typed || nameOf(sheet).startsWith(`${typed}. `);
  const partial = sheets.filter((sheet) => nameOf(sheet).includes(typed));
  const sheet =
    (typeof wanted === 'string' ? sheets.find(isCalled) : undefined) ??
    (/^\d+$/.test(typed) ? sheets[Number(typed) - 1] : partial.length === 1 ? partial[0] : undefined);
  if (!sheet)
    throw invalid('curve.sheet', `${quoted(wanted)} does not name one sheet; there are ${sheetNames(sheets)}`);
  return sheet;
}
