import type { CallOptions, EngineOptions, Engine as PricingEngine } from '../engine/engine.js';
import type { EstimationSettings } from '../job/estimation-schema.js';
import type { CurveHistory } from '../market/files/index.js';
import type { CalibrationProgress } from './result.js';

export interface CalibrateOptions extends CallOptions {
  /** Prices the quotes that have no closed form. Without it, one is opened if need be, on `backend`, and closed after. */
  engine?: PricingEngine;
  backend?: EngineOptions['backend'];
  onProgress?(progress: CalibrationProgress): void;
}

/** A file's bytes, what `readCurveFile` made of them, or in Node its path. */
export type HistorySource = CurveHistory | Uint8Array | ArrayBuffer | string;
export type EstimateOptions = EstimationSettings & CallOptions;
