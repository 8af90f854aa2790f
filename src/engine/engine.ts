import * as z from 'zod/mini';
import { createCpuBackend } from '../../cpu-reference/backend.js';
import { type AdapterSource, openDevice } from '../gpu/adapter.js';
import { createGpuBackend } from '../gpu/backend.js';
import { invalid, MontegpuError } from '../job/errors.js';
import { count, object } from '../job/fields.js';
import { validate } from '../job/validate.js';
import { throwIfAborted } from '../plan/interruption.js';
import type { AdapterInfo, Backend } from '../plan/plan.js';
import { type CheckedJob, type CurveFileResolver, checkJob, type FileReader, type JobInput } from './check-job.js';
import type { Runner } from './columns.js';
import { type PriceHooks, price } from './price.js';
import type { PriceResult, Provenance } from './result.js';
import { type SimulateHooks, type SimulationResult, simulate } from './simulate.js';

export interface EngineOptions {
  /** `auto` takes a hardware GPU, else a software adapter, else the CPU reference. `gpu` fails rather than falls back. */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** The host's own device, which the engine neither replaces nor destroys. */
  device?: GPUDevice;
  /** Caps the paths in one batch, and so the GPU memory used. It changes no result. */
  maxBatchPaths?: number;
}

export interface CallOptions {
  /** Cancels the call, which then rejects with the code ABORTED. */
  signal?: AbortSignal;
  /** In Node, the folder that a job's `file`s are relative to; the working directory by default. */
  directory?: string;
}

export type PriceOptions = CallOptions & Pick<PriceHooks, 'onProgress'>;
export type SimulateOptions = CallOptions & SimulateHooks;

export interface Engine {
  readonly backend: 'gpu' | 'cpu';
  readonly adapter: AdapterInfo | null;
  /** Where `auto` fell back to the CPU: why, and how to get the fast path. It is also in each result's warnings. */
  readonly notice: string | undefined;
  /** Prices a product or a book. Calls may overlap. */
  price(job: JobInput, options?: PriceOptions): Promise<PriceResult>;
  /** Simulates the observables that `job.scenarios` lists. */
  simulate(job: JobInput, options?: SimulateOptions): Promise<SimulationResult>;
  /** Stops any calls under way and frees the device. */
  dispose(): void;
}

/** What differs between a browser and Node. */
export interface Host {
  adapters: AdapterSource;
  resolveCurveFile?: CurveFileResolver;
  readFile?: FileReader;
}

const optionsSchema = object({
  backend: z.optional(z.enum(['auto', 'gpu', 'cpu'])),
  device: z.optional(z.custom<GPUDevice>((device) => typeof (device as GPUDevice | null)?.createBuffer === 'function')),
  maxBatchPaths: z.optional(count),
});

export async function openBackend(
  { adapters }: Host,
  options: EngineOptions,
): Promise<{ backend: Backend; notice?: string }> {
  const { backend = 'auto', device, maxBatchPaths } = validate(optionsSchema, options, 'options');
  if (backend === 'cpu' && device) throw invalid('options.device', 'cannot go with the cpu back end');
  if (backend === 'cpu') return { backend: createCpuBackend() };
  if (device) return { backend: createGpuBackend(device, { maxBatchPaths }) };
  const reopen = (): Promise<GPUDevice | string> => openDevice(adapters);
  const opened = await reopen();
  if (typeof opened !== 'string') return { backend: createGpuBackend(opened, { reopen, maxBatchPaths }) };
  if (backend === 'gpu') throw new MontegpuError('NO_ADAPTER', opened);
  return { backend: createCpuBackend(), notice: `running on the slow CPU reference, because ${opened}` };
}

/** `distribute` sends the main run of each price elsewhere; trial paths stay on this engine's own back end. */
export async function createEngineOn(
  host: Host,
  options: EngineOptions = {},
  distribute?: PriceHooks['distribute'],
): Promise<Engine> {
  const { backend, notice } = await openBackend(host, options);
  const running = new Set<AbortController>();
  let disposal: MontegpuError | undefined;

  async function call<Result extends Provenance>(
    input: JobInput,
    { signal, directory }: CallOptions,
    work: (runner: Runner, checked: CheckedJob) => Promise<Result>,
  ): Promise<Result> {
    if (disposal) throw disposal;
    const started = performance.now();
    const controller = new AbortController();
    const cancel = (): void => controller.abort(signal?.reason);
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    running.add(controller);
    try {
      const checked = await checkJob(input, host.resolveCurveFile, directory, host.readFile);
      if (notice) checked.warnings.unshift(notice);
      const timing = { totalMs: 0, compileMs: 0, gpuMs: null };
      const result = await work({ backend, signal: controller.signal, timing }, checked);
      throwIfAborted(controller.signal);
      return { ...result, timing: { ...timing, totalMs: performance.now() - started } };
    } finally {
      running.delete(controller);
      signal?.removeEventListener('abort', cancel);
    }
  }

  return {
    backend: backend.kind,
    get adapter() {
      return backend.adapter;
    },
    notice,
    price: (job, options = {}) =>
      call(job, options, (runner, checked) => price(runner, checked, { onProgress: options.onProgress, distribute })),
    simulate: (job, options = {}) => call(job, options, (runner, checked) => simulate(runner, checked, options)),
    dispose() {
      if (disposal) return;
      disposal = new MontegpuError('DISPOSED', 'the engine has been disposed of');
      for (const controller of running) controller.abort(disposal);
      backend.dispose();
    },
  };
}
