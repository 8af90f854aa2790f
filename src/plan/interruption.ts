import { MontegpuError } from '../job/errors.js';

const LONGEST_TURN_MS = 15;

function abortError({ reason }: AbortSignal): MontegpuError {
  return reason instanceof MontegpuError
    ? reason
    : new MontegpuError('ABORTED', 'the run was cancelled', { cause: reason });
}

export function throwIfAborted(signal: AbortSignal): void {
  if (signal.aborted) throw abortError(signal);
}

/** The promise's result, unless the signal fires first. */
export function unlessAborted<Result>(promise: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Lets long work on the host give way now and then, so that pages stay alive and cancelling works. */
export class Turns {
  private started = performance.now();

  constructor(private readonly signal: AbortSignal) {}

  get isOver(): boolean {
    return performance.now() - this.started > LONGEST_TURN_MS;
  }

  async giveWay(): Promise<void> {
    if (this.isOver) {
      await new Promise((resolve) => setTimeout(resolve));
      this.started = performance.now();
    }
    throwIfAborted(this.signal);
  }
}
