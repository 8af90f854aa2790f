// Who did the work of one call.
import type { PriceResult } from '../engine/result.js';
import { total } from '../formula/numbers.js';
import type { AdapterInfo } from '../plan/plan.js';
import type { Outcome } from './ledger.js';

export interface WorkerShare {
  name: string;
  backend: 'gpu' | 'cpu';
  adapter: AdapterInfo | null;
  ranges: number;
  /** Of the paths in the ranges that were merged. */
  share: number;
}

/** `backend` and `adapter` are those of the worker that did most. */
export interface ClusterResult extends PriceResult {
  cluster: {
    /** Largest share first. */
    workers: WorkerShare[];
    ranges: number;
    /** Those that had been finished for an earlier coordinator. */
    resumedRanges: number;
  };
}

export class Summary {
  private readonly workers = new Map<string, Omit<WorkerShare, 'share'> & { paths: number }>();
  private resumedRanges = 0;
  private compileMs = 0;
  private gpuMs: number | null = null;

  add({ finished: { worker: name, adapter, paths, timing }, isResumed }: Outcome): void {
    // A worker that loses its GPU may go on with another.
    const key = JSON.stringify([name, adapter]);
    const before = this.workers.get(key) ?? { name, backend: adapter ? 'gpu' : 'cpu', adapter, ranges: 0, paths: 0 };
    this.workers.set(key, { ...before, ranges: before.ranges + 1, paths: before.paths + paths });
    this.resumedRanges += Number(isResumed);
    this.compileMs += timing.compileMs;
    if (timing.gpuMs !== null) this.gpuMs = (this.gpuMs ?? 0) + timing.gpuMs;
  }

  completed(result: PriceResult): ClusterResult {
    const all = [...this.workers.values()].sort((a, b) => b.paths - a.paths);
    const allPaths = total(all.map(({ paths }) => paths));
    const workers = all.map(({ paths, ...worker }) => ({ ...worker, share: paths / allPaths }));
    const kinds = [...new Set(workers.map(({ adapter }) => adapter?.name ?? 'the CPU reference'))];
    const mixed = `cluster: the workers' adapters differ (${kinds.join('; ')}), so the last digits depend on which ran what`;
    const { totalMs, compileMs, gpuMs } = result.timing;
    return {
      ...result,
      backend: workers[0].backend,
      adapter: workers[0].adapter,
      timing: {
        totalMs,
        compileMs: compileMs + this.compileMs,
        gpuMs: this.gpuMs === null ? null : this.gpuMs + (gpuMs ?? 0),
      },
      warnings: kinds.length > 1 ? [...result.warnings, mixed] : result.warnings,
      cluster: { workers, ranges: total(workers.map(({ ranges }) => ranges)), resumedRanges: this.resumedRanges },
    };
  }
}
