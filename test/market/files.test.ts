import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { FILE_LIMITS } from '../../src/market/files/faults.js';
import { createCurve, discountFactor, formatDate, readCurveFile } from '../../src/market/index.js';
import { workbook } from './workbook-fixture.js';

const read = (content, options) => readCurveFile(typeof content === 'string' ? Buffer.from(content) : content, options);
const pairs = ({ quotes }) => quotes.map(({ time, value }) => [time, value]);

/** Every table in this file quotes these rates, most of them for 2026-01-15. */
const RATES = [
  [0.5, 0.0425],
  [2, -0.0015],
  [10, 0.045],
];
const CLEAN = 'Date,6 Mo,2 Yr,10 Yr\n2026-01-15,4.25,-0.15,4.5\n2026-01-02,4.2,,4.4\n';

const shiftJis = (text) =>
  Buffer.from(text.replace('基準日', '\x8a\xee\x8f\x80\x93\xfa').replaceAll('年', '\x94\x4e'), 'latin1');

describe("publishers' layouts", () => {
  const par = { kind: 'par', unit: 'percent', frequency: 2 };
  const zero = { kind: 'zero', compounding: 'continuous' };
  const ecbRow = (code, value) => `YC.B.U2.EUR.4F.G_N_A.SV_C_YM.${code},EUR,${code},2026-01-15,${value},6,0`;
  const ecb = [
    ['SR_10Y', 4.5],
    ['BETA0', 1.2],
    ['SR_2Y', -0.15],
    ['IF_2Y', 3],
    ['SR_6M', 4.25],
  ].map((row) => ecbRow(...row));

  test.each([
    ['US Treasury', 'Date,"10 Yr","2 Yr","4 Mo","6 Mo"\n01/15/2026,4.5,-0.15,,4.25\n01/02/2026,4,4,,4', par],
    [
      'Federal Reserve',
      'Series Description,Yield at 6-month,Yield at 2-year,Yield at 10-year,Indexed 10-year\nMultiplier:,1,1,1,1\n' +
        'Time Period,RIFLGFCM06_N.B,RIFLGFCY02_N.B,RIFLGFCY10_N.B,RIFLGFCY10_XII_N.B\n2026-01-15,4.25,-0.15,4.5,2\n2026-01-16,ND,ND,ND,ND',
      par,
    ],
    ['FRED', 'observation_date,DGS6MO,DGS2,DGS10\n2026-01-15,4.25,-0.15,4.5\n2026-01-16,.,.,.', par],
    [
      'European Central Bank',
      `KEY,CURRENCY,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE,DECIMALS,UNIT_MULT\n${ecb.join('\n')}`,
      zero,
    ],
    [
      'Bank of England',
      ',UK instantaneous forward curve,,\n,,,\nMaturity,,,\nmonths:,6,24,120\nyears:,0.49999998,2,10\n14 Jan 26,,,\n15 Jan 26,4.25,-0.15,4.5',
      { kind: 'forward' },
    ],
    [
      'Bank of Canada',
      'Date, ZC050YR, ZC200YR, ZC1000YR, \n2026-01-14, na, na, na, \n2026-01-15, 0.0425, -0.0015, 0.045, ',
      { ...zero, unit: 'decimal' },
    ],
    [
      'ChinaBond',
      workbook({
        数据: [
          ['日期', '标准期限说明', '标准期限(年)', '收益率(%)'],
          ['2026/01/15', '6m', 0.5, '4.25'],
          ['2026/01/15', '2y', 2, '-0.15'],
          ['2026/01/15', '10y', 10, '4.5'],
        ],
      }),
      { kind: 'par', frequency: 1 },
    ],
  ])('%s', async (publisher, content, reading) => {
    const history = await read(content);
    expect(history.reading).toMatchObject({ publisher, ...reading });
    expect(history.on().date).toBe('2026-01-15');
    expect(pairs(history.on())).toEqual(RATES);
  });

  test("Japan's Ministry of Finance: Shift-JIS and era dates", async () => {
    const history = await read(shiftJis('基準日,1年,10年\nS64.1.6,4,-\nH31.4.26,-0.15,-0.05\nR1.5.7,-0.16,-0.04'));
    expect(history.dates).toEqual(['1989-01-06', '2019-04-26', '2019-05-07']);
    expect(history.on().curve).toEqual({
      parYields: [
        [1, -0.0016],
        [10, -0.0004],
      ],
      frequency: 2,
    });
  });

  test("of the Federal Reserve's fitted series, zero rates are read unless another is asked for", async () => {
    const text =
      'Par yield,Coupon-Equivalent,SVENPYXX\n\nDate,BETA0,SVEN1F01,SVENPY01,SVENPY02,SVENY01,SVENY02\n2026-01-15,9,9,3,3.1,2,2.1';
    expect((await read(text)).on().curve).toEqual({
      zeroRates: [
        [1, 0.02],
        [2, 0.021],
      ],
      compounding: 'continuous',
    });
    expect((await read(text, { series: 'svenpy' })).on().curve.parYields).toEqual([
      [1, 0.03],
      [2, 0.031],
    ]);
  });

  test('bill rates are never taken for par yields', async () => {
    const text =
      'Date,13 WEEKS BANK DISCOUNT,13 WEEKS COUPON EQUIVALENT,52 WEEKS BANK DISCOUNT,52 WEEKS COUPON EQUIVALENT\n01/15/2026,4,4.097,4,4.183';
    await expect(read(text)).rejects.toThrow(/--series "BANK DISCOUNT", "COUPON EQUIVALENT"/);
    for (const series of ['discount', 'coupon']) {
      const curve = createCurve((await read(text, { series })).on().curve);
      for (const days of [91, 364]) expect(discountFactor(curve, days / 365)).toBeCloseTo(1 - (0.04 * days) / 360, 4);
    }
  });
});

