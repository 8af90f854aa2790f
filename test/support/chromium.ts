import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from 'playwright';
import { chromiumFlags, findChromium } from '../../scripts/system-packages.mjs';

/** Without its flag, headless Chromium offers no adapter, or only a real GPU's, which the other flags withhold. */
export function launchChromium({ hasWebGpu = true } = {}) {
  const without = [
    ...chromiumFlags.filter((flag) => !flag.includes('webgpu')),
    '--disable-gpu',
    '--disable-software-rasterizer',
  ];
  return chromium.launch({ executablePath: findChromium(), args: hasWebGpu ? chromiumFlags : without });
}

/** A page, and a list that fills with its console's errors, its exceptions and its requests to other origins. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage(options);
  const errors = [];
  page.setDefaultTimeout(120_000);
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('request', (request) => new URL(request.url()).origin !== new URL(url).origin && errors.push(request.url()));
  await page.goto(url);
  return { page, errors };
}

/** Runs `montegpu demo` on a free port. */
export async function startDemo(cli = 'dist/cli.js') {
  const server = spawn(process.execPath, [cli, 'demo', '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(server.stdout, 'data');
  return { url: String(line).trim(), stop: () => server.kill() };
}
