import type { ReadingOptions } from '../../job/curve-schema.js';
import { quoted } from '../../job/wording.js';
import { looksLikeDate } from './cell-dates.js';
import { parseNumber, tenorUnitIn } from './cell-values.js';
import { badFile, someOf } from './faults.js';
import {
  bareTenors,
  findDateColumn,
  groupBy,
  HEADER_DEPTH,
  isNumber,
  type Layout,
  type Series,
  splitBody,
  TENOR_HEADING,
  tidyCells,
} from './layout.js';
import { type TenorLabel, tenorLabel } from './publishers.js';
import { cellAt, type Row, textOf } from './sheet.js';

type Column = TenorLabel & { column: number };

interface Header {
  index: number;
  columns: Column[];
  /** The tenors are plain numbers, still in the table's own unit. */
  isBare: boolean;
}

/** Rows of units and codes may stand between a header and its data. */
const LONGEST_HEADER = 8;
const NOT_A_RATE = /\b(?:change|chg|diff|spread|vol|volume|volatility|cusip|maturity date)\b/i;

/** A column a tenor, and a row a date; or a single row of figures with no date. */
export function findWideLayout(rows: readonly Row[], options: ReadingOptions): Layout | undefined {
  const headers = rows.slice(0, HEADER_DEPTH).map(asHeader);
  const found = firstDatedRow(rows, headers) ?? onlyRow(rows, headers);
  if (!found) return undefined;
  const { header, first, dateColumn } = found;
  const headerRow = rows[header.index];
  const notices: string[] = [];
  let { columns } = header;
  if (header.isBare) {
    const near = textOf(rows.slice(Math.max(header.index - 1, 0), header.index));
    const heading = `${textOf([headerRow])} ${TENOR_HEADING.test(near) && !/\d/.test(near) ? near : ''}`;
    const toYears = bareTenors(
      columns.map(({ years }) => years),
      heading,
      options,
      notices,
    );
    columns = columns.map((column) => ({ ...column, years: toYears(column.years) }));
  }

  const valueColumns = columns.map(({ column }) => column);
  const isFirst = (_: string, row: Row): boolean => row === rows[first];
  const key =
    dateColumn === undefined
      ? { column: 0, what: 'a date', test: isFirst }
      : { column: dateColumn, what: 'a date', test: (cell: string) => looksLikeDate(cell, true) };
  const mistyped = rows.slice(header.index + 1, first).find((row) => /^\d/.test(cellAt(row, key.column)));
  const body = splitBody(rows.slice(mistyped ? rows.indexOf(mistyped) : first), headerRow, key, valueColumns);
  if (!columns[0].facts) notices.push(...unreadColumns(headerRow, body.rows, [...valueColumns, key.column]));

  const headerRows = rows
    .slice(Math.max(header.index - 1, 0), first)
    .filter((row) => row.cells.filter(Boolean).length > 1);
  const tenorsRepeat = new Set(columns.map(({ years }) => years)).size < columns.length;
  const groups = groupBy(tenorsRepeat ? withBands(columns, rows[header.index - 1]) : columns, ({ rest, facts }) =>
    tenorsRepeat || facts ? rest.toLowerCase() : '',
  );
  const series = [...groups.values()].map(
    (slots): Series => ({
      name: groups.size > 1 ? slots[0].rest || 'plain' : '',
      heading: [...new Set(slots.flatMap(({ column }) => headerRows.map((row) => cellAt(row, column))))].join('\n'),
      facts: slots[0].facts,
      rows: body.rows,
      slots: () => slots,
    }),
  );
  const title = textOf(rows.slice(0, first));
  return { shape: 'wide', title, notes: body.notes, header: headerRow, dateColumn, series, notices };
}

/** Where headings are tenors alone, a series takes its name from the row above, which a merged cell may span. */
function withBands(columns: Column[], above: Row | undefined): Column[] {
  if (!above || columns.some(({ rest }) => rest !== '')) return columns;
  let band = '';
  return columns.map((each) => {
    band = cellAt(above, each.column) || band;
    return { ...each, rest: band };
  });
}

