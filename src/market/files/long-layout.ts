import type { ReadingOptions } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { quoted } from '../../job/wording.js';
import { DAYS_PER_YEAR, type Day, formatDate } from '../dates.js';
import { looksLikeDate, readDates } from './cell-dates.js';
import { parseNumber } from './cell-values.js';
import { badFile } from './faults.js';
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

const VALUE_HEADING =
  /rate|yield|value|zero|spot|forward|fwd|discount|quote|(?<![a-z])(?:par|df|ytm|mid|bid|ask)(?![a-z])|%|zins|rendite|taux|tasa|收益率|利率|金利|利回り/i;
const SERIES_HEADING = /curve|series|name|currency|ccy|type|instrument|index|country|area|曲线/i;
const MATURITY_HEADING = /matur|expiry|pillar|end|fällig|échéance/i;
const COUPON_HEADING = /^(?:coupon|cpn)(?: rate)?\W*$/i;
const SAMPLE_ROWS = 30;

interface Columns {
  header?: Row;
  first: number;
  tenor: number;
  form: 'label' | 'number' | 'date';
  date?: number;
  values: number[];
}

/**
 * A row a tenor, with or without a column of dates. With `isNamed` the header must say which columns are which;
 * without, their contents do. `today` places maturities that are dates.
 */
export function findLongLayout(
  rows: readonly Row[],
  options: ReadingOptions,
  isNamed: boolean,
  today?: Day,
): Layout | undefined {
  let columns: Columns | undefined;
  for (let first = 0; !columns && first < Math.min(rows.length, HEADER_DEPTH); first++) {
    columns = columnsFrom(rows, first, isNamed);
  }
  if (!columns) return undefined;
  const { header, first, tenor, form, date, values } = columns;
  const heading = (column: number): string => (header ? cellAt(header, column) : '');
  const labelOf = remembered(tenorLabel);
  const isCoded = labelOf(cellAt(rows[first], tenor))?.facts !== undefined;
  const isTenor = (cell: string): boolean =>
    form === 'date' ? looksLikeDate(cell, true) : isNumber(cell) || labelOf(cell) !== undefined;
  // Beside a publisher's tenor codes stand others, such as the ECB's BETA0.
  const isOtherCode = (row: Row): boolean =>
    isCoded && /^[\w.]+$/.test(cellAt(row, tenor)) && !labelOf(cellAt(row, tenor));
  const key = {
    column: tenor,
    what: 'a tenor',
    test: (cell: string, row: Row) => isTenor(cell) && !isProse(row, values),
  };
  const body = splitBody(
    rows.slice(first).filter((row) => !isOtherCode(row)),
    header,
    key,
    values,
  );

  const notices: string[] = [];
  if (header && tidyCells(header).some((cell) => COUPON_HEADING.test(cell))) {
    notices.push('the coupons are not used; a list of bonds needs a column headed "price"');
  }
  const yearsOf = form === 'date' ? yearsToMaturity(body.rows, columns, options, today) : yearsOfTenor();
  function yearsOfTenor(): (row: Row) => number {
    const cells = [...new Set(body.rows.map((row) => cellAt(row, tenor)))];
    const amounts = cells.map(parseNumber).filter((amount) => amount !== undefined);
    const toYears = amounts.length > 0 ? bareTenors(amounts, heading(tenor), options, notices) : Number;
    const years = remembered((cell) => labelOf(cell)?.years ?? toYears(parseNumber(cell) ?? 0));
    return (row) => years(cellAt(row, tenor));
  }

  const naming = [...(header?.cells.keys() ?? [])].filter(
    (column) => column !== tenor && SERIES_HEADING.test(heading(column)),
  );
  const groups = splitIntoCurves(body.rows, columns, naming, yearsOf, labelOf);
  const series = [...groups].flatMap(([name, own]) =>
    values.map(
      (column): Series => ({
        name: [name, values.length > 1 ? heading(column) || `column ${column + 1}` : ''].join(' ').trim(),
        heading: [heading(column), ...describingCells(own, header, tenor)].join('\n'),
        facts: labelOf(cellAt(own[0], tenor))?.facts,
        rows: own,
        slots: (row) => [{ column, years: yearsOf(row) }],
      }),
    ),
  );
  return {
    shape: 'long',
    title: textOf(rows.slice(0, first)),
    notes: body.notes,
    header,
    dateColumn: date,
    series,
    notices,
  };
}

