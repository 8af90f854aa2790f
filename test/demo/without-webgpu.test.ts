import { once } from 'node:events';
import { createServer } from 'node:http';
import sirv from 'sirv';
import { expect, onTestFinished, test } from 'vitest';
import { button, card, chartSummaries, expectAccessible, field, reaches, shownPrice, useDemo } from './support.js';

const open = useDemo({ hasWebGpu: false });

test('with no adapter, and under another base path, the demo says why and prices on the CPU', async () => {
  const server = createServer(sirv('dist')).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const page = await open(`http://127.0.0.1:${server.address().port}/demo/`);

  const estimate = await shownPrice(page);
  const closedForm = /Closed form([\d.]+)/.exec(await card(page, 'Price').textContent());
  expect(estimate).toBeWithinStandardErrors(4, Number(closedForm[1]));
  expect(await page.getByText('No WebGPU').textContent()).toMatch(/because .*(adapter|WebGPU)/);
  expect(await card(page, 'Timing').textContent()).toMatch(/wall clock.*CPU reference/);
  expect(await chartSummaries(page)).toHaveLength(3);
  await expectAccessible(page);

  // Hours of work on the CPU, during which the page still answers.
  await field(page, 'Paths').fill('1e11');
  await page
    .getByText(/of 100B paths/)
    .first()
    .waitFor();
  await button(page, 'Cancel').click();
  await reaches(page, 'cancelled');
});
