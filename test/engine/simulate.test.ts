import { gbmTransition, ornsteinUhlenbeckTransition, squareRootTransition } from 'montegpu';
import { expect, test } from 'vitest';
import { Distribution } from '../../src/engine/distribution.js';
import { cpu, gpu } from '../support/engines.js';
import { gbm, process } from '../support/jobs.js';

const [time, paths] = [1.5, 2 ** 16];
const [gaussian, root, wild] = [
  process(0.03, 0.5, 0.05, 0.01),
  process(0.03, 0.5, 0.05, 0.1),
  process(0.03, 0.5, 0.05, 0.4),
];

test.each([
  ['GBM', { curve: 0.04, model: gbm }, gbmTransition({ ...gbm, drift: 0.04, time })],
  [
    'GBM with a real-world drift',
    { curve: 0.04, model: { ...gbm, drift: 0.11 } },
    gbmTransition({ ...gbm, drift: 0.11, time }),
  ],
  [
    'Ornstein-Uhlenbeck',
    { model: { type: 'vasicek', ...gaussian } },
    ornsteinUhlenbeckTransition({ ...gaussian, time }),
  ],
  ['the square root by QE', { model: { type: 'cir', ...root } }, squareRootTransition({ ...root, time })],
  ...[root, wild].map((each) => [
    `the square root in one exact step, σ = ${each.volatility}`,
    { model: { type: 'cir', ...each }, simulation: { scheme: 'exact', stepsPerYear: 0.1 } },
    squareRootTransition({ ...each, time }),
  ]),
])('simulate follows the law of %s', async (_, job, law) => {
  const { observables } = await gpu.simulate({
    ...job,
    simulation: { ...job.simulation, paths },
    scenarios: { times: [time], samples: paths },
  });
  const [{ mean, deviation, quantiles, samples }] = observables;
  expect({ value: mean[0], standardError: deviation[0] / Math.sqrt(paths) }).toBeWithinStandardErrors(4, law.mean);
  const fourth = samples.reduce((sum, [x]) => sum + (x - mean[0]) ** 4, 0) / paths;
  expect({
    value: deviation[0] ** 2,
    standardError: Math.sqrt((fourth - deviation[0] ** 4) / paths),
  }).toBeWithinStandardErrors(4, law.variance);
  for (const { probability, values } of quantiles) {
    expect({
      value: law.cdf(values[0]),
      standardError: Math.sqrt((probability * (1 - probability)) / paths),
    }).toBeWithinStandardErrors(4, probability);
  }
});

test('every path is streamed once and in order, and the samples are the first of them', async () => {
  const job = {
    curve: 0.04,
    model: gbm,
    simulation: { paths: 10_001 },
    scenarios: { times: 2, observe: ['spot', 'spot * discountFactor'], samples: 3 },
  };
  const streamed = [];
  const result = await cpu.simulate(job, {
    onPaths({ firstPath, values }) {
      expect(firstPath).toBe(streamed.length);
      streamed.push(...values[1][2]);
    },
  });
  expect(result.times).toEqual([0, 0.5, 1]);
  expect(streamed).toHaveLength(10_001);
  expect(result.observables[1].samples.map((path) => path[2])).toEqual(streamed.slice(0, 3));
  expect(result.observables[0].quantiles[0].values[0]).toBe(100);
});

test('quantiles past the kept values stay close, with an atom too', () => {
  const values = Float64Array.from({ length: 100_000 }, (_, i) => Math.max(0, Math.log(((i * 0.6180339887) % 1) * 2)));
  const distribution = new Distribution(4096);
  distribution.add(values);
  const [low, atom, high, top] = distribution.quantiles([0, 0.49, 0.75, 1]);
  expect([low, atom, top]).toEqual([0, 0, values.reduce((a, b) => Math.max(a, b))]);
  expect(high).toBeCloseTo(Math.log(1.5), 3);
});
