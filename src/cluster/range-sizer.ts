// How many paths to put in the next range. It affects speed only: any cutting into blocks gives the same bits.
import type { Plan } from '../plan/plan.js';
import { mostRangePaths, type Report } from './messages.js';

/** Long enough to hide the queue, short enough for progress and for little to be lost with a worker. */
const RANGE_MS = 1000;
/** Results merge in order, so one slow worker must not sit on a range for long. */
const SLOWEST_RANGE_MS = 10_000;
const FORGET_WORKER_MS = 30_000;
const SMALLEST_SHARE_AT_END = 1 / 8;

export class RangeSizer {
  private readonly speeds = new Map<string, { pathsAMs: number; seen: number }>();

  constructor(
    private readonly plan: Plan,
    private readonly fixedPaths: number | undefined,
  ) {}

  note({ worker, paths, timing }: Report): void {
    const seen = performance.now();
    this.speeds.set(worker, { pathsAMs: paths / Math.max(timing.totalMs - timing.compileMs, 1), seen });
    for (const [name, speed] of this.speeds) if (seen - speed.seen > FORGET_WORKER_MS) this.speeds.delete(name);
  }

  /** Whole blocks: one until a worker has been timed, and fewer near the end so that the workers finish together. */
  next(pathsLeft: number, workers: number): number {
    const { blockSize } = this.plan;
    const speeds = [...this.speeds.values()].map(({ pathsAMs }) => pathsAMs);
    const usual = Math.min(RANGE_MS * Math.max(0, ...speeds), SLOWEST_RANGE_MS * Math.min(...speeds));
    const share = Math.max(pathsLeft / (2 * workers), SMALLEST_SHARE_AT_END * usual);
    const wanted = this.fixedPaths ?? Math.min(usual, share);
    return Math.min(blockSize * Math.max(1, Math.ceil(wanted / blockSize)), mostRangePaths(this.plan));
  }
}
