import { asian, gbm } from './jobs.js';

const job = { curve: 0.05, model: gbm, product: { ...asian, average: 'geometric' } };

export const ESTIMATORS = ['philox', 'sobol'].flatMap((sampler) =>
  ['none', 'auto'].map((varianceReduction) => ({ sampler, varianceReduction })),
);

/** The share of seeds for which the 95% interval holds the closed form. */
export async function coverage(engine, estimator, seeds) {
  let covered = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const { confidence95, analytic } = await engine.price({ ...job, simulation: { ...estimator, paths: 4096, seed } });
    covered += Number(confidence95[0] <= analytic && analytic <= confidence95[1]);
  }
  return covered / seeds;
}