test.each([
  ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 and tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(`Échéances\n${CLEAN.replace('6 Mo', '6\xa0mois')}`, 'latin1')],
  ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
  ['percent signs and a typographic minus', 'Date,6M,2Y,10Y\n2026-01-15,4.25%,−0.15 %,"4,5%"'],
  [
    'a title, notes and empty rows',
    `10 year history, daily\nExported,2026-02-01\n\n${CLEAN}\n,,,\nAverage,4,4,4\nSource: us, 2026`,
  ],
  ['a repeated header, a repeated row and a holiday', `${CLEAN}${CLEAN}2026-01-19,Bank holiday,,`],
  ['dates across the top', 'Tenor,2026-01-02,2026-01-15\n6M,1,4.25\n2Y,1,-0.15\n10Y,1,4.5'],
  [
    'a row a date and tenor',
    'rate,date,months\n4.25,2026-01-15,6\n-0.15,2026-01-15,24\n1,2026-01-02,6\n4.5,2026-01-15,120',
  ],
  ['two columns', 'Tenor,Rate\n10Y,4.5\n6M,4.25\n2 years,-0.15\n10Y is the benchmark'],
  ['two columns with no header', '0.5;4,25\n2;-0,15\n10;4,5'],
  ['columns lined up with spaces', 'term   yield\n6 Mo   4.25\n2 Yr  -0.15\n10 Yr  4.5'],
  ['a row of units', 'Maturity,Yield\n(months),(bp)\n6,425\n24,-15\n120,450'],
  ['German tenors', 'Laufzeit;Zins\n6 Monate;4,25\n2 Jahre;-0,15\n10 Jahre;4,5'],
  ['a title in two cells', `Interest Rate,,,(Unit : %)\n${CLEAN}`],
  ['a column of changes', 'Date,6M,2Y,10Y,30Y change\n2026-01-15,4.25,-0.15,4.5,0.01'],
  ['one row with no date', '6M,2Y,10Y\n4.25,-0.15,4.5'],
  [
    'cells shown as percent',
    workbook({ a: [['Tenor', 'Yield (%)'], ...RATES.map(([time, percent]) => [time, { percent }])] }),
  ],
  ...[
    '15 Jan 26',
    'January 15th, 2026',
    'Thu, 15-Jan-2026',
    '15. Januar 2026',
    '15.01.2026',
    '1/15/26',
    '20260115',
    '2026-01-15T23:00:00-05:00',
    '2026年1月15日',
    '46037',
  ].map((date) => [`the date ${date}`, `Date;6M;2Y;10Y\n${date};4.25;-0.15;4.5`]),
])('%s: the same curve as a clean file', async (_, content) => {
  expect(pairs((await read(content)).on('2026-01-15'))).toEqual(RATES);
});

