import { MontegpuError } from '../job/errors.js';
import { throwIfAborted, unlessAborted } from '../plan/interruption.js';
import type { Run } from '../plan/plan.js';
import { IMAGE_SIDE, IMAGE_USAGE, IMAGES, type ImageKind, MAP_READ, type Pipeline, USAGE } from './pipelines.js';

/** Short enough for any watchdog and for prompt cancelling, long enough to hide the cost of a submission. */
const SUBMISSION_MS = 30;
const IN_FLIGHT = 3;
const SLOT_BYTES = 256;
const SLOTS = 64;

/** Thrown for the back end to try again with smaller buffers. */
export class OutOfMemory extends Error {}

export interface Dispatch {
  pipeline: Pipeline;
  bindGroup: GPUBindGroup;
  /** The words of the kernel's uniform at binding 0. */
  parameters: number[];
  workgroups: [number, number?, number?];
  /** Roughly, operations in all. */
  work: number;
}

export type Command = Dispatch | { copy(encoder: GPUCommandEncoder): void; work: number };

export type Resource = GPUBuffer | GPUTextureView;

/** The measured speed of a kernel on a device, which sizes its submissions. */
export class Pace {
  // The first guess suits the slowest software adapter.
  private work = 2 ** 24;
  private milliseconds = 10;

  get workPerSubmission(): number {
    return (SUBMISSION_MS * this.work) / this.milliseconds;
  }

  note(work: number, milliseconds: number): void {
    this.work = 0.75 * this.work + work;
    this.milliseconds = 0.75 * this.milliseconds + Math.max(milliseconds, 0.1);
  }
}

/** Runs synchronous WebGPU calls and rejects with any error that they raise, which WebGPU would otherwise only log. */
export function watched<Result>(device: GPUDevice, calls: () => Result): { result: Result; checked: Promise<void> } {
  const filters = ['out-of-memory', 'internal', 'validation'] as const;
  for (const filter of filters) device.pushErrorScope(filter);
  const popAll = () => Promise.all(filters.map(() => device.popErrorScope()));
  let result: Result;
  try {
    result = calls();
  } catch (error) {
    popAll().catch(() => undefined);
    throw error;
  }
  const checked = popAll().then(([validation, internal, memory]) => {
    if (memory) throw new OutOfMemory(memory.message);
    const error = validation ?? internal;
    if (error) throw new MontegpuError('GPU_FAILURE', `WebGPU refused the work: ${error.message}`);
  });
  return { result, checked };
}

/** One run's buffers and its stream of submissions, several of them in flight. */
export class Submitter {
  readonly parameters: GPUBufferBinding;
  private readonly owned: (GPUBuffer | GPUTexture | GPUQuerySet)[] = [];
  private readonly inFlight: Promise<void>[] = [];
  private readonly timestamps: { querySet: GPUQuerySet; resolved: GPUBuffer; free: GPUBuffer[] } | undefined;
  private lastFinished = 0;

  constructor(
    readonly device: GPUDevice,
    private readonly pace: Pace,
    private readonly run: Run,
  ) {
    this.parameters = { buffer: this.buffer(SLOTS * SLOT_BYTES, USAGE.uniform | USAGE.copyTarget), size: SLOT_BYTES };
    if (!device.features.has('timestamp-query')) return;
    const querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
    this.owned.push(querySet);
    this.timestamps = { querySet, resolved: this.buffer(16, USAGE.queryResolve | USAGE.copySource), free: [] };
    run.timing.gpuMs ??= 0;
  }

  /** A zeroed buffer that lasts until `close`. */
  buffer(bytes: number, usage: number, contents?: Float32Array | Uint32Array): GPUBuffer {
    const buffer = this.device.createBuffer({
      size: Math.max(bytes, 32),
      usage: usage | (contents ? USAGE.copyTarget : 0),
    });
    this.owned.push(buffer);
    if (contents?.length)
      this.device.queue.writeBuffer(buffer, 0, contents.buffer, contents.byteOffset, contents.byteLength);
    return buffer;
  }

  /** Room for some texels, line after line. It lasts until `close`. */
  image(kind: ImageKind, texels: number): GPUTexture {
    const size = [Math.min(IMAGE_SIDE, texels), Math.ceil(texels / IMAGE_SIDE)];
    const texture = this.device.createTexture({ format: IMAGES[kind].format, usage: IMAGE_USAGE, size });
    this.owned.push(texture);
    return texture;
  }

