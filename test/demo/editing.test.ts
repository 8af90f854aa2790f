import { execFileSync } from 'node:child_process';
import { createEngine } from 'montegpu';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import {
  button,
  call,
  card,
  chartSummaries,
  copied,
  expectAccessible,
  field,
  linkTo,
  reaches,
  shownJob,
  shownPrice,
  useDemo,
} from './support.js';

const open = useDemo();
const cpu = await createEngine({ backend: 'cpu' });
let page;

async function follow(fragment) {
  await page.evaluate(async (hash) => {
    history.replaceState(null, '', '#');
    location.hash = hash;
    await new Promise((resolve) => addEventListener('hashchange', () => setTimeout(resolve), { once: true }));
  }, fragment);
}

async function expectPriceOf(job) {
  expect(await shownPrice(page)).toBeWithinStandardErrors(0.1, (await cpu.price(job)).price);
}

const withModel = (changes) => ({ ...call, model: { ...call.model, ...changes } });

beforeAll(async () => {
  page = await open(linkTo(call));
  await shownPrice(page);
});
beforeEach(() => follow(linkTo(call)));

test('a link of version 1 opens its job, and the page gives the same link back', async () => {
  const link =
    '#v=1&job=eyJjdXJ2ZSI6MC4wNSwibW9kZWwiOnsidHlwZSI6ImdibSIsInNwb3QiOjEwMCwidm9sYXRpbGl0eSI6MC4yfSwicHJvZHVjdCI6eyJ0eXBlIjoidmFuaWxsYSIsIm9wdGlvbiI6ImNhbGwiLCJzdHJpa2UiOjEwMCwiZXhwaXJ5IjoxfSwic2ltdWxhdGlvbiI6eyJwYXRocyI6MTYzODR9fQ';
  await follow(link);
  await expectPriceOf(call);
  expect(new URL(await copied(page, 'Copy link')).hash).toBe(link);
  expect(await card(page, 'Price').textContent()).toContain('Closed form10.45');
  expect(await card(page, 'Timing').textContent()).toMatch(/(timestamp queries|wall clock).*Steps a second/);
});

test.each([
  [linkTo(call).replace('v=1', 'v=2'), 'another version'],
  [linkTo(call).slice(0, 60), 'damaged'],
])('a link that cannot be read says so', async (link, words) => {
  await follow(link);
  expect(await card(page, 'Job').textContent()).toContain(words);
});

test('typing and sliding reprice, and the JSON view shows the same job', async () => {
  await field(page, 'Volatility').fill('35%');
  await field(page, 'Spot slider').focus();
  for (let press = 0; press < 5; press++) await page.keyboard.press('ArrowRight');
  const edited = withModel({ spot: 105, volatility: 0.35 });
  await expectPriceOf(edited);
  expect(await shownJob(page)).toEqual(edited);
});

test('the JSON view edits the form, and places a syntax error', async () => {
  await button(page, 'JSON').click();
  await field(page, 'Job as JSON').fill('{\n  "curve" 0.05 }');
  expect(await page.getByRole('alert').textContent()).toContain('line 2, column 11');
  await expectAccessible(page);
  await field(page, 'Job as JSON').fill(JSON.stringify(withModel({ spot: 90 })));
  await expectPriceOf(withModel({ spot: 90 }));
  await button(page, 'Form').click();
  expect(await field(page, 'Spot').inputValue()).toBe('90');
});

test('a bad value is explained beside its field, and no price stays on show', async () => {
  await field(page, 'Volatility').fill('-0.2');
  await reaches(page, 'failed');
  const explanation = await field(page, 'Volatility').getAttribute('aria-describedby');
  expect(await page.locator(`[id="${explanation}"]`).textContent()).toBe('must be at least 0, not -0.2');
  expect(await page.locator('.price').textContent()).toBe('–');
  await expectAccessible(page);
  await field(page, 'Volatility').fill('0.2');
  await expectPriceOf(call);
});

test('fields come and go, and a type or a Greek can be chosen', async () => {
  await field(page, 'Add a field to Model').selectOption('Dividend yield');
  await field(page, 'Dividend yield').fill('0.03');
  await page.getByRole('checkbox', { name: 'delta' }).check();
  await expectPriceOf(withModel({ dividendYield: 0.03 }));
  expect(await card(page, 'Price').textContent()).toMatch(/Delta0\.5\d+ ± /);
  await button(page, 'Remove Dividend yield').click();
  await page.getByRole('group', { name: 'Product' }).getByLabel('Type').selectOption('Digital');
  expect(await shownJob(page)).toMatchObject({ model: call.model, product: { type: 'digital' } });
  expect((await shownJob(page)).model).not.toHaveProperty('dividendYield');
});

test('an endless run shows its estimate as it goes, can be cancelled, and gives way to an edit', async () => {
  await field(page, 'Paths').fill('1e13');
  await page
    .getByText(/of 10T paths/)
    .first()
    .waitFor();
  await button(page, 'Cancel').click();
  await reaches(page, 'cancelled');
  await button(page, 'Run again').click();
  await reaches(page, 'running');
  await field(page, 'Paths').fill('16,384');
  await expectPriceOf(call);
});

test('the CPU reference confirms the price', async () => {
  await button(page, 'Check on the CPU').click();
  const verdict = await page.getByText('On the same 16,384 paths').textContent();
  expect(Number(/(\S+) apart/.exec(verdict)[1])).toBeLessThan(1e-4);
});

test('a downloaded job runs on the command line', async () => {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download job').click()]);
  const output = execFileSync(process.execPath, [
    'dist/cli.js',
    'price',
    await download.path(),
    '--json',
    '--backend',
    'cpu',
  ]);
  expect(await shownPrice(page)).toBeWithinStandardErrors(0.1, JSON.parse(output).price);
});

test('markup in a link stays text', async () => {
  const name = '<img src="x"><b>né</b>';
  await follow(linkTo({ ...call, product: undefined, products: [{ ...call.product, name }] }));
  await shownPrice(page);
  expect(await card(page, 'Book').getByRole('rowheader').textContent()).toBe(name);
  await follow(linkTo({ ...call, model: { ...call.model, [name]: [null, {}] }, simulation: null, greeks: 7 }));
  await reaches(page, 'failed');
  expect(await page.locator('main img').count()).toBe(0);
});

test('the yield curve follows its slider', async () => {
  await follow(linkTo({ ...call, model: { type: 'hoLee', volatility: 0.01 }, product: { type: 'bond', maturity: 6 } }));
  await chartSummaries(page);
  await card(page, 'Yield curve').getByRole('slider').press('Home');
  expect(await chartSummaries(page)).toContain('After 0 years the median 10-year zero rate is 5%.');
});

test('the charts are painted, and the page fits a phone and is accessible in both themes', async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await chartSummaries(page);
  const isPainted = (canvas) =>
    canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
  for (const canvas of await page.locator('canvas').all())
    await expect.poll(() => canvas.evaluate(isPainted), { timeout: 60_000 }).toBe(true);
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 360);
  await expectAccessible(page);
  await button(page, 'Dark theme').press('Enter');
  expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe('dark');
  await expectAccessible(page);
});
