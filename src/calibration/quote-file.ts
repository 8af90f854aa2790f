// Quotes from a CSV file: a row for each, under headings that are the keys of a quote or of its product.
import { type Quote, type QuoteFileOptions, quoteReadingFields, quoteSchema } from '../job/calibration-schema.js';
import { invalid, MontegpuError } from '../job/errors.js';
import { object } from '../job/fields.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { productSchema } from '../job/product-schema.js';
import { validate } from '../job/validate.js';
import { quoted, suggestion } from '../job/wording.js';
import { formatDate } from '../market/dates.js';
import { looksLikeDate, readDates } from '../market/files/cell-dates.js';
import { asDecimal, findTenor, isMissing, parseNumber } from '../market/files/cell-values.js';
import { cellAt, type Row } from '../market/files/sheet.js';
import { readTextSheet } from '../market/files/text-sheet.js';

import { reworded } from './reworded.js';

type Unit = Parameters<typeof asDecimal>[1];

interface Column {
  index: number;
  key: string;
  unit: Unit;
}

export interface QuoteTable {
  quotes: Quote[];
  /** Each quote's row, as a spreadsheet numbers them. */
  rows: number[];
}

const QUOTE_KEYS = Object.keys(quoteSchema.shape).filter((key) => key !== 'product');
const FIGURE = /^(?:price|\w+Volatility|yieldVariance)$/;
const PRODUCT_KEYS = productSchema.def.options.flatMap(({ shape }) => Object.keys(shape));
const BOND_KEYS = ['maturity', 'coupon', 'frequency', 'kind', 'dayCount', 'issue'].map((key) => `bond.${key}`);
const KEYS = [...new Set([...QUOTE_KEYS, ...PRODUCT_KEYS, ...BOND_KEYS])];
const TIME = /(?:^|\.)(?:expiry|start|end|maturity|issue)$/;
const NOTES = /^(?:remarks?|notes?|comments?|description|source|ticker|id)$/i;
const TEXT = /^(?:name|underlying)$/;
/** The values of these keys are matched whatever their case. */
const CHOICE = /(?:^|\.)(?:type|option|side|kind|exercise|knock|average)$/;
const TYPES = productSchema.def.options.map(({ shape }) => shape.type.def.values[0]);
const UNIT = /[ _]*[([]?(?:in )?(?:(%|percent|pct)|(?<![a-z])bps?)[)\]]?$/i;
const GROUPED = /^-?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** Nearly always a spreadsheet's day number, as no product runs this many years. */
const FIRST_SERIAL = 10_000;

const badFile = (reason: string): MontegpuError => new MontegpuError('INVALID_FILE', reason, { path: 'quotes.file' });
const bare = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/vol$/, 'volatility');
const keyOf = (heading: string): string | undefined =>
  KEYS.find((key) => bare(key) === bare(heading.replace(UNIT, '')));
const cellsOf = (row: Row): string[] => row.cells.map((_, i) => cellAt(row, i));

function columnsOf(header: Row, body: Row[], ignore: string[]): Column[] {
  const width = Math.max(header.cells.length, ...body.map(({ cells }) => cells.length));
  const columns: Column[] = [];
  for (let index = 0; index < width; index++) {
    const heading = cellAt(header, index);
    if (ignore.some((each) => each.toLowerCase() === heading.toLowerCase())) continue;
    const key = keyOf(heading);
    const filled = body.find((row) => cellAt(row, index) !== '');
    // A first column without a heading holds a data frame's row numbers.
    if (!key && (!filled || NOTES.test(heading) || (heading === '' && index === 0))) continue;
    if (heading === '') throw badFile(`row ${filled?.number} has a cell in column ${index + 1}, which has no heading`);
    if (!key) {
      const advice = suggestion(heading, KEYS).replace(/^expected.*/, 'use the keys of a quote and of its product.');
      throw badFile(`the heading ${quoted(heading)} is not known; ${advice} To pass over it, list it in quotes.ignore`);
    }
    if (columns.some((column) => column.key === key)) throw badFile(`two columns are headed ${key}`);
    const marked = UNIT.exec(heading);
    columns.push({ index, key, unit: !marked ? 'decimal' : marked[1] ? 'percent' : 'basisPoints' });
  }
  return columns;
}

/** Strikes and prices can have thousands separators; the file's other figures say whether 4,500 has one. */
function numberReader(cells: string[]): (cell: string, place: string) => number | undefined {
  const decimalMarks = new Set(
    cells.flatMap((cell) => {
      const [, grouping] = GROUPED.exec(cell) ?? [];
      const isFigure = grouping !== undefined || parseNumber(cell) !== undefined;
      return (isFigure && cell.match(/[.,]/g)?.filter((mark) => mark !== grouping)) || [];
    }),
  );
  return (cell, place) => {
    const [, grouping] = GROUPED.exec(cell) ?? [];
    if (grouping === undefined) return parseNumber(cell);
    const asDecimalMark = parseNumber(cell);
    if (asDecimalMark !== undefined && grouping === ',' && decimalMarks.size !== 1)
      throw badFile(`${quoted(cell)} ${place} may have a decimal comma or a thousands separator; write it without`);
    const isDecimalMark = decimalMarks.size === 0 || decimalMarks.has(grouping);
    return (isDecimalMark ? asDecimalMark : undefined) ?? parseNumber(cell.replaceAll(grouping, ''));
  };
}

