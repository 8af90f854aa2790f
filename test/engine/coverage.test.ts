import { expect, test } from 'vitest';
import { coverage, ESTIMATORS } from '../support/coverage.js';
import { gpu } from '../support/engines.js';

// 92 to 98% is 3.4 standard errors either side of 95%, on 600 seeds.
test.each(ESTIMATORS)('the interval covers the true value 19 times in 20, for %j', async (estimator) => {
  expect(Math.abs((await coverage(gpu, estimator, 600)) - 0.95)).toBeLessThanOrEqual(0.03);
});
