import { calibrate, createEngine, readCurveFile } from 'montegpu';
import { beforeAll, expect, test } from 'vitest';
import { calibrations } from '../../demo/presets/calibrations.js';
import {
  button,
  call,
  card,
  copied,
  expectAccessible,
  field,
  linkTo,
  shownJob,
  shownPrice,
  useDemo,
} from './support.js';

const open = useDemo();
let page;

beforeAll(async () => {
  page = await open(linkTo(call));
  await shownPrice(page);
});

const drop = (name, text) =>
  page.evaluate(
    (file) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([file.text], file.name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    { name, text },
  );

test('a dropped curve file is explained, and priced on', async () => {
  const text = 'Date;6 Mo;2 Yr;10 Yr\n2026-03-02;2,10;2,45;3,05\n2026-03-03;2,12;2,48;3,10\n';
  await drop('<b>yields.csv', text);
  expect(await card(page, 'How it was read').textContent()).toMatch(
    /<b>yields\.csv.*2026-03-03.*3, read as par.*percent/,
  );
  await expectAccessible(page);
  await field(page, 'Date').fill('2026-03-02');
  await page.getByRole('cell', { name: '2.4500', exact: true }).waitFor();
  await button(page, 'Price on this curve').click();
  const { curve } = (await readCurveFile(Buffer.from(text))).on('2026-03-02');
  const expected = await (await createEngine({ backend: 'cpu' })).price({ ...call, curve });
  expect(await shownPrice(page)).toBeWithinStandardErrors(0.1, expected.price);
});

test('a file that can be read two ways asks which, and one that is no curve says so', async () => {
  await button(page, 'Curve file').click();
  const choose = (text) =>
    page.locator('[type=file]').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
  await choose('Date,1 Yr,5 Yr\n01/02/2026,3.1,3.4\n');
  await page.locator('select[aria-invalid=true]').selectOption('dmy');
  expect(await card(page, 'How it was read').textContent()).toContain('2026-02-01');
  await choose('Dear reader');
  expect(await page.getByRole('alert').textContent()).toContain('found no table of rates');
});

test('a dropped job file is priced', async () => {
  await drop('job.json', `// saved by hand\n${JSON.stringify(call)}`);
  await page.getByRole('group', { name: 'Market' }).waitFor();
  expect(await shownJob(page)).toEqual(call);
});

test.each(Object.entries(calibrations))('%s fits as in the library, and its model can be priced', async (name, job) => {
  await button(page, 'Calibrate').click();
  await field(page, 'Example').selectOption(name);
  const { parameters, quotes } = await calibrate(job);
  await page.getByRole('rowheader', { name: quotes[0].name, exact: true }).waitFor();
  expect(await card(page, 'Market against model').textContent()).toContain('Converged');
  await expectAccessible(page);
  await button(page, 'Price with this model').click();
  const { model } = await shownJob(page);
  for (const { key, value } of parameters) {
    expect(key.split('.').reduce((node, part) => node[part], model)).toBeRelativelyClose(value, 1e-3);
  }
  expect((await shownPrice(page)).price).toBeGreaterThan(0);
});

test('all three runners of the race price the same option, and the figures can be copied', async () => {
  await button(page, 'Race').click();
  await button(page, 'Start the race').click();
  const report = await copied(page, 'Copy the figures');
  const laps = [...report.matchAll(/steps a second .* price (\S+) ± (\S+)\)/g)];
  expect(laps, report).toHaveLength(3);
  const product = { type: 'asian', option: 'call', strike: 100, expiry: 1, fixings: 252 };
  const expected = await (await createEngine({ backend: 'cpu' })).price({
    ...call,
    product,
    simulation: { paths: 4096 },
  });
  for (const [, price, error] of laps) {
    expect({ price: Number(price), standardError: Number(error) }).toBeWithinStandardErrors(5, expected.price, 0.02);
  }
  expect(report).toContain(`Adapter: ${await page.locator('.adapter').textContent()}`);
  await expectAccessible(page);
});
