// Drives the GTK example by keyboard on a virtual display, and reads its state from the window's title.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BLACK_SCHOLES } from '../package/support.js';

const patiently = { timeout: 60_000, interval: 100 };
let display;
let app;
let env;
let windowId;

const xdotool = (...args) => execFileSync('xdotool', args, { env, encoding: 'utf8', timeout: 60_000 }).trim();
const title = () => xdotool('getwindowname', windowId);
const expectTitle = (pattern) => expect.poll(title, patiently).toMatch(pattern);

function fill(mnemonic, text) {
  xdotool('key', `alt+${mnemonic}`, 'ctrl+a');
  xdotool('type', '--', text);
}

async function shownPrice() {
  await expectTitle(/^[\d.]+ ± /);
  const [price, standardError] = title().split('±').map(Number.parseFloat);
  return { price, standardError };
}

beforeAll(async () => {
  display = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [number] = await once(display.stdout, 'data');
  env = {
    ...process.env,
    DISPLAY: `:${String(number).trim()}`,
    GDK_BACKEND: 'x11',
    NO_AT_BRIDGE: '1',
    LC_ALL: 'C.UTF-8',
  };
  app = spawn(process.execPath, ['main.js'], { cwd: 'examples/desktop', env, stdio: ['ignore', 'inherit', 'inherit'] });
  windowId = xdotool('search', '--sync', '--onlyvisible', '--name', '^montegpu$');
  xdotool('windowfocus', '--sync', windowId);
});
afterAll(() => {
  app?.kill();
  display?.kill();
});

test('a long run shows its progress, and can be cancelled', async () => {
  fill('h', '1e11');
  xdotool('key', 'Return');
  await expectTitle(/^\d+% [\d.]+ ± /);
  xdotool('key', 'alt+c');
  await expectTitle(/^Cancelled/);
});

test('a bad value is refused by name', async () => {
  fill('v', '-1');
  xdotool('key', 'Return');
  await expectTitle(/^model\.volatility: must be at least 0/);
});

test('the form prices a European call', async () => {
  fill('v', '0.2');
  fill('h', '100000');
  xdotool('key', 'alt+d', 'Down', 'alt+p');
  expect(await shownPrice()).toBeWithinStandardErrors(4, BLACK_SCHOLES);
});

test('quitting in the middle of a run ends the process cleanly', async () => {
  fill('h', '1e13');
  xdotool('key', 'Return');
  await expectTitle(/^\d+% [\d.]+ ± /);
  xdotool('key', 'alt+q');
  expect(await once(app, 'exit')).toEqual([0, null]);
});
