/// <reference types="@webgpu/types" preserve="true" />
import type { EstimationResult } from './calibration/history/result.js';
import {
  type CalibrateOptions,
  calibrateOn,
  type Engine,
  type EstimateOptions,
  estimateOn,
  type HistorySource,
  withCalibration,
} from './calibration/index.js';
import type { CalibrationResult } from './calibration/result.js';
import { createEngineOn, type EngineOptions } from './engine/engine.js';
import { browserAdapters, listAdapters } from './gpu/adapter.js';
import type { CalibrationJob } from './job/calibration-schema.js';
import type { AdapterInfo } from './plan/plan.js';

export * from './analytic/index.js';
export type * from './calibration/history/result.js';
export {
  type CalibrateOptions,
  type Engine,
  type EstimateOptions,
  type HistorySource,
  readQuotes,
} from './calibration/index.js';
export type * from './calibration/result.js';
export type { JobInput } from './engine/check-job.js';
export type { CallOptions, EngineOptions, PriceOptions, SimulateOptions } from './engine/engine.js';
export type { PayoffSummary } from './engine/payoffs.js';
export type { Estimate, Greek, PriceResult, Progress, Provenance, Sensitivity, Valuation } from './engine/result.js';
export type { PathBatch, SimulationResult, Summary } from './engine/simulate.js';
export type { CalibrationJob, Quote, QuoteFileOptions } from './job/calibration-schema.js';
export { type ErrorCode, MontegpuError } from './job/errors.js';
export type { Job, Scenarios, Simulation } from './job/job-schema.js';
export { parseJob } from './job/job-text.js';
export { LIMITS } from './job/limits.js';
export type { ModelSpec } from './job/model-schema.js';
export type { ProductSpec } from './job/product-schema.js';
export type { BondPayment } from './market/index.js';
export * from './market/index.js';
export type { AdapterInfo, Timing } from './plan/plan.js';

const browserHost = { adapters: browserAdapters };

/** Opens the best back end that this machine has, or the one asked for. */
export async function createEngine(options?: EngineOptions): Promise<Engine> {
  return withCalibration(await createEngineOn(browserHost, options), browserHost);
}

/** Fits a model's parameters to market quotes. */
export function calibrate(job: CalibrationJob, options?: CalibrateOptions): Promise<CalibrationResult> {
  return calibrateOn(browserHost, job, options);
}

/** Estimates models of interest rates from a history of yield curves. */
export function estimate(history: HistorySource, options?: EstimateOptions): Promise<EstimationResult> {
  return estimateOn(browserHost, history, options);
}

/** The WebGPU adapters that an engine can choose from, best first. */
export function listDevices(): Promise<AdapterInfo[]> {
  return listAdapters(browserAdapters);
}
