// Whatever the readers are given, they return finite figures or a typed error with no control codes.
import fc from 'fast-check';
import { createClock, createCurve, MontegpuError, readCurveFile } from 'montegpu';
import { expect, test } from 'vitest';

/** Whether the reading succeeded. */
async function isFiniteOrRefused(read) {
  let figures;
  try {
    figures = await read();
  } catch (error) {
    if (!(error instanceof MontegpuError)) throw error;
    expect(error.message).not.toMatch(/\p{Cc}/u);
    return false;
  }
  expect(figures.filter((figure) => !Number.isFinite(figure))).toEqual([]);
  return true;
}

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));

test('dates, tenors and schedules', async () => {
  const clock = createClock({ valuationDate: '2024-02-29', holidays: ['2024-12-25'] });
  const time = fc.oneof(
    joined(
      [
        '2024',
        '2100',
        '0000',
        '9999',
        '-',
        '02',
        '13',
        '29',
        '31',
        '1',
        '0',
        '1e9',
        '.',
        'Y',
        'M',
        'W',
        'D',
        'T',
        ' ',
        '\u001b',
      ],
      5,
    ),
    fc
      .tuple(fc.integer({ min: 2020, max: 2030 }), fc.nat(13), fc.nat(32))
      .map((parts) => parts.map((part) => String(part).padStart(2, '0')).join('-')),
    fc.string({ unit: 'binary', maxLength: 8 }),
  );
  let read = 0;
  const property = fc.asyncProperty(time, time, async (end, every) => {
    read += Number(await isFiniteOrRefused(() => [clock.time(end, 'end')]));
    await isFiniteOrRefused(() => clock.schedule({ start: 0, end: '2Y', every }, 'times'));
    await isFiniteOrRefused(() =>
      clock.periods({ start: 0, end, frequency: 1, dayCount: 'ACT/ACT' }, 'product').map(({ accrual }) => accrual),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
  expect(read).toBeGreaterThan(200);
});

test('damaged curve files', async () => {
  const clean = fc.constantFrom(
    'Date,"3 Mo","1 Yr","5 Yr"\n01/13/2024,5.1,4.9,4.1\n01/12/2024,5.0,4.8,4.0\n',
    'tenor;zero rate %\n6M;3,1\n2Y;3,3\n10Y;3,6\n',
    'maturity,coupon,price\n1,4%,100.5\n2,5%,102.1\n',
  );
  const insertion = joined(
    [
      ',',
      ';',
      '"',
      '\n',
      '\r',
      '\t',
      '-',
      '0',
      '99',
      '1e999',
      '%',
      'NaN',
      '/',
      'Yr',
      '\u0000',
      '\u001b',
      '\ufeff',
      '__proto__',
    ],
    3,
  );
  const edits = fc.array(fc.tuple(fc.nat(80), fc.nat(4), insertion), { maxLength: 3 });
  let read = 0;
  const property = fc.asyncProperty(clean, edits, async (text, changes) => {
    const damaged = changes.reduce(
      (result, [at, removed, added]) => result.slice(0, at) + added + result.slice(at + removed),
      text,
    );
    read += Number(
      await isFiniteOrRefused(async () => {
        const history = await readCurveFile(new TextEncoder().encode(damaged));
        return [0.5, 3, 40].map(createCurve(history.on().curve).logDiscount);
      }),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
  expect(read).toBeGreaterThan(150);
});
