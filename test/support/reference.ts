import { expect } from 'vitest';

const files = import.meta.glob('../reference/*.jsonl', { query: '?raw', import: 'default', eager: true });

/** Jobs with independent values; each names its source. `slack` allows for a method's known bias. */
export function referenceCases(...names) {
  return names.flatMap((name) =>
    files[`../reference/${name}.jsonl`]
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );
}

export async function expectCase(engine, { job, expected, slack }, simulation) {
  const result = await engine.price({ ...job, simulation: { ...simulation, ...job.simulation } });
  // Student's t on 32 scrambles has wider tails.
  expect(result).toBeWithinStandardErrors(simulation.sampler === 'sobol' ? 5 : 4, expected, slack);
  expect(result.standardError).toBeLessThan(
    0.05 * Math.abs(expected) * Math.sqrt(Math.max(1, 2 ** 18 / simulation.paths)) + slack,
  );
}
