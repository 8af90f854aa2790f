// All of the library's work happens here, on either back end, so that the page never waits for it.
import { expose } from 'comlink';
import { type CalibrationJob, calibrate, createEngine, type Engine, type EngineOptions, type Job } from 'montegpu';
import { describeCurveFile } from './curve-report.js';
import { type Outcome, outcomeOf } from './outcome.js';

let engine: Engine;
const running = new Map<number, AbortController>();

function cancellable<Input, Result>(
  work: (input: Input, options: { signal: AbortSignal; onProgress(update: unknown): void }) => Promise<Result>,
) {
  return (id: number, input: Input): Promise<Outcome<Result>> => {
    const controller = new AbortController();
    running.set(id, controller);
    // Sent on the same port as the result, so that none arrives after it.
    const onProgress = (update: unknown): void => postMessage({ progressOf: id, update });
    return outcomeOf(() => work(input, { signal: controller.signal, onProgress })).finally(() => running.delete(id));
  };
}

const service = {
  async open(options: EngineOptions) {
    engine = await createEngine(options);
    return { adapter: engine.adapter, notice: engine.notice };
  },
  price: cancellable((job: Job, options) => engine.price(job, options)),
  simulate: cancellable((job: Job, { signal }) => engine.simulate(job, { signal })),
  calibrate: cancellable((job: CalibrationJob, options) => calibrate(job, { engine, ...options })),
  describeCurveFile: cancellable(describeCurveFile),
  cancel: (id: number): void => running.get(id)?.abort(),
};

export type EngineService = typeof service;
expose(service);
