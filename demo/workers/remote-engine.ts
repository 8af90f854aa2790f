import { wrap } from 'comlink';
import type { CalibrationJob, CalibrationProgress, EngineOptions, Job, Progress } from 'montegpu';
import type { CurveRequest } from './curve-report.js';
import type { EngineService } from './engine-worker.js';
import type { Outcome } from './outcome.js';

export type RemoteEngine = Awaited<ReturnType<typeof openRemoteEngine>>;

/** Rejects if a worker's script cannot be loaded, which no call to it would ever report. */
export const failureOf = (worker: Worker): Promise<never> =>
  new Promise((_, reject) =>
    worker.addEventListener('error', () => reject(new Error('A worker could not be started. Reload the page.'))),
  );

/** An engine in a worker of its own. A call that was cancelled gives `undefined`. */
export async function openRemoteEngine(options: EngineOptions) {
  const worker = new Worker(new URL('./engine-worker.ts', import.meta.url), { type: 'module' });
  const service = wrap<EngineService>(worker);
  let calls = 0;

  async function call<Result, Update>(
    begin: (id: number) => Promise<Outcome<Result>>,
    signal: AbortSignal,
    onProgress?: (update: Update) => void,
  ): Promise<Outcome<Result> | undefined> {
    if (signal.aborted) return undefined;
    const id = calls++;
    const listening = new AbortController();
    const relay = ({ data }: MessageEvent): void => {
      if (data.progressOf === id && !signal.aborted) onProgress?.(data.update);
    };
    worker.addEventListener('message', relay, { signal: listening.signal });
    signal.addEventListener('abort', () => service.cancel(id), { signal: listening.signal });
    const outcome = await begin(id).finally(() => listening.abort());
    return signal.aborted ? undefined : outcome;
  }

  return {
    ...(await Promise.race([service.open(options), failureOf(worker)])),
    price: (job: Job, signal: AbortSignal, onProgress?: (progress: Progress) => void) =>
      call((id) => service.price(id, job), signal, onProgress),
    simulate: (job: Job, signal: AbortSignal) => call((id) => service.simulate(id, job), signal),
    calibrate: (job: CalibrationJob, signal: AbortSignal, onProgress?: (progress: CalibrationProgress) => void) =>
      call((id) => service.calibrate(id, job), signal, onProgress),
    describeCurveFile: (request: CurveRequest, signal: AbortSignal) =>
      call((id) => service.describeCurveFile(id, request), signal),
  };
}
