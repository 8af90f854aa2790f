import type { AdapterInfo, Job } from 'montegpu';

export interface Preset {
  name: string;
  /** Roughly the work in one path with its Greeks, in lognormal steps. */
  cost: number;
  job: Job;
}

/** Lognormal steps in a run that should feel quick. */
const BUDGETS = { hardware: 2 ** 33, software: 2 ** 24, cpu: 2 ** 22 };

function pathsWithin(budget: number, cost: number): number {
  return 2 ** Math.min(Math.max(Math.floor(Math.log2(budget / cost)), 12), 24);
}

export const pathsOnCpu = (cost: number): number => pathsWithin(BUDGETS.cpu, cost);

export function jobFor({ job, cost }: Preset, adapter: AdapterInfo | null): Job {
  const paths = adapter ? pathsWithin(BUDGETS[adapter.software ? 'software' : 'hardware'], cost) : pathsOnCpu(cost);
  return { ...job, simulation: { paths, seed: 1, sampler: 'philox', varianceReduction: 'auto', ...job.simulation } };
}
