import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, expect, test, vi } from 'vitest';
import { addCurveCommand } from '../../src/cli/curve-command.js';
import { formatTable } from '../../src/cli/table.js';
import { resolveCurveFile } from '../../src/node/curve-file.js';

const directory = mkdtempSync(join(tmpdir(), 'montegpu-'));
afterAll(() => rmSync(directory, { recursive: true }));

const files = {
  'yields.csv': 'Date,3 Mo,1 Yr,2 Yr,5 Yr,10 Yr\n01/15/2026,4.1,3.9,3.7,3.9,4.3\n01/14/2026,4,3.8,3.6,3.8,4.2',
  'own.csv': 'tenor,rate\n1Y,4\n2Y,5',
  'single.csv': 'DATE,DGS10\n2026-01-14,4.1\n2026-01-15,4.2',
  'escape.csv': 'tenor,rate\n1Y,4\n2Y,\x1b[2J',
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);

async function run(file, ...flags) {
  const program = new Command();
  addCurveCommand(program);
  const streams = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'write').mockReturnValue(true));
  try {
    await program.parseAsync(['curve', join(directory, file), ...flags], { from: 'user' });
    const [stdout, stderr] = streams.map(({ mock }) => mock.calls.map(([text]) => text).join(''));
    return { stdout, stderr };
  } finally {
    vi.restoreAllMocks();
  }
}

test("--json gives the latest date's quotes, and a point that reprices each", async () => {
  const { stdout, stderr } = await run('yields.csv', '--json');
  const { date, quotes, points } = JSON.parse(stdout);
  expect([date, quotes[0], stderr]).toEqual(['2026-01-15', { time: 0.25, value: 0.041 }, '']);
  expect(points.map(({ parYield }) => parYield)).toEqual(quotes.map(({ value }) => expect.closeTo(value, 12)));
  expect(points[4].discountFactor).toBeCloseTo(Math.exp(-10 * points[4].zeroRate), 14);
});

test('the table says how the file was read, and flags override each guess', async () => {
  const guessed = await run('own.csv');
  expect(guessed.stdout).toMatch(/Kind +par yields\nUnit +percent\nCompounding +2 coupons a year/);
  expect(guessed.stderr).toMatch(/--kind/);
  const told = await run('own.csv', '--kind', 'zero', '--compounding', 'annual');
  expect(told.stdout).toContain((1 / 1.05 ** 2).toFixed(8));
  expect(told.stderr).toBe('');
});

test('a fit shows its parameters and residuals', async () => {
  const { stdout } = await run('yields.csv', '--method', 'nelsonSiegel', '--date', '2026-01-14');
  expect(stdout).toMatch(/^Date +2026-01-14.*Parameters +beta0.*Residual/s);
});

test.each([
  [['absent.csv'], /no such file/],
  [['.'], /it is a folder/],
  [['single.csv'], /history, not a curve/],
  [['escape.csv'], /"\\u001b\[2J"/],
  [['own.csv', '--unit', 'procent'], /did you mean "percent"/],
  [['own.csv', '--frequency', 'twice'], /^curve\.frequency:/],
  [['own.csv', '--compounding', 'annual'], /add --kind zero/],
])('%j is bad input', async (args, message) => {
  await expect(run(...args)).rejects.toMatchObject({ isBadInput: true, message: expect.stringMatching(message) });
});

test("a job's file is relative to its folder, and is read on its valuation date", async () => {
  const context = { directory, valuationDate: '2026-01-14' };
  const { curve, date } = await resolveCurveFile({ file: 'yields.csv', interpolation: 'monotoneCubic' }, context);
  expect([date, curve.parYields[0], curve.interpolation]).toEqual(['2026-01-14', [0.25, 0.04], 'monotoneCubic']);
  const { notices } = await resolveCurveFile({ file: 'yields.csv', date: '2026-01-15' }, context);
  expect(notices).toEqual(['the quotes of 2026-01-15 serve unchanged as the curve of 2026-01-14']);
});

test('a table aligns wide characters and escapes control ones', () => {
  expect(
    formatTable(
      [
        ['日期', '1'],
        ['\n', '100'],
      ],
      ['left', 'right'],
    ),
  ).toBe('日期      1\n\\u000a  100');
});