/** Turns a table with dates across the top and tenors down the side on its side; any other is left alone. */
export function withDatesDown(rows: readonly Row[]): readonly Row[] {
  const index = rows.slice(0, HEADER_DEPTH).findIndex((row, i) => {
    const [corner, ...across] = tidyCells(row);
    const dates = across.filter(Boolean);
    if (dates.length === 0 || looksLikeDate(corner) || !dates.every((cell) => looksLikeDate(cell)) || !rows[i + 1])
      return false;
    const side = cellAt(rows[i + 1], 0);
    return tenorLabel(side)?.rest === '' || (isNumber(side) && TENOR_HEADING.test(corner));
  });
  if (index < 0) return rows;
  const test = (cell: string): boolean => tenorLabel(cell) !== undefined || isNumber(cell);
  const body = splitBody(rows.slice(index + 1), rows[index], { column: 0, what: 'a tenor', test }, [1]);
  const table = [rows[index], ...body.rows];
  const turned = rows[index].cells.map((_, column) => ({
    number: column + 1,
    cells: table.map((row) => row.cells[column] ?? ''),
  }));
  return [...rows.slice(0, index), ...turned];
}

function asHeader(row: Row, index: number): Header | undefined {
  const cells = tidyCells(row);
  if (cells.some((cell) => looksLikeDate(cell))) return undefined;
  const labelled = cells.flatMap((cell, column) => {
    const label = tenorLabel(cell);
    return label && !NOT_A_RATE.test(label.rest) ? [{ ...label, column }] : [];
  });
  // Beside a publisher's codes, any other column is some other series.
  const coded = labelled.filter(({ facts }) => facts);
  if (labelled.length > 0) return { index, columns: coded.length > 0 ? coded : labelled, isBare: false };
  const bare = cells.flatMap((cell, column) => {
    const years = cell.endsWith('%') ? undefined : parseNumber(cell);
    return years === undefined ? [] : [{ years, rest: '', column }];
  });
  const isDistinct = new Set(bare.map(({ years }) => years)).size === bare.length;
  const areTenors =
    bare.length > 1 && isDistinct && bare.every(({ years }) => years >= 0) && !looksLikeDate(cells[0], true);
  return areTenors ? { index, columns: bare, isBare: true } : undefined;
}

type Start = { header: Header; first: number; dateColumn?: number };

function firstDatedRow(rows: readonly Row[], headers: (Header | undefined)[]): Start | undefined {
  const rank = ({ columns, isBare, index }: Header): number => {
    const isUnsure = isBare && !tenorUnitIn(textOf([rows[index]]));
    return (columns[0].facts ? 1e6 : 0) + (isUnsure ? 0 : 1e5) * Math.min(columns.length - 1, 1) + columns.length;
  };
  for (let first = 1; first < Math.min(rows.length, HEADER_DEPTH); first++) {
    const above = headers.slice(Math.max(first - LONGEST_HEADER, 0), first).filter((header) => header !== undefined);
    for (const header of above.reverse().sort((a, b) => rank(b) - rank(a))) {
      const taken = new Set(header.columns.map(({ column }) => column));
      const dateColumn = findDateColumn(rows[first], rows[header.index], (column) => taken.has(column));
      if (dateColumn === undefined) continue;
      // A date in the preamble has no dated figures under it.
      const hasFigures = rows
        .slice(first)
        .some(
          (row) =>
            looksLikeDate(cellAt(row, dateColumn), true) &&
            header.columns.some(({ column }) => isNumber(cellAt(row, column))),
        );
      const isAboveHeader = (headers[first + 1]?.columns.length ?? 0) > header.columns.length;
      if (hasFigures && !isAboveHeader) return { header, first, dateColumn };
      if (!hasFigures) headers[header.index] = undefined;
    }
  }
  return undefined;
}

function onlyRow(rows: readonly Row[], headers: (Header | undefined)[]): Start | undefined {
  const header = headers.find((each) => {
    if (!each || each.columns.length < 2 || !rows[each.index + 1]) return false;
    const isNamed = !each.isBare || TENOR_HEADING.test(cellAt(rows[each.index], 0));
    return isNamed && each.columns.some(({ column }) => isNumber(cellAt(rows[each.index + 1], column)));
  });
  if (!header) return undefined;
  const label = header.columns[0].column > 0 ? cellAt(rows[header.index + 1], 0) : '';
  if (/^\d.*\d[-/.]\d/.test(label))
    throw badFile(`${quoted(label)} in row ${rows[header.index + 1].number} is not a date`);
  return { header, first: header.index + 1 };
}

function unreadColumns(header: Row, rows: Row[], read: number[]): string[] {
  const taken = new Set(read);
  const sample = [...rows.slice(0, 20), ...rows.slice(-20)];
  const unread = [...header.cells.keys()]
    .filter((column) => !taken.has(column) && sample.some((row) => isNumber(cellAt(row, column))))
    .map((column) => (cellAt(header, column) ? quoted(cellAt(header, column)) : `column ${column + 1}`));
  return unread.length > 0 ? [`left out, since no tenor heads them: ${someOf(unread)}`] : [];
}
