// The same API as in a browser, with WebGPU from Dawn and curves from files.
import { type CalibrateOptions, calibrateOn, type Engine, withCalibration } from '../calibration/index.js';
import type { CalibrationResult } from '../calibration/result.js';
import { createEngineOn, type EngineOptions } from '../engine/engine.js';
import { listAdapters } from '../gpu/adapter.js';
import type { CalibrationJob } from '../job/calibration-schema.js';
import type { AdapterInfo } from '../plan/plan.js';
import { nodeHost } from './host.js';

export * from '../index.js';
export { readJobFile } from './job-file.js';

/** Opens the best back end that this machine has, or the one asked for. */
export async function createEngine(options?: EngineOptions): Promise<Engine> {
  return withCalibration(await createEngineOn(nodeHost, options), nodeHost);
}

/** Fits a model's parameters to market quotes. */
export function calibrate(job: CalibrationJob, options?: CalibrateOptions): Promise<CalibrationResult> {
  return calibrateOn(nodeHost, job, options);
}

/** The WebGPU adapters that an engine can choose from, best first. */
export function listDevices(): Promise<AdapterInfo[]> {
  return listAdapters(nodeHost.adapters);
}
