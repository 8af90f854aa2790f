// Takes ranges from the queue, one at a time, and runs them on this machine's adapter.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Job as QueuedTask, WorkerOptions as QueueSettings } from 'bullmq';
import type { Redis } from 'ioredis';
import { type EngineOptions, openBackend } from '../engine/engine.js';
import { MontegpuError, messageOf } from '../job/errors.js';
import { text } from '../job/fields.js';
import { validate } from '../job/validate.js';
import { printable } from '../job/wording.js';
import { nodeHost } from '../node/host.js';
import { unlessAborted } from '../plan/interruption.js';
import type { AdapterInfo } from '../plan/plan.js';
import { addressOf, type RedisOptions } from './address.js';
import { connect, RECONNECT_MS } from './connection.js';
import { readTask, writeFailure } from './messages.js';
import { RangeRunner } from './range-runner.js';
import { leaveRoll, PREFIX, postResult, QUEUE, recipeKey, signRoll } from './store.js';

/** A dead worker's lock runs out within 5 s, and another worker's check finds that within 2 s more. */
const TAKEOVER = {
  lockDuration: 5000,
  lockRenewTime: 1000,
  stalledInterval: 1000,
  maxStalledCount: 5,
  runRetryDelay: RECONNECT_MS,
} satisfies Partial<QueueSettings>;
const SIGN_MS = 2000;
const LEAVE_MS = 3000;
/** BullMQ's complaints about a range that was cancelled, or given to another worker. */
const LOST_RANGE = /^(Missing (key|lock) for job|could not renew lock|Lock mismatch)|is not in the active state/;

export interface WorkerOptions extends RedisOptions, EngineOptions {
  /** How results name this worker; the host's name and the process's id by default. */
  name?: string;
}

export interface ClusterWorker {
  readonly name: string;
  readonly backend: 'gpu' | 'cpu';
  readonly adapter: AdapterInfo | null;
  /** Resolves once the worker has been closed. Rejects if it left because its GPU is lost for good. */
  readonly closed: Promise<void>;
  /** Hands back any range under way, and leaves the cluster. */
  close(): Promise<void>;
}

function announceOutages(redis: Redis, label: string, notify: (notice: string) => void): void {
  redis.once('reconnecting', () => {
    notify(`lost Redis at ${label}; trying again until it is back`);
    redis.once('ready', () => {
      notify(`Redis at ${label} is back`);
      announceOutages(redis, label, notify);
    });
  });
}

/** Joins the cluster, and resolves once this worker is taking ranges. */
export async function startWorker(options: WorkerOptions = {}): Promise<ClusterWorker> {
  const { url, tls, onNotice, name = `${hostname()}:${process.pid}`, ...local } = options;
  validate(text, name, 'options.name');
  const address = addressOf({ url, tls });
  const { bullmq, redis } = await connect(address);
  const { backend, notice } = await openBackend(nodeHost, local).catch((error) => {
    redis.disconnect();
    throw error;
  });
  const notify = (message: string): void => onNotice?.(printable(message));
  if (notice) notify(notice);
  announceOutages(redis, address.label, notify);

  const runner = new RangeRunner(redis, backend, name);
  const leaving = new AbortController();
  let fatal: MontegpuError | undefined;
  let current: { job: string; cancel: AbortController } | undefined;

  async function work(queued: QueuedTask<unknown>, token?: string): Promise<void> {
    const cancel = new AbortController();
    try {
      const task = readTask(queued.data);
      current = { job: task.job, cancel };
      if (leaving.signal.aborted) cancel.abort();
      const finished = await runner.run(task, cancel.signal);
      if (finished) await postResult(redis, task.job, finished);
    } catch (error) {
      const known = error instanceof MontegpuError ? error : undefined;
      if (known?.code === 'DEVICE_LOST') {
        fatal = known;
        leaving.abort();
      }
      if (leaving.signal.aborted) {
        await queued.moveToWait(token);
        throw new bullmq.WaitingError();
      }
      if (cancel.signal.aborted) return;
      const isFinal = known?.isBadInput || known?.code === 'VERSION_MISMATCH';
      notify(`${isFinal ? 'refused' : 'failed on'} a range: ${messageOf(error)}`);
      throw new (isFinal ? bullmq.UnrecoverableError : Error)(writeFailure(name, error));
    } finally {
      current = undefined;
    }
  }

  let lastComplaint = '';
  function complain(error: unknown): void {
    const message = messageOf(error);
    const isKnown = redis.status !== 'ready' || leaving.signal.aborted || message === lastComplaint;
    if (isKnown || LOST_RANGE.test(message) || (error as NodeJS.ErrnoException).syscall) return;
    lastComplaint = message;
    notify(`the queue reports: ${message}`);
  }

  let working: Promise<void> | undefined;
  const take = (queued: QueuedTask<unknown>, token?: string): Promise<void> => {
    working = work(queued, token);
    return working;
  };
  const queue = new bullmq.Worker<unknown, void>(QUEUE, take, { connection: redis, prefix: PREFIX, ...TAKEOVER });
  queue.on('error', complain);
  // A lock is also lost to a long pause, and then the result is still wanted.
  queue.on('lockRenewalFailed', () => {
    const range = current;
    if (range) redis.exists(recipeKey(range.job)).then((isWanted) => isWanted || range.cancel.abort(), complain);
  });

  const id = randomUUID();
  const sign = (): Promise<unknown> => signRoll(redis, id).catch(complain);
  const signing = setInterval(() => redis.status === 'ready' && sign(), SIGN_MS);

  async function leave(): Promise<void> {
    clearInterval(signing);
    // BullMQ's own orderly close would wait for ever if Redis is away.
    const orderly = Promise.allSettled([queue.pause(true), working]).then(() => leaveRoll(redis, id));
    current?.cancel.abort();
    await unlessAborted(orderly, AbortSignal.timeout(redis.status === 'ready' ? LEAVE_MS : 0)).catch(complain);
    await queue.close(true);
    redis.disconnect();
    backend.dispose();
    if (fatal) throw fatal;
  }
  const closed = new Promise<void>((resolve) => leaving.signal.addEventListener('abort', () => resolve(leave())));
  const ended = closed.catch(() => undefined);

  await sign();
  return {
    name,
    backend: backend.kind,
    get adapter() {
      return backend.adapter;
    },
    closed,
    close() {
      leaving.abort();
      return ended;
    },
  };
}
