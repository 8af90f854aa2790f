// One job's share of Redis, as its coordinator sees it.
import type { JobsOptions, JobType, Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Connection } from './connection.js';
import { hashOf, type Range, type Task, VERSION } from './messages.js';
import { type Entry, KEEP_SECONDS, PREFIX, QUEUE, readResults, recipeKey, resultsKey } from './store.js';

const RETRIES: JobsOptions = {
  attempts: 5,
  backoff: { type: 'exponential', delay: 250 },
  removeOnComplete: true,
  removeOnFail: { age: KEEP_SECONDS },
};
const UNDER_WAY: JobType[] = ['waiting', 'active', 'delayed'];

const LISTS = ['wait', 'active', 'delayed', 'failed'];
const BOOKKEEPING = ['id', 'meta', 'marker', 'stalled'];
/** BullMQ's `obliterate` would take other coordinators' ranges too. It makes these keys again when it needs them. */
const DROP_EMPTY_QUEUE = `
  if redis.call('EXISTS', unpack(KEYS, 1, ${LISTS.length})) == 0 then redis.call('DEL', unpack(KEYS)) end`;

export class JobQueue {
  private readonly hash: string;
  private readonly redis: Redis;
  private readonly queue: Queue<Task>;
  private lastEntry = '0';

  constructor(
    { bullmq, redis }: Connection,
    private readonly recipe: string,
  ) {
    this.hash = hashOf(recipe);
    this.redis = redis;
    this.queue = new bullmq.Queue<Task>(QUEUE, { connection: redis, prefix: PREFIX, skipMetasUpdate: true });
    // A failure also rejects the call that met it.
    this.queue.on('error', () => undefined);
  }

  private idOf({ firstPath, paths }: Range): string {
    return `${this.hash}-${firstPath}-${paths}`;
  }

  /** Stores the recipe if Redis lacks it, and puts off the job's expiry. */
  async publish(): Promise<void> {
    const [key, results] = [recipeKey(this.hash), resultsKey(this.hash)];
    const [isThere] = await Promise.all([key, results].map((each) => this.redis.expire(each, KEEP_SECONDS)));
    if (!isThere) await this.redis.set(key, this.recipe, 'EX', KEEP_SECONDS);
  }

  /** A range that is in the queue already is not added twice. */
  async add(ranges: Range[]): Promise<void> {
    if (ranges.length === 0) return;
    await this.queue.addBulk(
      ranges.map(({ firstPath, paths }) => ({
        name: 'range',
        data: { version: VERSION, job: this.hash, firstPath, paths },
        opts: { ...RETRIES, jobId: this.idOf({ firstPath, paths }) },
      })),
    );
  }

  async list(states = UNDER_WAY): Promise<Range[]> {
    const ids = await this.queue.getRanges(states, 0, -1);
    return ids
      .map((id) => id.split('-'))
      .filter(([hash]) => hash === this.hash)
      .map(([, firstPath, paths]) => ({ firstPath: Number(firstPath), paths: Number(paths) }));
  }

  /** Why the range failed, if it has used up its attempts. */
  async failureOf(range: Range): Promise<string | undefined> {
    const task = await this.queue.getJob(this.idOf(range));
    return task?.finishedOn ? task.failedReason : undefined;
  }

  /** Results not yet read, in the order that they came. */
  async read(waitMs: number): Promise<Entry[]> {
    const entries = await readResults(this.redis, this.hash, this.lastEntry, waitMs);
    this.lastEntry = entries.at(-1)?.id ?? this.lastEntry;
    return entries;
  }

  async forget(entries: string[]): Promise<void> {
    if (entries.length > 0) await this.redis.xdel(resultsKey(this.hash), ...entries);
  }

  async removeRanges(states: JobType[]): Promise<void> {
    // A range that a worker takes meanwhile is locked anew, and goes in the next round.
    for (let ranges = await this.list(states); ranges.length > 0; ranges = await this.list(states)) {
      const ids = ranges.map((range) => this.idOf(range));
      // BullMQ will not remove a locked range, and losing the lock is what tells its worker to stop.
      await this.redis.del(ids.map((id) => `${this.queue.toKey(id)}:lock`));
      await Promise.all(ids.map((id) => this.queue.remove(id)));
    }
  }

  async remove({ keepResults }: { keepResults: boolean }): Promise<void> {
    await this.redis.del(recipeKey(this.hash), ...(keepResults ? [] : [resultsKey(this.hash)]));
    await this.removeRanges([...UNDER_WAY, 'failed']);
    const keys = [...LISTS, ...BOOKKEEPING].map((name) => this.queue.toKey(name));
    // The log of events names this job's ranges, and nothing reads it.
    await Promise.all([
      this.redis.del(this.queue.toKey('events')),
      this.redis.eval(DROP_EMPTY_QUEUE, keys.length, keys),
    ]);
  }
}
