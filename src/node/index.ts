// The same API as in a browser, with WebGPU from Dawn and curves from files.
import { createEngineOn, type Engine, type EngineOptions } from '../engine/engine.js';
import { listAdapters } from '../gpu/adapter.js';
import type { AdapterInfo } from '../plan/plan.js';
import { nodeHost } from './host.js';

export * from '../index.js';
export { readJobFile } from './job-file.js';

/** Opens the best back end that this machine has, or the one asked for. */
export function createEngine(options?: EngineOptions): Promise<Engine> {
  return createEngineOn(nodeHost, options);
}

/** The WebGPU adapters that an engine can choose from, best first. */
export function listDevices(): Promise<AdapterInfo[]> {
  return listAdapters(nodeHost.adapters);
}
