// Runs one job's paths on the workers: keeps a window of ranges queued, and yields their results in path order.
import type { Recipe } from '../engine/price.js';
import { MontegpuError } from '../job/errors.js';
import { throwIfAborted } from '../plan/interruption.js';
import type { Batch, Plan, Run } from '../plan/plan.js';
import type { Address } from './address.js';
import { type Connection, connect } from './connection.js';
import { JobQueue } from './job-queue.js';
import { Ledger, type Outcome } from './ledger.js';
import { mostRangePaths, type Range, readFailure, readFinishedRange, rowLength, writeRecipe } from './messages.js';
import type { Patience } from './patience.js';
import { RangeSizer } from './range-sizer.js';
import { RESULTS_A_READ, readRoll } from './store.js';

/** One range running, and one ready for when it ends. */
const RANGES_A_WORKER = 2;
/** While one range is late, later results wait in memory: up to this many ranges of the largest size. */
const MOST_RANGES_AHEAD = 128;
/** Merged results stay in Redis for a restarted coordinator, up to this size. */
const MOST_KEPT_BYTES = 256 * 2 ** 20;
const REVIEW_MS = 1000;
const READ_MS = 200;
const CLEAN_UP_MS = 2500;

export interface Assignment {
  address: Address;
  patience: Patience;
  rangePaths: number | undefined;
  onMerge(outcome: Outcome): void;
}

export async function* coordinate(recipe: Recipe, plan: Plan, run: Run, assignment: Assignment): AsyncGenerator<Batch> {
  // A connection of its own, as waiting for results blocks it.
  const connection = await connect(assignment.address, run.signal);
  try {
    yield* new Coordinator(connection, writeRecipe(recipe), plan, run, assignment).batches();
  } finally {
    connection.redis.disconnect();
  }
}

class Coordinator {
  private readonly queue: JobQueue;
  private readonly ledger: Ledger;
  private readonly sizer: RangeSizer;
  private workers = 0;
  private reviewed = -Infinity;
  private mergedBytes = 0;

  constructor(
    private readonly connection: Connection,
    recipe: string,
    private readonly plan: Plan,
    private readonly run: Run,
    private readonly assignment: Assignment,
  ) {
    this.queue = new JobQueue(connection, recipe);
    this.ledger = new Ledger(plan, run);
    this.sizer = new RangeSizer(plan, assignment.rangePaths);
  }

  async *batches(): AsyncGenerator<Batch> {
    let keepResults = false;
    try {
      await this.resume();
      while (!this.ledger.isComplete) {
        await this.ask(this.queue.add(this.cutRanges()));
        const merged = yield* this.merge();
        if (merged > 0) continue;
        if (performance.now() - this.reviewed > REVIEW_MS) await this.review();
        else this.settle(await this.read(READ_MS));
      }
    } catch (error) {
      // These are cured without changing the job, so the next attempt can use what is done.
      keepResults = error instanceof MontegpuError && ['NO_WORKERS', 'REDIS_FAILURE'].includes(error.code);
      throw error;
    } finally {
      await this.cleanUp(keepResults);
    }
  }

  private ask<Result>(answer: Promise<Result>): Promise<Result> {
    return this.assignment.patience.forRedis(answer, this.run.signal);
  }

  private async resume(): Promise<void> {
    await this.ask(Promise.all([this.queue.publish(), this.queue.removeRanges(['failed'])]));
    const queued = await this.ask(this.queue.list());
    const done = (await this.read(0)).map((outcome) => ({ ...outcome, isResumed: true }));
    this.ledger.inherit(done, queued);
    if (done.length > 0) this.assignment.patience.notify(`resuming this job; ranges already finished: ${done.length}`);
  }

  private cutRanges(): Range[] {
    const { ledger, plan } = this;
    const workers = Math.max(this.workers, 1);
    const window = RANGES_A_WORKER * workers + 1;
    const room = window - ledger.awaited.length;
    const mostOpen = (window + MOST_RANGES_AHEAD) * mostRangePaths(plan);
    const ranges: Range[] = [];
    while (ranges.length < room && ledger.pathsUncut > 0 && ledger.pathsOpen < mostOpen) {
      const range = ledger.cut(this.sizer.next(ledger.pathsUncut, workers));
      if (range) ranges.push(range);
    }
    return ranges;
  }

  /** Yields the results that are next in order, and returns their number. */
  private async *merge(): AsyncGenerator<Batch, number> {
    const surplus: string[] = [];
    let merged = 0;
    for (let outcome = this.ledger.take(); outcome; outcome = this.ledger.take(), merged++) {
      const { firstPath, paths, moments } = outcome.finished;
      this.assignment.onMerge(outcome);
      yield { firstPath, paths, values: moments, stride: rowLength(this.plan) };
      throwIfAborted(this.run.signal);
      this.mergedBytes += moments.byteLength;
      if (this.mergedBytes > MOST_KEPT_BYTES) surplus.push(outcome.entry);
    }
    await this.ask(this.queue.forget(surplus));
    return merged;
  }

  /** Every result not yet read. */
  private async read(waitMs: number): Promise<Outcome[]> {
    const entries = await this.ask(this.queue.read(waitMs));
    const outcomes = entries.map(({ id, report, moments }) => ({
      finished: readFinishedRange(report, moments, this.plan),
      entry: id,
      isResumed: false,
    }));
    for (const { finished } of outcomes) this.sizer.note(finished);
    return entries.length < RESULTS_A_READ ? outcomes : outcomes.concat(await this.read(0));
  }

  private settle(outcomes: Outcome[]): void {
    for (const outcome of outcomes) this.ledger.settle(outcome.finished, outcome);
  }

  /** Counts the workers, finds ranges that failed for good, and puts back whatever Redis has lost. */
  private async review(): Promise<void> {
    const { queue, ledger } = this;
    const [versions, queued] = await this.ask(
      Promise.all([readRoll(this.connection.redis), queue.list(), queue.publish()]),
    );
    // A worker posts its result before its range leaves the queue, so read after listing.
    this.settle(await this.read(0));
    const underWay = new Set(queued.map(({ firstPath, paths }) => `${firstPath}+${paths}`));
    const missing = ledger.awaited.filter(({ firstPath, paths }) => !underWay.has(`${firstPath}+${paths}`));
    for (const range of missing) {
      const reason = await this.ask(queue.failureOf(range));
      if (reason) ledger.settle(range, readFailure(reason, range));
      else await this.ask(queue.add([range]));
    }
    this.workers = this.assignment.patience.forWorkers(versions);
    this.reviewed = performance.now();
  }

  /** Never fails: a price that is complete is worth more than a tidy Redis. */
  private async cleanUp(keepResults: boolean): Promise<void> {
    const { patience } = this.assignment;
    const isAway = this.connection.redis.status !== 'ready';
    await patience
      .forRedis(this.queue.remove({ keepResults }), AbortSignal.timeout(isAway ? READ_MS : CLEAN_UP_MS))
      .catch(() => patience.notify('could not remove the job from Redis; its data there expires in a day'));
  }
}
