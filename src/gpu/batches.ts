// Runs a plan on one device, batch by batch.
import { faultError } from '../formula/expression.js';
import { recordsOf, statementsOf } from '../formula/program.js';
import { MontegpuError } from '../job/errors.js';
import { unlessAborted } from '../plan/interruption.js';
import { type Batch, MOMENT, type PathCode, type Plan, type Run } from '../plan/plan.js';
import { describeAdapter } from './adapter.js';
import { type AssembledKernel, assemble } from './assemble.js';
import { type Binding, type Pipeline, type PipelineCache, USAGE } from './pipelines.js';
import { sobolShader, sobolStage } from './sobol-stage.js';
import { pathShader, pathStage, reduceShader, reduceStage, type Stage } from './stages.js';
import { Pace, readBack, Submitter, watched } from './submitter.js';
import { walksOf } from './walks.js';
import { Workspace } from './workspace.js';

/** A device, and what is kept for as long as it lives. */
export interface Workshop {
  device: GPUDevice;
  pipelines: PipelineCache;
  /** By kernel, as counts of operations say little about one kernel's speed against another's. */
  paces: WeakMap<Pipeline, Pace>;
}

export interface Budget {
  /** For the buffers that grow with the batch. One block is run whatever this says. */
  bytes: number;
  paths: number;
}

const BATCHES_IN_FLIGHT = 3;

/** Each walk leaves a status for each path: its steps plus one, or minus the number of its fault. */
function checkStatus(lowest: number, highest: number, code: PathCode, { faults }: AssembledKernel): void {
  if (faults[-lowest - 1]) throw faultError(faults[-lowest - 1]);
  if (lowest === code.steps + 1 && highest === lowest) return;
  throw new MontegpuError(
    'GPU_FAILURE',
    `the adapter finished ${Math.max(lowest - 1, 0)} of a path's ${code.steps} steps; use the cpu back end, or another adapter`,
  );
}