/** A note such as "10Y is interpolated" holds a tenor, but is all in one cell. */
function isProse(row: Row, values: number[]): boolean {
  if (values.some((column) => cellAt(row, column) !== '')) return false;
  const filled = tidyCells(row).filter(Boolean);
  return filled.length === 1 && filled[0].split(' ').length > 2;
}

function columnsFrom(rows: readonly Row[], first: number, isNamed: boolean): Columns | undefined {
  const cells = tidyCells(rows[first]);
  const header = headerAbove(rows, first);
  if (cells.length < 2 || (isNamed && !header)) return undefined;
  const headings = cells.map((_, column) => (header ? cellAt(header, column) : ''));
  const all = [...cells.keys()];
  const sample = rows.slice(first, first + SAMPLE_ROWS);
  // A first row whose figure is missing or mistyped is still data, if it holds a tenor or a number.
  const holdsData = cells.some((cell) => isNumber(cell) || tenorLabel(cell)?.rest === '' || tenorLabel(cell)?.facts);
  const isFigure = (column: number): boolean =>
    isNumber(cells[column]) || (holdsData && sample.some((row) => isNumber(cellAt(row, column))));
  const namesTenor = (column: number): boolean =>
    TENOR_HEADING.test(headings[column]) && !tenorLabel(headings[column]) && !/yield|rate|%/i.test(headings[column]);

  const labels = all.flatMap((column) => {
    const label = tenorLabel(cells[column]);
    if (!label || !(label.facts || namesTenor(column) || label.rest.length <= 8)) return [];
    return [{ column, clutter: label.rest === '' || label.facts ? cells[column].length : 1000 }];
  });
  // A row of different tenors is the header of a wide table.
  const plainTenors = cells.map(tenorLabel).filter((each) => each?.rest === '' || each?.facts);
  if (new Set(plainTenors.map((each) => each?.years)).size > 1 && !cells.some(isNumber)) return undefined;
  const figures = all.filter(isFigure);
  const bare = all.find(
    (column) => namesTenor(column) && isNumber(cells[column]) && !looksLikeDate(cells[column], true),
  );
  const dated = all.find((column) => MATURITY_HEADING.test(headings[column]) && looksLikeDate(cells[column], true));
  const unnamed =
    !isNamed && figures.length === 2 && isNumber(cells[figures[0]]) && cells.filter(Boolean).length === 2
      ? figures[0]
      : undefined;
  const label = labels.sort((a, b) => a.clutter - b.clutter)[0]?.column;
  const tenor = label ?? bare ?? dated ?? unnamed;
  if (tenor === undefined) return undefined;
  const form = tenor === label ? 'label' : tenor === dated ? 'date' : 'number';

  const date = findDateColumn(
    rows[first],
    header,
    (column) => column === tenor || MATURITY_HEADING.test(headings[column]),
  );
  const others = figures.filter(
    (column) => column !== tenor && column !== date && !namesTenor(column) && !COUPON_HEADING.test(headings[column]),
  );
  const named = others.filter((column) => VALUE_HEADING.test(headings[column]) && !/^FM_/.test(headings[column]));
  const values = named.length > 0 || isNamed ? named : others;
  if (values.length === 0 || (isNamed && values.some((column) => tenorLabel(headings[column])))) return undefined;
  // A mistyped first row must not pass for a title.
  const above = rows[first - 1];
  const isMistyped = above && isNumber(cellAt(above, values[0])) && !/^#|:$/.test(cellAt(above, 0));
  // If that row is sound, its header has already ruled these columns out.
  if (isMistyped && (isNumber(cellAt(above, tenor)) || tenorLabel(cellAt(above, tenor)))) return undefined;
  return { header, first: isMistyped ? first - 1 : first, tenor, form, date, values };
}

