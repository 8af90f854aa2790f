import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { calibrate, createEngine, readJobFile } from 'montegpu';
import { afterAll, expect, test, vi } from 'vitest';
import { addCalibrateCommand } from '../../src/cli/calibrate-command.js';
import { addEstimateCommand } from '../../src/cli/estimate-command.js';
import { createEngine as createBrowserEngine } from '../../src/index.js';

const directory = mkdtempSync(join(tmpdir(), 'montegpu-'));
const engine = await createEngine({ backend: 'gpu' });
afterAll(() => {
  engine.dispose();
  rmSync(directory, { recursive: true });
});

const caps = 'examples/calibration/caps-1995-hull-white.json';
const saved = (name) => JSON.parse(readFileSync(join(directory, name), 'utf8'));
const save = (name, contents) => {
  writeFileSync(join(directory, name), typeof contents === 'string' ? contents : JSON.stringify(contents));
  return join(directory, name);
};

async function run(...words) {
  const program = new Command();
  addCalibrateCommand(program);
  addEstimateCommand(program);
  const streams = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'write').mockReturnValue(true));
  const error = await program.parseAsync(words, { from: 'user' }).then(
    () => undefined,
    (failure) => failure,
  );
  const [stdout, stderr] = streams.map(({ mock }) => mock.calls.map(([text]) => text).join(''));
  vi.restoreAllMocks();
  return { stdout, stderr, error };
}

test('calibrate reports each quote, and writes a model that a job beside it can name', async () => {
  const { stdout } = await run('calibrate', caps, '--out', join(directory, 'fitted.json'));
  expect(stdout).toMatch(/Converged +yes/);
  expect(stdout).toMatch(/meanReversion +0.1 +-0.3247/);
  expect(stdout).toMatch(/1998-06-21 at 0.07 +0.0346360 +0.03545\d+ +2.36%/);
  const { version, model } = saved('fitted.json');
  expect(version).toBe(1);

  const job = { curve: 0.07, product: { type: 'cap', strike: 0.07, start: 1, end: 2 }, simulation: { paths: 512 } };
  const named = { ...job, model: { file: 'fitted.json' } };
  const { price } = await engine.price({ ...job, model });
  expect((await engine.price(await readJobFile(save('job.json', named)))).price).toBe(price);
  expect((await engine.price(named, { directory })).price).toBe(price);
  const again = await calibrate({ ...(await readJobFile(caps)), model: named.model }, { directory });
  expect(again.parameters[1].start).toBe(model.volatility);
});

test('a fit that does not converge is shown, fails, and writes nothing', async () => {
  const out = join(directory, 'unfinished.json');
  const { stdout, error } = await run('calibrate', caps, '--json', '--max-iterations', '1', '--out', out);
  expect(JSON.parse(stdout).converged).toBe(false);
  expect(error.message).toMatch(/did not converge/);
  expect(existsSync(out)).toBe(false);
});

test("a fault in a file of quotes names its row, and a quote's name cannot drive the terminal", async () => {
  const header = 'name,end,price\n\x1b[2Jfirst,1996-03-21,0.0067\n';
  const bad = await run('calibrate', caps, '--quotes', save('bad.csv', `${header}second,1998-03-21,1e-5`));
  expect(bad.error.message).toMatch(/^quotes.1.price: .*no-arbitrage.*\(row 3 of the file\)/);
  const good = await run('calibrate', caps, '--quotes', save('good.csv', `${header}second,1998-03-21,0.032`));
  expect(good.stdout).toContain('\\u001b[2Jfirst');
});

test.each([
  [undefined, /^model.file: cannot read/],
  [{ version: 2, model: {} }, /has version 2/],
  [{ type: 'hoLee' }, /holds no model/],
  [{ model: { type: 'hoLee', volatility: -1 } }, /^model.file.model.volatility: must be at least 0/],
])('bad model file %# is named', async (contents, message) => {
  const file = contents ? save('model.json', contents) : join(directory, 'absent.json');
  await expect(engine.price({ curve: 0.05, model: { file }, product: { type: 'bond', maturity: 1 } })).rejects.toThrow(
    message,
  );
});

test("a browser's engine says that files are for Node", async () => {
  const browser = await createBrowserEngine({ backend: 'cpu' });
  await expect(browser.price({ model: { file: 'fitted.json' } })).rejects.toThrow(/^model.file: .*only in Node/);
  await expect(browser.calibrate(await readJobFile(caps))).rejects.toThrow(/^quotes.file: .*readQuotes/);
  browser.dispose();
});

test('the Black-Karasinski example converges on the GPU', async () => {
  const job = await readJobFile('examples/calibration/black-karasinski-swaptions.json');
  const { converged, quotes } = await engine.calibrate(job);
  expect(converged).toBe(true);
  for (const { volatility } of quotes) expect(volatility.model).toBeCloseTo(volatility.market, 2);
});

test('three factors estimated from a history price a cap and a Bermudan swaption', async () => {
  const { stdout } = await run('estimate', 'examples/calibration/history.csv', '--out', join(directory, 'hjm.json'));
  expect(stdout).toMatch(/Dates +157/);
  expect(stdout).toMatch(/Share +87.9% +9.2% +2.5% +99.6%/);
  expect(saved('hjm.json').model.factors).toHaveLength(3);
  const european = { type: 'swaption', side: 'payer', strike: 0.04, expiry: 3, end: 4 };
  const { products } = await engine.price(
    {
      curve: 0.04,
      model: { file: 'hjm.json' },
      products: [{ type: 'cap', strike: 0.04, times: [3, 4] }, european, { ...european, exercise: [1, 2, 3] }],
      simulation: { paths: 4096, trainingPaths: 4096, varianceReduction: 'none' },
    },
    { directory },
  );
  // A swaption on one period is a caplet, and more dates to exercise on are worth more.
  expect(products[0].price).toBeRelativelyClose(products[1].price, 1e-4);
  expect(products[2].price).toBeGreaterThan(products[1].price + 4 * products[2].standardError);
});
