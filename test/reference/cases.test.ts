import { describe, test } from 'vitest';
import { cpu, gpu } from '../support/engines.js';
import { expectCase, referenceCases } from '../support/reference.js';

describe('on the GPU path', () => {
  const cases = referenceCases('assets', 'published', 'short-rate', 'hjm', 'edges');
  test.each(cases)('$name', (each) => expectCase(gpu, each, { paths: 2 ** 16 }));
});

describe('with Sobol points', () => {
  test.each(referenceCases('core'))('$name', (each) => expectCase(gpu, each, { paths: 2 ** 15, sampler: 'sobol' }));
});

describe('on the CPU reference', () => {
  const cases = referenceCases('core', 'edges').filter(({ job }) => job.product.fixings !== 100_000);
  test.each(cases)('$name', (each) => expectCase(cpu, each, { paths: 2 ** 12 }));
});
