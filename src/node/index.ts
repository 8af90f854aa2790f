// The same API as in a browser, with WebGPU from Dawn and curves from files.
import type { EstimationResult } from '../calibration/history/result.js';
import {
  type CalibrateOptions,
  calibrateOn,
  type Engine,
  type EstimateOptions,
  estimateOn,
  type HistorySource,
  withCalibration,
} from '../calibration/index.js';
import type { CalibrationResult } from '../calibration/result.js';
import { createEngineOn, type EngineOptions } from '../engine/engine.js';
import { listAdapters } from '../gpu/adapter.js';
import type { CalibrationJob } from '../job/calibration-schema.js';
import type { AdapterInfo } from '../plan/plan.js';
import { nodeHost } from './host.js';

export * from '../index.js';
export { readJobFile } from './job-file.js';
export { writeModelFile } from './model-file.js';

/** Opens the best back end that this machine has, or the one asked for. */
export async function createEngine(options?: EngineOptions): Promise<Engine> {
  return withCalibration(await createEngineOn(nodeHost, options), nodeHost);
}

/** Fits a model's parameters to market quotes. */
export function calibrate(job: CalibrationJob, options?: CalibrateOptions): Promise<CalibrationResult> {
  return calibrateOn(nodeHost, job, options);
}

/** Estimates models of interest rates from a history of yield curves. */
export function estimate(history: HistorySource, options?: EstimateOptions): Promise<EstimationResult> {
  return estimateOn(nodeHost, history, options);
}

/** The WebGPU adapters that an engine can choose from, best first. */
export function listDevices(): Promise<AdapterInfo[]> {
  return listAdapters(nodeHost.adapters);
}
