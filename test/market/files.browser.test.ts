import { expect, test } from 'vitest';
import { readCurveFile } from '../../src/market/index.js';
import { workbook } from './workbook-fixture.js';

const rows = [
  ['Date', '1Y', '2Y'],
  ['2026-01-15', 4, 5],
];

test.each([
  ['CSV', rows.join('\n')],
  ['xlsx', workbook({ yields: rows })],
])('a browser reads an uploaded %s file', async (_, content) => {
  const history = await readCurveFile(await new File([content], 'yields').arrayBuffer());
  expect(history.on().curve.parYields).toEqual([
    [1, 0.04],
    [2, 0.05],
  ]);
});
