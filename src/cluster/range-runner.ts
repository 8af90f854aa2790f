// A worker's side of one range: from a task to its blocks' moments.
import type { Redis } from 'ioredis';
import { planFromRecipe } from '../engine/price.js';
import { invalid, MontegpuError, messageOf } from '../job/errors.js';
import { enforceLimit } from '../job/limits.js';
import type { Backend, Plan, Timing } from '../plan/plan.js';
import { type FinishedRange, momentsFor, mostRangePaths, readRecipe, rowLength, type Task } from './messages.js';
import { recipeKey } from './store.js';

const MOST_PLANS = 8;

export class RangeRunner {
  /** By the recipe's hash, least recently used first. */
  private readonly plans = new Map<string, Plan>();

  constructor(
    private readonly redis: Redis,
    private readonly backend: Backend,
    private readonly worker: string,
  ) {}

  /** Nothing, if the job has left Redis. */
  async run({ job, firstPath, paths }: Task, signal: AbortSignal): Promise<FinishedRange | undefined> {
    const plan = this.plans.get(job) ?? (await this.fetchPlan(job));
    if (!plan) return undefined;
    this.plans.delete(job);
    this.plans.set(job, plan);
    for (const stale of [...this.plans.keys()].slice(0, -MOST_PLANS)) this.plans.delete(stale);

    const { backend, worker } = this;
    const { blockSize } = plan;
    if (firstPath % blockSize !== 0) throw invalid('task.firstPath', `must be a multiple of ${blockSize}`);
    enforceLimit(paths, mostRangePaths(plan), 'task.paths', 'paths');
    const [moments, width] = [momentsFor(plan, { paths, adapter: backend.adapter }), rowLength(plan)];
    const timing: Timing = { totalMs: 0, compileMs: 0, gpuMs: null };
    const started = performance.now();
    let row = 0;
    for await (const { paths: count, values, stride } of backend.run(plan, { firstPath, paths, signal, timing })) {
      for (let block = 0; block * blockSize < count; block++)
        moments.set(values.subarray(block * stride, block * stride + width), width * row++);
    }
    timing.totalMs = performance.now() - started;
    return { firstPath, paths, worker, adapter: backend.adapter, timing, moments };
  }

  private async fetchPlan(job: string): Promise<Plan | undefined> {
    const json = await this.redis.get(recipeKey(job));
    if (json === null) return undefined;
    return planFromRecipe(await readRecipe(json, job)).catch((error) => {
      throw error instanceof MontegpuError ? error : invalid('recipe', `does not fit its job (${messageOf(error)})`);
    });
  }
}