test('any history that is written out is read back, wide or long', async () => {
  const rates = fc.array(fc.integer({ min: -999, max: 20_000 }), { minLength: 3, maxLength: 3 });
  const days = fc.uniqueArray(fc.tuple(fc.integer({ min: -3000, max: 25_000 }), rates), {
    minLength: 1,
    selector: ([day]) => day,
  });
  const tenors = ['3M', '1 Yr', '30Y'];
  const property = fc.asyncProperty(
    days,
    fc.constantFrom(',', ';', '\t', '|'),
    fc.boolean(),
    async (rows, delimiter, isWide) => {
      const figure = (rate) => String(rate / 1000).replace('.', delimiter === ';' ? ',' : '.');
      const table = isWide
        ? [['Date', ...tenors], ...rows.map(([day, each]) => [formatDate(day), ...each.map(figure)])]
        : [
            ['Date', 'Tenor', 'Rate'],
            ...rows.flatMap(([day, each]) => each.map((rate, i) => [formatDate(day), tenors[i], figure(rate)])),
          ];
      const history = await read(`Rates in percent\n${table.map((row) => row.join(delimiter)).join('\n')}`);
      expect(history.dates).toEqual(rows.map(([day]) => formatDate(day)).sort());
      for (const [day, each] of rows)
        expect(history.on(formatDate(day)).quotes.map(({ value }) => value)).toEqual(each.map((rate) => rate / 1e5));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a heading gives the kind of rate; without one they are par yields, with a notice', async () => {
  const under = (heading) => read(`tenor,${heading}\n1Y,0.97\n2Y,1.01`);
  expect((await under('Spot rate (semi-annual)')).reading).toMatchObject({ kind: 'zero', compounding: 'semiannual' });
  expect((await under('discountFactor')).on().curve).toEqual({
    discountFactors: [
      [1, 0.97],
      [2, 1.01],
    ],
  });
  const plain = await under('rate');
  expect(plain.reading.kind).toBe('par');
  expect(plain.notices[0]).toMatch(/read as par yields; --kind/);
});

test('maturities that are dates count from the date of the quotes', async () => {
  const text = 'maturity,zero rate\n2027-01-15,4\n2028-01-15,5';
  await expect(read(text)).rejects.toThrow(/--date/);
  expect(pairs((await read(text, { date: '2026-01-15' })).on())).toEqual([
    [1, 0.04],
    [2, 0.05],
  ]);
});

test('a list of bonds is bootstrapped from its clean prices', async () => {
  const history = await read('ISIN,Maturity,Coupon,Frequency,Price\nA,15/01/2027,0,,96\nB,15/01/2028,5,annual,99-16+');
  expect(() => history.on()).toThrow(/--date/);
  const curve = createCurve(history.on('2026-01-15').curve);
  expect(discountFactor(curve, 2)).toBeCloseTo((99 + 16.5 / 32 - 5 * 0.96) / 105, 13);
});

const sheet = (title) => [
  [null, title],
  ['years:', 1, 2],
  [new Date('2026-01-15'), 4, 5],
];
const twoSheets = workbook({
  info: [['About']],
  '1. fwd': sheet('UK forward curve'),
  '2. spot': sheet('UK spot curve'),
});

test.each([
  ['tenor,rate\n1Y,0.04\n2Y,0.05', /--unit percent or decimal/, { unit: 'decimal' }],
  ['tenor,rate\n1Y,400\n2Y,500', /--unit percent or basisPoints/, { unit: 'basisPoints' }],
  ['Date,1Y,2Y\n03/01/2026,4,5', /--date-order dmy or mdy/, { dateOrder: 'dmy' }],
  ['Date,1Y,2Y\n26/01/14,4,5\n26/01/15,4,5', /--date-order dmy or ymd/, { dateOrder: 'ymd' }],
  ['tenor,rate\n12,4\n24,5', /--tenor-unit/, { tenorUnit: 'months' }],
  ['tenor,bid,ask\n1Y,4,4.1\n2Y,5,5.1', /--series "bid", "ask"/, { series: 'bid' }],
  ['currency,tenor,rate\nEUR,1Y,4\nEUR,2Y,5\nUSD,1Y,3', /--series "EUR", "USD"/, { series: 'eur' }],
  ['Zero and par rates\ntenor,rate\n1Y,4\n2Y,5', /--kind par or zero/, { kind: 'zero' }],
  [',Par,,Zero,\nDate,1Y,2Y,1Y,2Y\n2026-01-15,3,3,4,5', /--series "Par", "Zero"/, { series: 'zero' }],
  [twoSheets, /--sheet "1. fwd", "2. spot"/, { sheet: 'spot' }],
])('ambiguous file %# is refused, and the flag that it names settles it', async (content, message, options) => {
  await expect(read(content)).rejects.toThrow(message);
  expect(pairs((await read(content, options)).on())).toEqual([
    [1, 0.04],
    [2, 0.05],
  ]);
});

test('a date with no quotes names the nearest that have some', async () => {
  const history = await read(CLEAN);
  expect(() => history.on('2026-01-10')).toThrow(/2026-01-02 and 2026-01-15$/);
  expect(() => history.on('2030-01-01')).toThrow(/is 2026-01-15$/);
});

function archiveThatUnpacksTo(size) {
  const copy = Buffer.from(zipSync({ 'xl/workbook.xml': randomBytes(size / 512) }));
  copy.writeUInt32LE(size, copy.lastIndexOf('PK\x01\x02') + 24);
  return copy;
}

test.each(
  [
    ['', /nothing in it/],
    ['name,age\nAda,old', /found no table/],
    ['tenor,years\n1Y,1\n2Y,2', /found no table/],
    ['<!DOCTYPE html><p>Not found', /web page/],
    [CLEAN.replace('4.25', '4.2x'), /"4.2x" in row 2, column 2, is not a number/],
    ['tenor,rate\n1Y,#DIV/0!\n2Y,5\n3Y,5', /"#DIV\/0!" in row 2/],
    ['tenor,rate\nIY,4\n2Y,5\n3Y,5', /row 2 has figures, but "IY" is not a tenor/],
    ['tenor,rate\n1Y,4\n2Y,4,5', /row 3 has 3 cells/],
    [CLEAN.replace('2026-01-15', '2026-01-1S'), /row 2 has figures/],
    [CLEAN.replace('2026-01-02', '2026-02-30'), /"2026-02-30" in row 3 is not a date/],
    ['Date,1Y,2Y\n13/01/2026,4,5\n14/01/2026,4,5\n01/15/2026,4,5', /"01\/15\/2026" in row 4 .* order dmy/],
    [`${CLEAN}2026-01-15,4.26,,`, /row 4 differs from another for that tenor in row 2/],
    [`${CLEAN}Date,1 Yr,2 Yr,10 Yr\n2026-01-16,1,2,3`, /row 4 starts a second table/],
    ['Zero rates\ntenor,rate\n1Y,4\nForward rates\ntenor,rate\n2Y,5', /row 5 starts a second table/],
    [CLEAN.replace('4.25', '-999.99'), /out of range/],
    [CLEAN.replace('4.25', '"4.25'), /row 2 has a quotation mark/],
    ['maturity,coupon,price\n1,n/a,99', /the coupon in row 2/],
    [twoSheets.subarray(0, 300), /damaged or cut short/],
    [new Uint8Array(FILE_LIMITS.bytes + 1), /bytes, but the limit is/],
    [archiveThatUnpacksTo(2 * FILE_LIMITS.bytes), /bytes when unpacked, but the limit is/],
    [workbook({ a: [[{ at: 'XFD1000000', value: 1 }]] }), /cells, but the limit is/],
  ].map(([content, message]) => ({ content, message })),
)('a bad file is refused with $message', async ({ content, message }) => {
  await expect(read(content).then((history) => history.on())).rejects.toThrow(message);
});
