// Which of a run's ranges are cut, finished and merged. Each path is in one range, and each range counts once.
import { MontegpuError } from '../job/errors.js';
import type { Plan } from '../plan/plan.js';
import type { FinishedRange, Range } from './messages.js';

export interface Outcome {
  finished: FinishedRange;
  /** Its place in the job's stream of results. */
  entry: string;
  /** Whether an earlier coordinator had it run. */
  isResumed: boolean;
}

export class Ledger {
  /** Ranges that are cut but not merged, by first path. */
  private readonly open = new Map<number, { range: Range; outcome?: Outcome | MontegpuError }>();
  /** An earlier coordinator's ranges, last path first. */
  private inherited: { range: Range; outcome?: Outcome }[] = [];
  private cutUpTo: number;
  private mergedUpTo: number;
  private readonly end: number;

  constructor(
    private readonly plan: Plan,
    { firstPath, paths }: Range,
  ) {
    this.cutUpTo = firstPath;
    this.mergedUpTo = firstPath;
    this.end = firstPath + paths;
  }

  get isComplete(): boolean {
    return this.mergedUpTo === this.end;
  }

  get pathsUncut(): number {
    return this.end - this.cutUpTo;
  }

  get pathsOpen(): number {
    return this.cutUpTo - this.mergedUpTo;
  }

  get awaited(): Range[] {
    return [...this.open.values()].filter(({ outcome }) => !outcome).map(({ range }) => range);
  }

  /** Later cuts follow these, so that work which is done or under way is not repeated. */
  inherit(done: Outcome[], queued: Range[]): void {
    const fits = ({ firstPath, paths }: Range): boolean =>
      firstPath + paths === this.end ||
      (paths > 0 && paths % this.plan.blockSize === 0 && firstPath + paths < this.end);
    this.inherited = [
      ...queued.map((range) => ({ range })),
      ...done.map((outcome) => ({ range: outcome.finished, outcome })),
    ]
      .filter(({ range }) => range.firstPath % this.plan.blockSize === 0 && fits(range))
      .sort((a, b) => b.range.firstPath - a.range.firstPath);
  }

  /** Cuts the next range, of at most `size` paths unless it is inherited. Returns it if it has still to be run. */
  cut(size: number): Range | undefined {
    const firstPath = this.cutUpTo;
    while ((this.inherited.at(-1)?.range.firstPath ?? Infinity) < firstPath) this.inherited.pop();
    const next = this.inherited.at(-1);
    const room = (next?.range.firstPath ?? this.end) - firstPath;
    const slot = next && room === 0 ? next : { range: { firstPath, paths: Math.min(size, room) } };
    this.open.set(firstPath, slot);
    this.cutUpTo += slot.range.paths;
    return slot.outcome ? undefined : slot.range;
  }

  /** A second result for a range, or one for a range that was cut otherwise, is dropped. */
  settle({ firstPath, paths }: Range, outcome: Outcome | MontegpuError): void {
    const slot = this.open.get(firstPath);
    if (slot?.range.paths === paths) slot.outcome ??= outcome;
    if (slot || outcome instanceof MontegpuError) return;
    const ahead = this.inherited.find(({ range }) => range.firstPath === firstPath && range.paths === paths);
    if (ahead) ahead.outcome ??= outcome;
  }

  /** The next range in path order, if it is finished. A failure waits its turn, as a tolerance may be met before it. */
  take(): Outcome | undefined {
    const outcome = this.open.get(this.mergedUpTo)?.outcome;
    if (outcome instanceof MontegpuError) throw outcome;
    if (!outcome) return undefined;
    this.open.delete(this.mergedUpTo);
    this.mergedUpTo += outcome.finished.paths;
    return outcome;
  }
}
