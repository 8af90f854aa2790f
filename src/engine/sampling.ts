// Runs a plan for its raw figures, and keeps their distributions and first few values.
import type { Job } from '../job/job-schema.js';
import { enforceLimit } from '../job/limits.js';
import { range } from '../models/model.js';
import { Turns } from '../plan/interruption.js';
import { blockSizeFor, type PathCode, type Plan } from '../plan/plan.js';
import { planSobol } from '../plan/sobol.js';
import { keyOf } from '../plan/stream.js';
import type { Runner } from './columns.js';
import { Distribution } from './distribution.js';
import { DEFAULT_PATHS, DEFAULT_SEED, sobolShape } from './pricing.js';

export interface Sampled {
  paths: number;
  /** For each column. */
  distributions: Distribution[];
  samples: Float64Array[];
}

export interface ColumnBatch {
  firstPath: number;
  paths: number;
  totalPaths: number;
  column(index: number): Float32Array | Float64Array;
}

export const DEFAULT_QUANTILES = [0.05, 0.25, 0.5, 0.75, 0.95];
const DEFAULT_SAMPLES = 16;
const MOST_KEPT_FIGURES = 2 ** 24;

export async function sampleColumns(
  runner: Runner,
  job: Job,
  codes: PathCode[],
  columns: number,
  onBatch?: (batch: ColumnBatch) => Promise<void>,
): Promise<Sampled> {
  const { seed = DEFAULT_SEED, sampler, paths: wanted = DEFAULT_PATHS } = job.simulation ?? {};
  const [key, largestBlock, [{ steps, kernel }]] = [keyOf(seed), blockSizeFor(4 * columns), codes];
  const { blockSize, draws: paths } =
    sampler === 'sobol' ? sobolShape(wanted, largestBlock, false) : { blockSize: largestBlock, draws: wanted };
  const sobol = sampler === 'sobol' && steps > 0 ? await planSobol(steps, kernel.normals, key) : undefined;
  const plan: Plan = {
    key,
    columns,
    blockSize,
    sobol,
    passes: codes.map((code) => ({ code, firstColumn: 0, isMirrored: false })),
  };

  const kept = Math.min(job.scenarios?.samples ?? DEFAULT_SAMPLES, paths);
  enforceLimit(
    kept * columns,
    2 * MOST_KEPT_FIGURES,
    'scenarios.samples',
    'sample figures',
    'keep fewer, and stream the rest with onPaths',
  );
  const samples = range(columns).map(() => new Float64Array(kept));
  const distributions = range(columns).map(
    () => new Distribution(Math.min(paths, 2 ** 14, Math.floor(MOST_KEPT_FIGURES / columns))),
  );
  const turns = new Turns(runner.signal);
  for await (const { firstPath, paths: count, values, stride } of runner.backend.run(plan, {
    ...runner,
    firstPath: 0,
    paths,
  })) {
    const column: ColumnBatch['column'] = (i) => values.subarray(i * stride, i * stride + count);
    for (const [i, distribution] of distributions.entries()) {
      distribution.add(column(i));
      if (firstPath < kept) samples[i].set(column(i).subarray(0, kept - firstPath), firstPath);
      if (turns.isOver) await turns.giveWay();
    }
    await onBatch?.({ firstPath, paths: count, totalPaths: paths, column });
  }
  return { paths, distributions, samples };
}
