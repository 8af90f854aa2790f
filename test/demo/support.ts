import axe from 'axe-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchChromium, openPage, startDemo } from '../support/chromium.js';

/** Serves the built demo for a file's tests, and fails any test during which a page reports an error. */
export function useDemo(browserOptions) {
  let server;
  let browser;
  const opened = [];
  beforeAll(async () => {
    [server, browser] = await Promise.all([startDemo(), launchChromium(browserOptions)]);
  });
  afterEach(() => expect(opened.flatMap(({ errors }) => errors.splice(0))).toEqual([]));
  afterAll(async () => {
    server.stop();
    await browser.close();
  });
  return async (fragment = '', options = {}) => {
    const permissions = ['clipboard-read', 'clipboard-write'];
    opened.push(await openPage(browser, new URL(fragment, server.url).href, { permissions, ...options }));
    return opened.at(-1).page;
  };
}

export const call = {
  curve: 0.05,
  model: { type: 'gbm', spot: 100, volatility: 0.2 },
  product: { type: 'vanilla', option: 'call', strike: 100, expiry: 1 },
  simulation: { paths: 16384 },
};

export const linkTo = (job) => `#v=1&job=${Buffer.from(JSON.stringify(job)).toString('base64url')}`;
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const card = (page, name) => page.getByRole('region', { name, exact: true });
export const reaches = (page, status) => page.locator(`[data-status=${status}]`).waitFor();

export async function shownPrice(page) {
  await page.locator('[data-status=done], [data-status=failed]').waitFor();
  expect(await page.getByRole('alert').allTextContents()).toEqual([]);
  const [price, standardError] = (await page.locator('.price').textContent())
    .replaceAll(',', '')
    .split('±')
    .map(Number);
  return { price, standardError };
}

/** Each chart's description, once all show the present job. */
export async function chartSummaries(page) {
  await page.waitForFunction(() => !document.querySelector('.stale'));
  expect(await page.getByText('Not drawn').allTextContents()).toEqual([]);
  return page.locator('canvas').evaluateAll((all) => all.map((canvas) => canvas.ariaLabel));
}

export async function copied(page, label) {
  await button(page, label).click();
  await button(page, 'Copied').waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function shownJob(page) {
  await button(page, 'JSON').click();
  const job = JSON.parse(await field(page, 'Job as JSON').inputValue());
  await button(page, 'Form').click();
  return job;
}

export async function expectAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`)).toEqual([]);
}
