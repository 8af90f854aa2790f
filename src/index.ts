/// <reference types="@webgpu/types" preserve="true" />
import { createEngineOn, type Engine, type EngineOptions } from './engine/engine.js';
import { browserAdapters, listAdapters } from './gpu/adapter.js';
import type { AdapterInfo } from './plan/plan.js';

export * from './analytic/index.js';
export type { CallOptions, Engine, EngineOptions, PriceOptions, SimulateOptions } from './engine/engine.js';
export type { PayoffSummary } from './engine/payoffs.js';
export type { Estimate, Greek, PriceResult, Progress, Provenance, Sensitivity, Valuation } from './engine/result.js';
export type { PathBatch, SimulationResult, Summary } from './engine/simulate.js';
export { type ErrorCode, MontegpuError } from './job/errors.js';
export type { Job, Scenarios, Simulation } from './job/job-schema.js';
export { parseJob } from './job/job-text.js';
export { LIMITS } from './job/limits.js';
export type { ModelSpec } from './job/model-schema.js';
export type { ProductSpec } from './job/product-schema.js';
export type { BondPayment } from './market/index.js';
export * from './market/index.js';
export type { AdapterInfo, Timing } from './plan/plan.js';

/** Opens the best back end that this machine has, or the one asked for. */
export function createEngine(options?: EngineOptions): Promise<Engine> {
  return createEngineOn({ adapters: browserAdapters }, options);
}

/** The WebGPU adapters that an engine can choose from, best first. */
export function listDevices(): Promise<AdapterInfo[]> {
  return listAdapters(browserAdapters);
}