export async function* batches(
  { device, pipelines, paces }: Workshop,
  plan: Plan,
  run: Run,
  budget: Budget,
): AsyncGenerator<Batch> {
  const { passes, blockSize, sobol } = plan;
  const { name, software } = describeAdapter(device.adapterInfo);
  const isLlvmpipe = /llvmpipe/i.test(name);
  const target = {
    uniformBytes: Math.min(device.limits.maxUniformBufferBindingSize, 2 ** 16),
    isLlvmpipe,
    segment: sobol?.segment,
  };
  const kernels = new Map([...new Set(passes.map(({ code }) => code))].map((code) => [code, assemble(code, target)]));
  const walks = walksOf(passes, ({ code }) => kernels.get(code) as AssembledKernel);
  const compiled = async ([source, bindings]: [string, Binding[]]): Promise<Pipeline> => {
    const started = performance.now();
    const { ready, isNew } = pipelines.get(source, bindings);
    const pipeline = await unlessAborted(ready, run.signal);
    if (isNew) run.timing.compileMs += performance.now() - started;
    return pipeline;
  };
  const pathPipelines: Pipeline[] = [];
  for (const { kernel } of walks) pathPipelines.push(await compiled(pathShader(kernel)));
  const [leading] = pathPipelines;
  const pace = paces.get(leading) ?? new Pace();
  paces.set(leading, pace);
  const sobolPipeline = sobol && (await compiled(sobolShader(isLlvmpipe)));
  const reducePipeline = plan.statistics && (await compiled(reduceShader(software, isLlvmpipe)));

  const statistics = plan.statistics && [
    ...plan.statistics,
    ...walks.map((_, i) => [{ column: plan.columns + i, weight: 1 }]),
  ];
  const rows = {
    columns: plan.columns + walks.length,
    carried: Math.max(...walks.map(({ kernel }) => kernel.carried)),
    knots: sobol ? (sobol.bridge.length + 1) * sobol.factors : 0,
  };
  const bytesAPath = 4 * (rows.columns * (statistics ? 1 : 1 + BATCHES_IN_FLIGHT) + rows.carried + rows.knots);
  const mostBlocks = Math.floor(Math.min(budget.paths, budget.bytes / bytesAPath) / blockSize);
  const capacity = blockSize * Math.max(1, Math.min(Math.ceil(run.paths / blockSize), mostBlocks));
  const rowLength = (stride: number): number => (statistics ? statistics.length * MOMENT.size : stride);
  const outputBytes = (stride: number): number =>
    4 * rowLength(stride) * (statistics ? stride / blockSize : rows.columns);
  // Statuses are cleared so that work which an adapter drops cannot pass for the last batch's. Other columns are
  // written by every path, unless a record stands under an if.
  const records = [...kernels.keys()].flatMap(({ program }) => recordsOf(statementsOf(program)));
  const firstCleared = records.some(({ isConditional }) => isConditional) ? 0 : plan.columns;

  function checked(batch: Batch): Batch {
    const { values, paths, stride } = batch;
    walks.forEach(({ pass, kernel }, i) => {
      let lowest = Infinity;
      let highest = -Infinity;
      // A block's moments hold its extremes; without statistics, each path's status stands alone.
      const [first, count, gap] = statistics
        ? [(statistics.length - walks.length + i) * MOMENT.size, Math.ceil(paths / blockSize), stride]
        : [(plan.columns + i) * stride, paths, 1];
      const [low, high] = statistics ? [MOMENT.min, MOMENT.max] : [0, 0];
      for (let at = first; at < first + count * gap; at += gap) {
        lowest = Math.min(lowest, values[at + low]);
        highest = Math.max(highest, values[at + high]);
      }
      checkStatus(lowest, highest, pass.code, kernel);
    });
    return batch;
  }

  const { result: submitter, checked: opened } = watched(device, () => new Submitter(device, pace, run));
  try {
    await opened;
    const { result, checked: allocated } = watched(device, () => {
      const space = new Workspace(submitter, rows.carried * capacity);
      const columns = space.handover(rows.columns * capacity, isLlvmpipe && statistics !== undefined);
      const knots = space.handover(rows.knots * capacity, isLlvmpipe && sobol !== undefined);
      const output = statistics
        ? submitter.buffer(outputBytes(capacity), USAGE.storage | USAGE.copySource | USAGE.copyTarget)
        : columns.buffer;
      const ofPaths = { plan, columns: columns.buffer, knots: knots.readable };
      const reduced = { columns, rows: rows.columns, moments: output };
      const stages: Stage[] = [
        ...(sobol && sobolPipeline ? [sobolStage(space, knots, { sobol, blockSize, isLlvmpipe }, sobolPipeline)] : []),
        ...walks.map((walk, i) => pathStage(space, ofPaths, walk, plan.columns + i, pathPipelines[i])),
        ...(statistics && reducePipeline
          ? [reduceStage(space, reduced, { statistics, blockSize, isLlvmpipe }, reducePipeline)]
          : []),
      ];
      const readable = Array.from({ length: Math.min(BATCHES_IN_FLIGHT, Math.ceil(run.paths / blockSize)) }, () =>
        submitter.buffer(outputBytes(capacity), USAGE.mapRead | USAGE.copyTarget),
      );
      return { stages, columns: columns.buffer, output, readable };
    });
    await allocated;
    const { stages, columns, output, readable } = result;
    // The longest dispatch fills a submission: a batch has as many paths as it can, to keep a large GPU busy.
    const workAPath = stages
      .flatMap((stage) => stage(0, 1, blockSize, Infinity))
      .reduce((most, { work }) => Math.max(most, work), 0);

    const pending: Promise<Batch>[] = [];
    for (let [done, turn] = [0, 0]; done < run.paths || pending.length > 0; ) {
      if (done === run.paths || pending.length === BATCHES_IN_FLIGHT) {
        yield await unlessAborted(pending.splice(0, 1)[0], run.signal);
        continue;
      }
      const blocks = Math.max(1, Math.floor(pace.workPerSubmission / workAPath / blockSize));
      const [firstPath, paths] = [run.firstPath + done, Math.min(run.paths - done, capacity, blocks * blockSize)];
      const stride = blockSize * Math.ceil(paths / blockSize);
      const [into, bytes] = [readable[turn++ % readable.length], outputBytes(stride)];
      const { done: finished } = await submitter.submit(
        // Even one block of long paths can hold a software adapter for too long; a GPU runs them side by side.
        stages.flatMap((stage) => stage(firstPath, paths, stride, software ? pace.workPerSubmission : Infinity)),
        (encoder) => {
          encoder.clearBuffer(columns, 4 * firstCleared * stride, 4 * (rows.columns - firstCleared) * stride);
          if (statistics) encoder.clearBuffer(output, 0, bytes);
        },
        (encoder) => encoder.copyBufferToBuffer(output, 0, into, 0, bytes),
      );
      const contents = readBack(into, run.reserve?.(bytes / 4) ?? new Float32Array(bytes / 4));
      const batch = finished.then(async () =>
        checked({ firstPath, paths, values: await contents, stride: rowLength(stride) }),
      );
      for (const promise of [contents, batch]) promise.catch(() => undefined);
      pending.push(batch);
      done += paths;
    }
  } finally {
    submitter.close();
  }
}
