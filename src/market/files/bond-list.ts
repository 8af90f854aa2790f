import { bondFields } from '../../job/bond-schema.js';
import type { QuotedBond, ReadingOptions } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import type { Time } from '../../job/time-schema.js';
import { quoted, rounded } from '../../job/wording.js';
import { DAYS_PER_YEAR, type Day, formatDate, parseDate } from '../dates.js';
import { TIMES_A_YEAR } from '../rates.js';
import { looksLikeDate, readDates } from './cell-dates.js';
import { asDecimal, findTenor, isMissing, parseNumber } from './cell-values.js';
import { ambiguous, badFile, flagOf, someOf } from './faults.js';
import { type CurveHistory, historyOf, type QuotedCurve, UNDATED } from './history.js';
import { bareTenors, groupBy, HEADER_DEPTH, isNumber, splitBody, tidyCells } from './layout.js';

import { cellAt, type Row, type Sheet } from './sheet.js';

/** A heading serves the first field that it matches. */
const HEADINGS = {
  frequency: /freq|(?:coupons|payments).?(?:per|a|\/).?year/i,
  price: /price|^clean|^dirty|kurs|preis|prix|precio/i,
  ignored: /yield|ytm|issue|next|first|last|accrued|duration/i,
  maturity: /matur|tenor|^term|^years|^t$|redemption|fällig|laufzeit|échéance/i,
  coupon: /coupon|cpn|kupon|cupón|^(?:interest )?rate/i,
  date: /date|settle|as.?of|datum/i,
  face: /^face|^par\b|^notional|^nominal|^principal/i,
  kind: /^kind$|^type$/i,
  name: /name|isin|cusip|^id$|^bond$|security|description/i,
};

type Field = keyof typeof HEADINGS;

export interface BondList {
  shape: 'bonds';
  index: number;
  columns: Map<Field, number[]>;
}

/** A row a bond, under a header that names at least a maturity and a price. */
export function findBondList(rows: readonly Row[]): BondList | undefined {
  for (const [index, row] of rows.slice(0, HEADER_DEPTH).entries()) {
    const cells = tidyCells(row);
    const fieldOf = (column: number): Field =>
      (Object.keys(HEADINGS) as Field[]).find((field) => HEADINGS[field].test(cells[column])) ?? 'ignored';
    const columns = groupBy(cells.keys(), fieldOf);
    const next = rows.slice(index + 1, index + 4);
    const hasPrices = columns.get('price')?.some((column) => next.some((below) => parsePrice(cellAt(below, column))));
    if (hasPrices && columns.has('maturity')) return { shape: 'bonds', index, columns };
  }
  return undefined;
}

