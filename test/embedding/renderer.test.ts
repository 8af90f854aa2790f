// What an Electron renderer depends on, tried on the built library in Chromium.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build, preview } from 'vite';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { BLACK_SCHOLES, job } from '../package/support.js';
import { launchChromium, openPage } from '../support/chromium.js';

const POLICY = "default-src 'none'; script-src 'self'; worker-src 'self'; img-src data:";
const outDir = mkdtempSync(join(tmpdir(), 'montegpu-'));
const product = { type: 'script', events: [{ times: [1], do: 'pay(max(spot - 100, 0))' }] };
const scripted = { ...job, product };
let server;
let browser;
let page;
let errors;

beforeAll(async () => {
  const config = {
    root: 'test/embedding/host',
    logLevel: 'error',
    resolve: { alias: { montegpu: resolve('dist/index.js') } },
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0, headers: { 'Content-Security-Policy': POLICY } },
  };
  await build(config);
  [server, browser] = await Promise.all([preview(config), launchChromium()]);
  ({ page, errors } = await openPage(browser, server.resolvedUrls.local[0]));
});
afterEach(async () => expect([...errors, ...(await page.evaluate(() => window.violations))]).toEqual([]));
afterAll(async () => {
  await Promise.all([browser.close(), server.close()]);
  rmSync(outDir, { recursive: true });
});

test.each(['gpu', 'cpu'])('a script is priced on the %s under a policy that forbids eval', async (backend) => {
  const price = async ([job, backend]) => (await window.montegpu.createEngine({ backend })).price(job);
  expect(await page.evaluate(price, [scripted, backend])).toBeWithinStandardErrors(4, BLACK_SCHOLES);
});

test('a curve file is read under that policy', async () => {
  const read = async (text) => (await window.montegpu.readCurveFile(new TextEncoder().encode(text))).on().quotes;
  expect(await page.evaluate(read, 'tenor,rate\n1Y,4%\n5Y,5%')).toEqual([
    { time: 1, value: 0.04 },
    { time: 5, value: 0.05 },
  ]);
});

test('a worker prices on the GPU path', async () => {
  const result = await page.evaluate((job) => window.priceInWorker(job), scripted);
  expect(result.backend).toBe('gpu');
  expect(result).toBeWithinStandardErrors(4, BLACK_SCHOLES);
});

test("a host's device, with default limits, outlives the engine; once the host destroys it, that is reported", async () => {
  const { first, second, code } = await page.evaluate(async (job) => {
    const { createEngine } = window.montegpu;
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const engine = await createEngine({ device });
    const first = await engine.price(job);
    engine.dispose();
    const next = await createEngine({ device });
    const second = await next.price(job);
    device.destroy();
    return { first, second, code: await next.price(job).catch((error) => error.code) };
  }, scripted);
  expect(first).toBeWithinStandardErrors(4, BLACK_SCHOLES);
  expect(second).toMatchObject({ price: first.price, backend: 'gpu' });
  expect(code).toBe('DEVICE_LOST');
});
