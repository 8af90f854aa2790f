// Pricing on many machines, through BullMQ on Redis.
export { type ErrorCode, MontegpuError } from '../job/errors.js';
export { type ClusterEngine, type ClusterOptions, createClusterEngine } from './cluster-engine.js';
export type { ClusterResult, WorkerShare } from './summary.js';
export { type ClusterWorker, startWorker, type WorkerOptions } from './worker.js';
