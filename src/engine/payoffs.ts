import type { Job } from '../job/job-schema.js';
import { listProducts, productName, setUpProducts, writeBook } from './book.js';
import type { Runner } from './columns.js';
import { fitRules } from './fit-exercise.js';
import { DEFAULT_QUANTILES, sampleColumns } from './sampling.js';

/** The distribution of a product's discounted payoff, under the pricing measure. */
export interface PayoffSummary {
  name: string;
  mean: number;
  deviation: number;
  quantiles: { probability: number; value: number }[];
  /** On the first few of the paths that price the job. */
  samples: Float64Array;
}

/** The job as it is priced, which is never under the real-world measure. */
export function forPricing(job: Job): Job {
  return job.simulation?.measure === 'realWorld'
    ? { ...job, simulation: { ...job.simulation, measure: undefined } }
    : job;
}

export async function samplePayoffs(runner: Runner, job: Job): Promise<PayoffSummary[]> {
  const setting = setUpProducts(forPricing(job), () => undefined);
  const rules = await fitRules(runner, setting);
  const products = listProducts(job, rules);
  const book = writeBook(setting, products, { controls: false, details: false });
  const { distributions, samples } = await sampleColumns(runner, job, book.codes, book.columns);
  const probabilities = job.scenarios?.quantiles ?? DEFAULT_QUANTILES;
  return book.contracts.map(({ column }, i) => {
    const { notional = 1 } = products[i].spec;
    const { mean, deviation } = distributions[column];
    const quantiles = distributions[column].quantiles(probabilities.map((each) => (notional < 0 ? 1 - each : each)));
    return {
      name: productName(products[i].spec, i),
      mean: notional * mean,
      deviation: Math.abs(notional) * deviation,
      quantiles: probabilities.map((probability, q) => ({ probability, value: notional * quantiles[q] })),
      samples: samples[column].map((value) => notional * value),
    };
  });
}
