// What is kept in Redis beside BullMQ's queue: each job's recipe and results, and the roll of workers.
import type { Redis } from 'ioredis';
import { type FinishedRange, VERSION } from './messages.js';

export const PREFIX = 'montegpu';
/** Each version has its own queue, so that old and new workers can share a Redis during an upgrade. */
export const QUEUE = `ranges-${VERSION}`;

/** How long a job outlives a coordinator that died. */
export const KEEP_SECONDS = 24 * 3600;
const ABSENT_AFTER_SECONDS = 10;
const ROLL = `${PREFIX}:workers`;
export const RESULTS_A_READ = 64;

export const recipeKey = (job: string): string => `${PREFIX}:job:${job}:recipe`;
export const resultsKey = (job: string): string => `${PREFIX}:job:${job}:results`;

/** In one step, so that a late result cannot bring a removed job back. */
const POST_RESULT = `
  if redis.call('EXISTS', KEYS[1]) == 0 then return end
  redis.call('XADD', KEYS[2], '*', 'report', ARGV[1], 'moments', ARGV[2])
  redis.call('EXPIRE', KEYS[2], ${KEEP_SECONDS})`;

export async function postResult(redis: Redis, job: string, { moments, ...report }: FinishedRange): Promise<void> {
  await redis.eval(
    POST_RESULT,
    2,
    recipeKey(job),
    resultsKey(job),
    JSON.stringify(report),
    Buffer.from(moments.buffer),
  );
}

export interface Entry {
  id: string;
  report: string;
  moments: Uint8Array;
}

/** The next results after the entry `after`, waiting up to `waitMs` for the first. */
export async function readResults(redis: Redis, job: string, after: string, waitMs: number): Promise<Entry[]> {
  const streams = await (waitMs
    ? redis.xreadBuffer('COUNT', RESULTS_A_READ, 'BLOCK', waitMs, 'STREAMS', resultsKey(job), after)
    : redis.xreadBuffer('COUNT', RESULTS_A_READ, 'STREAMS', resultsKey(job), after));
  return (streams?.[0][1] ?? []).map(([id, [, report, , moments]]) => ({
    id: String(id),
    report: String(report),
    moments,
  }));
}

/** By Redis's clock, as the machines' own may disagree. */
const DROP_ABSENT = `
  local now = redis.call('TIME')[1]
  redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now - ${ABSENT_AFTER_SECONDS})`;
const SIGN_ROLL = `${DROP_ABSENT}
  redis.call('ZADD', KEYS[1], now, ARGV[1])
  redis.call('EXPIRE', KEYS[1], ${ABSENT_AFTER_SECONDS})`;
const READ_ROLL = `${DROP_ABSENT}
  return redis.call('ZRANGE', KEYS[1], 0, -1)`;

export const signRoll = (redis: Redis, id: string): Promise<unknown> =>
  redis.eval(SIGN_ROLL, 1, ROLL, `${VERSION} ${id}`);

export const leaveRoll = (redis: Redis, id: string): Promise<unknown> => redis.zrem(ROLL, `${VERSION} ${id}`);

/** The version of each worker that is alive. */
export async function readRoll(redis: Redis): Promise<string[]> {
  return ((await redis.eval(READ_ROLL, 1, ROLL)) as string[]).map((entry) => entry.split(' ')[0]);
}
