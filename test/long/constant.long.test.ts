import { expect, test } from 'vitest';
import { gpu, plain } from '../support/engines.js';
import { gbm } from '../support/jobs.js';

test('a constant payoff over 10^9 paths is exact to 1e-7, with no error', async () => {
  const result = await gpu.price(
    plain({ curve: 0.05, model: gbm, product: { type: 'script', events: [{ times: [1], do: 'pay(0.1)' }] } }, 1e9),
  );
  expect(result).toMatchObject({ paths: 1e9, standardError: 0 });
  expect(result.price).toBeRelativelyClose(0.1 * Math.exp(-0.05), 1e-7);
});
