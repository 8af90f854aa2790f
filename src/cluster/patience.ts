// A coordinator's two waits, for Redis and for workers. Each is announced, and each ends.
import { MontegpuError } from '../job/errors.js';
import { quoted } from '../job/wording.js';
import { unlessAborted } from '../plan/interruption.js';
import type { Address } from './address.js';
import { redisFailure } from './connection.js';
import { VERSION } from './messages.js';

const SILENCE_MS = 3000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Patience {
  private aloneSince: number | undefined;

  constructor(
    private readonly address: Address,
    private readonly seconds: number,
    readonly notify: (notice: string) => void,
  ) {}

  /** The answer to some commands, which the client holds while Redis is away. */
  async forRedis<Result>(answer: Promise<Result>, signal: AbortSignal): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        const failure = new Error(`no answer in ${this.seconds} s`);
        timer = setTimeout(reject, Math.min(1000 * this.seconds, LONGEST_TIMER_MS), failure);
        this.notify(`Redis at ${this.address.label} is not answering; waiting up to ${this.seconds} s for it`);
      }, SILENCE_MS);
    });
    try {
      return await unlessAborted(Promise.race([answer, silence]), signal);
    } catch (error) {
      throw error instanceof MontegpuError ? error : redisFailure(this.address, error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Counts the workers that can help, given the versions of all. Throws once there has been none for too long. */
  forWorkers(versions: string[]): number {
    const workers = versions.filter((version) => version === VERSION).length;
    if (workers > 0) {
      this.aloneSince = undefined;
      return workers;
    }
    const others = [...new Set(versions)].map(quoted).join(', ');
    const problem = others
      ? `no workers of montegpu ${VERSION} are on Redis at ${this.address.label}, and those of ${others} refuse its work`
      : `no workers are on Redis at ${this.address.label}`;
    const advice = 'start one with: montegpu worker REDIS_URL';
    if (this.aloneSince === undefined && this.seconds > 0)
      this.notify(`${problem}; waiting up to ${this.seconds} s; ${advice}`);
    this.aloneSince ??= performance.now();
    if (performance.now() - this.aloneSince < 1000 * this.seconds) return 0;
    throw new MontegpuError('NO_WORKERS', `${problem}; ${advice}`);
  }
}
