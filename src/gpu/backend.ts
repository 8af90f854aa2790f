// The GPU back end: a device, and what to do when it runs out of memory or is lost.
import { MontegpuError, messageOf } from '../job/errors.js';
import { throwIfAborted } from '../plan/interruption.js';
import type { Backend, Batch, Plan, Run } from '../plan/plan.js';
import { describeAdapter } from './adapter.js';
import { batches, type Workshop } from './batches.js';
import { PipelineCache } from './pipelines.js';
import { OutOfMemory } from './submitter.js';

/** A GPU needs many paths at once; a software adapter does not, and is slow to set large buffers up. */
const BUDGET_BYTES = { hardware: 96 * 2 ** 20, software: 4 * 2 ** 20 };
const MOST_BATCH_PATHS = 2 ** 20;
const SMALLEST_BUDGET_BYTES = 2 ** 16;
const MOST_LOSSES = 3;

/** A failed call can be reported before the loss that caused it. */
const WAIT_FOR_LOSS_MS = 100;

export interface GpuOptions {
  /** Gives a new device, or the reason why not. Absent for a host's own device, which is never replaced or destroyed. */
  reopen?(): Promise<GPUDevice | string>;
  maxBatchPaths?: number;
}

const workshopOn = (device: GPUDevice): Workshop => ({
  device,
  pipelines: new PipelineCache(device),
  paces: new WeakMap(),
});

function lossOf(device: GPUDevice): Promise<GPUDeviceLostInfo | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, WAIT_FOR_LOSS_MS);
    device.lost.then(resolve).finally(() => clearTimeout(timer));
  });
}

export function createGpuBackend(device: GPUDevice, { reopen, maxBatchPaths }: GpuOptions): Backend {
  let workshop = workshopOn(device);
  let replacing: Promise<void> | undefined;
  let isDisposed = false;

  async function replace(open: NonNullable<GpuOptions['reopen']>): Promise<void> {
    const next = await open();
    if (typeof next === 'string')
      throw new MontegpuError('DEVICE_LOST', `the GPU was lost, and no other is to be had: ${next}`);
    if (isDisposed) next.destroy();
    workshop = workshopOn(next);
    backend.adapter = describeAdapter(next.adapterInfo);
  }

  async function recover(failed: Workshop, error: unknown, losses: number): Promise<void> {
    const loss = await lossOf(failed.device);
    if (!loss)
      throw error instanceof MontegpuError
        ? error
        : new MontegpuError('GPU_FAILURE', messageOf(error), { cause: error });
    const cause = loss.message || loss.reason;
    if (!reopen)
      throw new MontegpuError(
        'DEVICE_LOST',
        `the GPUDevice given to createEngine was lost (${cause}); create an engine on a new one`,
      );
    if (losses > MOST_LOSSES)
      throw new MontegpuError(
        'DEVICE_LOST',
        `the GPU was lost ${losses} times in one run (${cause}); try the cpu back end`,
      );
    // Concurrent runs share one replacement.
    if (workshop === failed) {
      replacing ??= replace(reopen).finally(() => {
        replacing = undefined;
      });
    }
    await replacing;
  }

  async function* run(plan: Plan, whole: Run): AsyncGenerator<Batch> {
    let bytes = BUDGET_BYTES[backend.adapter?.software ? 'software' : 'hardware'];
    const paths = Math.min(maxBatchPaths ?? Infinity, MOST_BATCH_PATHS);
    for (let [done, losses] = [0, 0]; done < whole.paths; ) {
      const current = workshop;
      try {
        const rest = { ...whole, firstPath: whole.firstPath + done, paths: whole.paths - done };
        for await (const batch of batches(current, plan, rest, { bytes, paths })) {
          done += batch.paths;
          yield batch;
        }
      } catch (error) {
        throwIfAborted(whole.signal);
        if (error instanceof MontegpuError && error.isBadInput) throw error;
        if (!(error instanceof OutOfMemory)) await recover(current, error, ++losses);
        else if (bytes > SMALLEST_BUDGET_BYTES) bytes /= 4;
        else
          throw new MontegpuError('GPU_FAILURE', `the GPU has no memory for even one block of paths: ${error.message}`);
      }
    }
  }

  const backend: Backend = {
    kind: 'gpu',
    adapter: describeAdapter(device.adapterInfo),
    run,
    dispose() {
      isDisposed = true;
      if (reopen) workshop.device.destroy();
    },
  };
  return backend;
}
