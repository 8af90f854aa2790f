// Loads the optional peers and connects to Redis.
import type { Redis } from 'ioredis';
import { MontegpuError, messageOf } from '../job/errors.js';
import { printable } from '../job/wording.js';
import { unlessAborted } from '../plan/interruption.js';
import type { Address } from './address.js';

const CONNECT_MS = 8000;
export const RECONNECT_MS = 250;

export interface Connection {
  bullmq: typeof import('bullmq');
  /** Once open, it reconnects for ever, and holds commands until it has. */
  redis: Redis;
}

async function loadPeers(): Promise<[typeof import('bullmq'), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (cause) {
    const reason = 'a cluster needs the optional packages bullmq and ioredis; run: npm install bullmq ioredis';
    throw new MontegpuError('MISSING_PACKAGE', reason, { cause });
  }
}

/** Keeps only the text of the client's error: the object lists the command's arguments, a password among them. */
export function redisFailure({ label, password }: Address, error: unknown): MontegpuError {
  const text = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  // A server quotes the arguments of a command that it does not know.
  const reason = printable(password ? text.replaceAll(`'${password}'`, '…') : text);
  const advice = /NOAUTH|WRONGPASS/.test(reason)
    ? "; check the URL's user and password"
    : /certificate/.test(reason)
      ? "; NODE_EXTRA_CA_CERTS can name a private authority's certificate"
      : /ECONN|ENOTFOUND|no answer/.test(reason)
        ? '; check that it is running there, and that the URL starts with rediss:// if it uses TLS'
        : '';
  return new MontegpuError('REDIS_FAILURE', `cannot use Redis at ${label} (${reason})${advice}`);
}

export async function connect(address: Address, signal = new AbortController().signal): Promise<Connection> {
  const [bullmq, { Redis }] = await loadPeers();
  const { label: _, ...options } = address;
  const redis = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: RECONNECT_MS,
  });
  let timer: NodeJS.Timeout | undefined;
  const failure = new Promise<never>((_, reject) => {
    // The listener stays, as the client logs any error that has none.
    redis.on('error', reject);
    timer = setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`));
  });
  try {
    await unlessAborted(Promise.race([failure, redis.connect().then(() => redis.ping())]), signal);
    return { bullmq, redis };
  } catch (error) {
    redis.disconnect();
    throw error instanceof MontegpuError ? error : redisFailure(address, error);
  } finally {
    clearTimeout(timer);
  }
}
