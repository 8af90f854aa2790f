// Prices the job, then draws its scenarios. A newer job cancels whatever is left of an older one.
import { batch, signal } from '@preact/signals';
import type { Job, PriceResult, Progress } from 'montegpu';
import { pathsOnCpu } from '../presets/preset.js';
import { type Fault, type Outcome, outcomeOf } from '../workers/outcome.js';
import { bestEngine, cpuEngine, Latest } from './engines.js';
import { drawScenarios } from './scenarios.js';

export const status = signal<'running' | 'done' | 'cancelled' | 'failed'>('running');
/** The last job that was priced to the end. It stays on show, dimmed, until the next one has figures. */
export const priced = signal<{ job: Job; result: PriceResult }>();
export const fault = signal<Fault>();
/** The estimates of the present run so far. */
export const trail = signal<Progress[]>([]);
export const crossCheck = signal<'running' | Outcome<{ gpu: PriceResult; cpu: PriceResult }>>();

const run = new Latest();
const check = new Latest();
/** Long enough to skip the values that a slider passes through. */
const SETTLE_MS = 60;
/** A long run keeps the estimates that are this much apart in paths, and the latest. */
const TRAIL_SPACING = 1.02;
const SHORTEST_RUN = 4096;

function extendTrail(progress: Progress): void {
  const [beforeLast, last] = trail.value.slice(-2);
  const isCrowded = last && last.paths < TRAIL_SPACING * beforeLast.paths;
  trail.value = [...(isCrowded ? trail.value.slice(0, -1) : trail.value), progress];
}

/** Progress comes once a batch, and a fast GPU may need only one. Shorter runs on the same draws show what came before. */
async function extendTrailBack(job: Job, signal: AbortSignal): Promise<void> {
  const engine = await bestEngine;
  for (let paths = Math.floor(trail.value[0]?.paths / 2); paths >= SHORTEST_RUN; paths = Math.floor(paths / 2)) {
    const simulation = { ...job.simulation, tolerance: undefined, paths };
    const { result } = (await engine.price({ ...job, simulation }, signal)) ?? {};
    if (!result) return;
    trail.value = [{ ...result, totalPaths: result.paths, fraction: 1 }, ...trail.value];
  }
}

export async function price(job: Job): Promise<void> {
  const signal = run.begin();
  check.cancel();
  batch(() => {
    status.value = 'running';
    trail.value = [];
    crossCheck.value = undefined;
  });
  await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  const outcome = await (await bestEngine).price(job, signal, extendTrail);
  if (!outcome) return;
  batch(() => {
    fault.value = outcome.fault;
    status.value = outcome.fault ? 'failed' : 'done';
    if (outcome.result) priced.value = { job, result: outcome.result };
  });
  if (!outcome.result) return;
  await drawScenarios(job, outcome.result, signal);
  if (signal.aborted) return;
  // Each shorter run would fit an exercise rule anew, and so estimate something else.
  if (!outcome.result.exercise) await extendTrailBack(job, signal);
}

export function cancel(): void {
  run.cancel();
  status.value = 'cancelled';
  fault.value = undefined;
}

/** Runs the same draws on both back ends, few enough for the CPU, so that they differ by rounding alone. */
export async function checkOnCpu(job: Job, { paths, steps }: PriceResult): Promise<void> {
  const signal = check.begin();
  crossCheck.value = 'running';
  const simulation = { ...job.simulation, tolerance: undefined, paths: Math.min(paths, pathsOnCpu(16 * (steps + 1))) };
  const smaller = { ...job, greeks: undefined, simulation };
  const outcome = await outcomeOf(async () => {
    const engines = await Promise.all([bestEngine, cpuEngine()]);
    const [gpu, cpu] = await Promise.all(engines.map((engine) => engine.price(smaller, signal)));
    if (!gpu?.result || !cpu?.result) throw new Error((gpu?.fault ?? cpu?.fault)?.message);
    return { gpu: gpu.result, cpu: cpu.result };
  });
  if (!signal.aborted) crossCheck.value = outcome;
}