function quotesIn(rows: Row[], { product: shared, ignore = [], dateOrder }: QuoteFileOptions): QuoteTable {
  const top = rows.findIndex((row) => cellsOf(row).some((cell) => FIGURE.test(keyOf(cell) ?? '')));
  if (top < 0) throw badFile('found no heading price, blackVolatility, normalVolatility or yieldVolatility');
  const heading = cellsOf(rows[top]).join();
  // A comment, a total, a repeated header, or a line of prose under the table is no quote.
  const isRemark = ([first, ...rest]: string[]): boolean =>
    /^(?:# |totals?:?$)/i.test(first) || (rest.every((cell) => cell === '') && /\p{L}{3}.* /u.test(first));
  const body = rows.slice(top + 1).filter((row) => !isRemark(cellsOf(row)) && cellsOf(row).join() !== heading);
  if (body.length === 0) throw badFile('has headings, but no quotes');
  enforceLimit(body.length, LIMITS.products, 'quotes.file', 'quotes');
  const columns = columnsOf(rows[top], body, ignore);
  const figures = columns.filter(({ key }) => !TEXT.test(key));
  const numberIn = numberReader(body.flatMap((row) => figures.map(({ index }) => cellAt(row, index))));

  const isDate = (cell: string): boolean => looksLikeDate(cell, Number(cell) >= FIRST_SERIAL);
  const dated = body.flatMap((row) =>
    columns.flatMap(({ key, index }) => (TIME.test(key) && isDate(cellAt(row, index)) ? [{ row, column: index }] : [])),
  );
  const { days } = readDates(
    dated.map((cell) => ({ ...cell, earliestYear: 1980 })),
    dateOrder,
  );
  const dates = new Map(dated.map(({ row, column }, i) => [`${row.number} ${column}`, formatDate(days[i])]));

  function valueIn(row: Row, { index, key, unit }: Column): unknown {
    const cell = cellAt(row, index);
    if (TEXT.test(key)) return cell;
    if (CHOICE.test(key)) return TYPES.find((type) => bare(type) === bare(cell)) ?? cell.toLowerCase();
    const date = dates.get(`${row.number} ${index}`);
    if (date) return date;
    const figure = numberIn(cell, `in row ${row.number}`);
    if (figure !== undefined)
      return asDecimal(figure, cell.includes('%') ? 'percent' : /bp/i.test(cell) ? 'basisPoints' : unit);
    const tenor = TIME.test(key) && !/^\d+[DWMY]$/.test(cell) ? findTenor(cell) : undefined;
    if (tenor?.rest !== '') return cell;
    const months = Math.round(12 * tenor.years);
    return Math.abs(months - 12 * tenor.years) < 1e-9 ? `${months}M` : tenor.years;
  }

  const quotes = body.map((row, i): Quote => {
    const given = columns.filter(({ index }) => !isMissing(cellAt(row, index)));
    if (!given.some(({ key }) => FIGURE.test(key)))
      throw badFile(`row ${row.number} has no price or volatility; fill it in, or remove the row`);
    const isYield = given.some(({ key }) => /yield/i.test(key));
    const quote: Record<string, unknown> = {};
    const product: Record<string, unknown> = { ...shared };
    for (const column of given) {
      const [key, inner] = column.key.split('.');
      const value = valueIn(row, column);
      if (QUOTE_KEYS.includes(key) && (key !== 'maturity' || isYield)) quote[key] = value;
      else product[key] = inner ? { ...(product[key] as object), [inner]: value } : value;
    }
    try {
      return validate(quoteSchema, isYield ? quote : { product, ...quote }, `quotes.${i}`);
    } catch (error) {
      throw withRow(
        error,
        body.map(({ number }) => number),
      );
    }
  });
  return { quotes, rows: body.map(({ number }) => number) };
}

/** An error about a quote also names its row in the file. */
export function withRow(error: unknown, rows: number[]): unknown {
  if (!(error instanceof MontegpuError)) return error;
  const row = rows[Number(/^quotes\.(\d+)/.exec(error.path ?? '')?.[1])];
  return row ? reworded(error, error.path, (reason) => `${reason} (row ${row} of the file)`) : error;
}

export async function readQuoteTable(input: Uint8Array | ArrayBuffer, given: QuoteFileOptions): Promise<QuoteTable> {
  const options = validate(object(quoteReadingFields), given, 'quotes');
  if (!ArrayBuffer.isView(input) && !(input instanceof ArrayBuffer))
    throw invalid('quotes.file', `must be the file's bytes, as a Uint8Array or an ArrayBuffer, not ${quoted(input)}`);
  const bytes = ArrayBuffer.isView(input) ? input : new Uint8Array(input);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) throw badFile('this is a workbook; save it as CSV');
  try {
    return quotesIn((await readTextSheet(bytes, options.encoding)).rows, options);
  } catch (error) {
    // The cells are read by the code that reads curves, whose messages name a curve's keys and flags.
    if (!(error instanceof MontegpuError && error.path?.startsWith('curve.'))) throw error;
    const inKeys = (reason: string): string =>
      reason.replace('--date-order', 'quotes.dateOrder').replace('--encoding', 'quotes.encoding');
    throw reworded(error, error.path.replace('curve', 'quotes'), inKeys);
  }
}
