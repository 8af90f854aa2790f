import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { gpu, plain } from '../support/engines.js';
import { asian, call, gbm, hullWhite } from '../support/jobs.js';

const job = { curve: 0.05, model: gbm, product: call };
const many = (count, item) => Array.from({ length: count }, (_, i) => item(i));
const hjm = { type: 'hjm', factors: [{ volatility: 0.01 }] };
const script = (text, times = [1]) => ({ type: 'script', events: [{ times, do: text }] });

// Each runs with a small heap and a deadline, so a job that is refused only after its allocation fails the test.
test.each([
  ['steps', { product: { ...asian, fixings: 1e12 } }],
  ['steps a year', { simulation: { stepsPerYear: 1e15 } }],
  ['years', { product: { ...call, expiry: 1e9 } }],
  ['periods', { model: hullWhite, product: { type: 'cap', strike: 0, start: 0, end: 10, frequency: 1e9 } }],
  ['products', { product: undefined, products: many(2001, () => call) }],
  [
    'assets',
    { model: { type: 'multiAssetGbm', assets: many(65, (i) => ({ name: `a${i}`, spot: 1, volatility: 0 })) } },
  ],
  ['forwards', { model: { ...hjm, forwardsPerYear: 1e9 }, product: { type: 'bond', maturity: 50 } }],
  ['forward updates', { model: hjm, product: { type: 'bond', maturity: 50 }, simulation: { stepsPerYear: 5000 } }],
  ['characters', { product: script(`pay(1)${' '.repeat(20_000)}`) }],
  ['operations', { model: hullWhite, product: script(many(300, () => 'pay(swapRate(50, 12));').join('')) }],
  ['training paths', { product: { ...call, exercise: 50 }, simulation: { trainingPaths: 1e10 } }],
  [
    'perpetual coupons',
    { model: hullWhite, product: { type: 'bond', kind: 'perpetual', coupon: 0.05, frequency: 1e9 } },
  ],
  [
    'repeated times',
    {
      product: script(
        'pay(spot)',
        many(200_000, () => 1),
      ),
    },
  ],
  ['exercise dates', { product: { ...call, exercise: 900_000 } }],
])('too many %s are refused with the limit', (_, change) => {
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=256', 'dist/cli.js', 'price', '-', '--backend', 'cpu'],
    {
      input: JSON.stringify({ ...job, ...change }),
      encoding: 'utf8',
      timeout: 20_000,
      killSignal: 'SIGKILL',
    },
  );
  expect(stderr).toMatch(/the limit is [\d,]+/);
  expect(status).toBe(2);
});

test('500,000 steps are within the limit', async () => {
  const result = await gpu.price(plain({ ...job, product: { ...asian, fixings: 500_000, average: 'geometric' } }, 256));
  expect(result.steps).toBe(500_000);
  expect(result).toBeWithinStandardErrors(4, result.analytic);
});