  bindGroup({ layout }: Pipeline, bound: Resource[]): GPUBindGroup {
    const resources = [this.parameters, ...bound.map((each) => ('size' in each ? { buffer: each } : each))];
    return this.device.createBindGroup({
      layout,
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
  }

  /** Queues commands in order, over as many submissions as their work calls for. `done` is for the last of them. */
  async submit(
    commands: Command[],
    before: (encoder: GPUCommandEncoder) => void,
    after: (encoder: GPUCommandEncoder) => void,
  ): Promise<{ done: Promise<unknown> }> {
    for (let first = 0; first < commands.length; ) {
      if (this.inFlight.length >= IN_FLIGHT) await unlessAborted(this.inFlight.splice(0, 1)[0], this.run.signal);
      throwIfAborted(this.run.signal);
      let [end, work] = [first + 1, commands[first].work];
      const room = 1.2 * this.pace.workPerSubmission;
      while (end < Math.min(commands.length, first + SLOTS) && work + commands[end].work <= room)
        work += commands[end++].work;
      const finished = this.send(
        commands.slice(first, end),
        work,
        first === 0 ? before : undefined,
        end === commands.length ? after : undefined,
      );
      // A failure is reported by whoever waits for it; once a run has stopped, no one does.
      finished.catch(() => undefined);
      this.inFlight.push(finished);
      first = end;
    }
    return { done: Promise.all(this.inFlight) };
  }

  close(): void {
    for (const resource of this.owned) resource.destroy();
  }

  private async send(
    commands: Command[],
    work: number,
    before?: (encoder: GPUCommandEncoder) => void,
    after?: (encoder: GPUCommandEncoder) => void,
  ): Promise<void> {
    const { device, timestamps } = this;
    const started = performance.now();
    const { result: stamps, checked } = watched(device, () => {
      const words = new Uint32Array((commands.length * SLOT_BYTES) / 4);
      const encoder = device.createCommandEncoder();
      before?.(encoder);
      let pass: GPUComputePassEncoder | undefined;
      // A copy ends a pass. The first pass stamps the start, and each stamps the end.
      let beginningOfPassWriteIndex: number | undefined = 0;
      for (const [slot, command] of commands.entries()) {
        if ('copy' in command) {
          pass?.end();
          pass = undefined;
          command.copy(encoder);
          continue;
        }
        pass ??= encoder.beginComputePass(
          timestamps && {
            timestampWrites: { querySet: timestamps.querySet, beginningOfPassWriteIndex, endOfPassWriteIndex: 1 },
          },
        );
        beginningOfPassWriteIndex = undefined;
        words.set(command.parameters, (slot * SLOT_BYTES) / 4);
        pass.setPipeline(command.pipeline.pipeline);
        pass.setBindGroup(0, command.bindGroup, [slot * SLOT_BYTES]);
        pass.dispatchWorkgroups(...command.workgroups);
      }
      pass?.end();
      after?.(encoder);
      const isStamped = timestamps && beginningOfPassWriteIndex === undefined;
      const readable = isStamped
        ? (timestamps.free.pop() ?? this.buffer(16, USAGE.mapRead | USAGE.copyTarget))
        : undefined;
      if (timestamps && readable) {
        encoder.resolveQuerySet(timestamps.querySet, 0, 2, timestamps.resolved, 0);
        encoder.copyBufferToBuffer(timestamps.resolved, 0, readable, 0, 16);
      }
      device.queue.writeBuffer(this.parameters.buffer, 0, words);
      device.queue.submit([encoder.finish()]);
      return readable;
    });
    const [ticks] = await Promise.all([
      stamps && readBack(stamps, new BigUint64Array(2)),
      checked,
      device.queue.onSubmittedWorkDone(),
    ]);
    const now = performance.now();
    this.pace.note(work, now - Math.max(started, this.lastFinished));
    this.lastFinished = now;
    if (!stamps || !ticks) return;
    timestamps?.free.push(stamps);
    // Timestamps may be zero or run backwards.
    const [begin, end] = ticks;
    if (begin > 0n && end > begin) this.run.timing.gpuMs = (this.run.timing.gpuMs ?? 0) + Number(end - begin) / 1e6;
  }
}

/** Fills a list from the start of a buffer. */
export async function readBack<List extends ArrayBufferView>(buffer: GPUBuffer, into: List): Promise<List> {
  await buffer.mapAsync(MAP_READ, 0, into.byteLength);
  const mapped = new Uint8Array(buffer.getMappedRange(0, into.byteLength));
  new Uint8Array(into.buffer, into.byteOffset).set(mapped);
  buffer.unmap();
  return into;
}