/** The nearest row above that holds only words, in two cells or more; a row of units under it is joined to it. */
function headerAbove(rows: readonly Row[], first: number): Row | undefined {
  const isWords = (row?: Row): row is Row => {
    const filled = row ? tidyCells(row).filter(Boolean) : [];
    return filled.length > 0 && !filled.some((cell) => isNumber(cell) || looksLikeDate(cell));
  };
  const isWide = (row: Row): boolean => row.cells.filter((cell) => cell.trim()).length > 1;
  const [upper, lower] = [rows[first - 2], rows[first - 1]];
  if (!isWords(lower)) return undefined;
  const isUnits = tidyCells(lower).every((cell) =>
    /^(?:[[(]?(?:in )?(?:%|percent|decimal|bps?|years|months|days)[\])]?|[-=]*)$/i.test(cell),
  );
  if (isUnits && isWords(upper) && isWide(upper)) {
    return { ...upper, cells: upper.cells.map((cell, column) => `${cell} ${lower.cells[column] ?? ''}`) };
  }
  return isWide(lower) || (cellAt(lower, 0) === '' && lower.cells.length > 1) ? lower : undefined;
}

/** Rows are parted by their naming columns only if a tenor comes twice on a date: "Bill" and "Note" share a curve. */
function splitIntoCurves(
  rows: Row[],
  { date, tenor }: Columns,
  naming: number[],
  yearsOf: (row: Row) => number,
  labelOf: (cell: string) => TenorLabel | undefined,
): Map<string, Row[]> {
  if (rows.length === 0) return new Map();
  const readers = [
    (row: Row) => labelOf(cellAt(row, tenor))?.rest ?? '',
    ...naming.map((column) => (row: Row) => cellAt(row, column)),
  ];
  const varying = readers.filter((read) => rows.some((row) => read(row) !== read(rows[0])));
  const isCoded = labelOf(cellAt(rows[0], tenor))?.facts !== undefined;
  const places = (): Set<string> =>
    new Set(rows.map((row) => `${date === undefined ? '' : row.cells[date]} ${yearsOf(row)}`));
  if (varying.length === 0 || (!isCoded && places().size === rows.length)) return new Map([['', rows]]);
  return groupBy(rows, (row) => varying.map((read) => read(row)).join(' '));
}

/** Cells such as "zero" under "Type", or "percent" under "Unit", that hold for all of a curve's rows. */
function describingCells(rows: Row[], header: Row | undefined, tenor: number): string[] {
  if (!header) return [];
  return [...header.cells.keys()]
    .filter(
      (column) => column === tenor || /curve|series|type|kind|unit|compounding|曲线/i.test(cellAt(header, column)),
    )
    .filter((column) => rows.every((row) => row.cells[column] === rows[0].cells[column]))
    .map((column) => cellAt(rows[0], column));
}

function yearsToMaturity(
  rows: Row[],
  { tenor, date }: Columns,
  options: ReadingOptions,
  today?: Day,
): (row: Row) => number {
  const maturities = rows.map((row) => ({ row, column: tenor, earliestYear: 1990 }));
  const dates = date === undefined ? [] : rows.map((row) => ({ row, column: date }));
  const { days } = readDates([...maturities, ...dates], options.dateOrder);
  const years = rows.map((row, i): [Row, number] => {
    const from = date === undefined ? today : days[rows.length + i];
    if (from === undefined)
      throw invalid('curve.date', 'the maturities are dates; give the date of the quotes with --date');
    if (days[i] < from)
      throw badFile(`${quoted(cellAt(row, tenor))} in row ${row.number} is before ${formatDate(from)}`);
    return [row, (days[i] - from) / DAYS_PER_YEAR];
  });
  const byRow = new Map(years);
  return (row) => byRow.get(row) ?? 0;
}

/** A long table repeats a few tenors very many times. */
function remembered<Value>(read: (cell: string) => Value): (cell: string) => Value {
  const known = new Map<string, Value>();
  return (cell) => {
    if (!known.has(cell)) known.set(cell, read(cell));
    return known.get(cell) as Value;
  };
}