/** A number, or a price in 32nds such as "99-16+". */
function parsePrice(cell: string): number | undefined {
  const ticks = /^(\d+)[-'](\d\d)(\+|[0-7])?$/.exec(cell);
  if (!ticks) return parseNumber(cell.replace(/^[$€£] ?| ?[$€£]$/, ''));
  const eighths = ticks[3] === '+' ? 4 : Number(ticks[3] ?? 0);
  return Number(ticks[2]) < 32 ? Number(ticks[1]) + (Number(ticks[2]) + eighths / 8) / 32 : undefined;
}

export function readBondList(sheet: Sheet, { index, columns }: BondList, options: ReadingOptions): CurveHistory {
  const stray = (['kind', 'compounding'] as const).find((key) => options[key] !== undefined);
  if (stray) throw invalid(`curve.${stray}`, `${flagOf(stray)} does not apply to a list of bonds`);
  const header = sheet.rows[index];
  const at = (field: Field): number => (field === 'price' ? priceColumn : (columns.get(field)?.[0] ?? -1));
  const priceColumn = choosePriceColumn(header, columns.get('price') ?? [], options.series);
  const cell = (row: Row, field: Field): string => cellAt(row, at(field));
  const figure = (row: Row, field: Field, parse = parseNumber): number => {
    const value = parse(cell(row, field));
    if (value === undefined)
      throw badFile(`the ${field} in row ${row.number}, ${quoted(cell(row, field))}, is not a number`);
    return value;
  };
  const isMaturity = (text: string): boolean => looksLikeDate(text) || isNumber(text) || findTenor(text)?.rest === '';
  const body = splitBody(
    sheet.rows.slice(index + 1),
    header,
    { column: at('maturity'), what: 'a maturity', test: isMaturity },
    [priceColumn],
  );
  const rows = body.rows.filter((row) => !isMissing(cell(row, 'price')));
  const notices =
    rows.length < body.rows.length
      ? [`left out ${body.rows.length - rows.length} of the bonds, for want of a price`]
      : [];

  const takesSerials = !/days/i.test(cell(header, 'maturity'));
  const byDate = rows.filter((row) => looksLikeDate(cell(row, 'maturity'), takesSerials));
  const quoteDates = at('date') < 0 ? [] : rows.map((row) => ({ row, column: at('date') }));
  const maturities = byDate.map((row) => ({ row, column: at('maturity'), earliestYear: 1990 }));
  const { days, order } = readDates([...maturities, ...quoteDates], options.dateOrder);
  const maturityDays = new Map(byDate.map((row, i) => [row, days[i]]));
  const amounts = rows.flatMap((row) => (maturityDays.has(row) ? [] : (parseNumber(cell(row, 'maturity')) ?? [])));
  const toYears = amounts.length > 0 ? bareTenors(amounts, cell(header, 'maturity'), options, notices) : Number;
  const maturityOf = (row: Row): Time => {
    const day = maturityDays.get(row);
    return day === undefined
      ? (findTenor(cell(row, 'maturity'))?.years ?? toYears(figure(row, 'maturity')))
      : formatDate(day);
  };

  const blank = new Set(rows.filter((row) => /^-*$/.test(cell(row, 'coupon'))));
  const coupons = rows.map((row) => (blank.has(row) ? 0 : figure(row, 'coupon')));
  if (blank.size > 0)
    notices.push(
      `read as zero bonds, for want of a coupon: row ${someOf([...blank].map(({ number }) => String(number)))}`,
    );
  const isMarked = [header, ...(sheet.hasPercentFormat ? [] : rows)].some((row) =>
    /%|percent/i.test(cell(row, 'coupon')),
  );
  const unit = options.unit ?? couponUnit(coupons, isMarked, sheet);
  const prices = rows.map((row) => figure(row, 'price', parsePrice));
  const face = prices.some((price) => price > 5) ? 100 : 1;
  const isDirty = /dirty|full|invoice/i.test(cell(header, 'price'));
  const frequency = options.frequency ?? (at('frequency') < 0 ? 1 : undefined);
  if (!options.frequency && frequency && coupons.some(Boolean)) {
    notices.push(
      'the list does not say how often coupons are paid, so they are read as annual; --frequency says otherwise',
    );
  }

  const bonds = rows.map((row, i): [Day, QuotedBond] => {
    const notional = at('face') < 0 ? face : figure(row, 'face');
    const share = prices[i] / notional;
    if (!(share > 0.02 && share < 5))
      throw badFile(`the price in row ${row.number}, ${prices[i]}, does not suit a face of ${notional}`);
    const kind = bondFields.kind.safeParse(cell(row, 'kind').toLowerCase()).data;
    const bond: QuotedBond = {
      name: cell(row, 'name') || `row ${row.number}`,
      maturity: maturityOf(row),
      ...(kind && { kind }),
      notional,
      [isDirty ? 'dirtyPrice' : 'price']: prices[i],
    };
    if (coupons[i] !== 0) {
      bond.coupon = asDecimal(coupons[i], unit);
      bond.frequency = frequency ?? figure(row, 'frequency', parseFrequency);
      bond.dayCount = options.dayCount ?? 'ACT/ACT ICMA';
    }
    return [quoteDates.length > 0 ? days[byDate.length + i] : UNDATED, bond];
  });
  const kind = isDirty ? 'dirtyPrice' : 'cleanPrice';
  const reading = { layout: 'bonds', sheet: sheet.name, kind, unit, frequency, dateOrder: order } as const;
  return historyOf(
    groupBy(bonds, ([day]) => day),
    { reading, notices },
    (entries, day) =>
      curveOf(
        entries.map(([, bond]) => bond),
        day,
      ),
  );
}

function choosePriceColumn(header: Row, columns: number[], wanted = ''): number {
  const matches = columns.filter((column) => cellAt(header, column).toLowerCase().includes(wanted.toLowerCase()));
  if (matches.length === 1) return matches[0];
  const names = columns.map((column) => quoted(cellAt(header, column))).join(' or ');
  throw ambiguous(
    'series',
    matches.length > 0 ? 'the list has several prices' : `no price is headed ${quoted(wanted)}`,
    names,
  );
}

function parseFrequency(cell: string): number | undefined {
  const word = cell.toLowerCase().replace(/[ -]/g, '').replace('annually', 'annual');
  const frequency = Object.entries(TIMES_A_YEAR).find(([name]) => name === word)?.[1] ?? parseNumber(cell);
  return frequency !== undefined && frequency > 0 ? frequency : undefined;
}

function couponUnit(coupons: number[], isMarked: boolean, sheet: Sheet): 'percent' | 'decimal' {
  const largest = coupons.reduce((a, b) => Math.max(a, b), 0);
  if (largest >= 1 || largest === 0 || (isMarked && !sheet.hasPercentFormat)) return 'percent';
  if (sheet.hasPercentFormat && largest < 0.2) return 'decimal';
  throw ambiguous(
    'unit',
    `the largest coupon, ${largest}, may mean ${largest}% or ${rounded(100 * largest)}%`,
    'percent or decimal',
  );
}

function curveOf(bonds: QuotedBond[], day: Day | undefined): Omit<QuotedCurve, 'date'> {
  const hasDates = bonds.some(({ maturity }) => typeof maturity === 'string');
  if (hasDates && day === undefined) {
    throw invalid('curve.date', 'the maturities are dates; give the date of the prices with --date');
  }
  const quotes = bonds.map(({ maturity, price, dirtyPrice, notional = 1 }) => ({
    time: typeof maturity === 'string' ? (parseDate(maturity) - (day ?? 0)) / DAYS_PER_YEAR : (maturity ?? 0),
    value: (price ?? dirtyPrice ?? 0) / notional,
  }));
  const curve = hasDates ? { bonds, date: formatDate(day ?? 0) } : { bonds };
  return { quotes: quotes.sort((a, b) => a.time - b.time), curve, notices: [] };
}
