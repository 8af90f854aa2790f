import { describe, test } from 'vitest';
import { cpu, gpu } from '../support/engines.js';
import { expectCase, referenceCases } from '../support/reference.js';

const cases = referenceCases(
  'core',
  'assets',
  'published',
  'short-rate',
  'hjm',
  'edges',
  'exercise',
  'published-exercise',
);

describe.each(['philox', 'sobol'])('%s', (sampler) => {
  test.each(cases)('$name', (each) => expectCase(gpu, each, { paths: 2 ** 18, sampler }));
});

describe('the CPU reference', () => {
  test.each(referenceCases('core', 'edges'))('$name', (each) => expectCase(cpu, each, { paths: 2 ** 15 }));
});
