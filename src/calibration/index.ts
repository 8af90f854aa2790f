// The doors to calibration and estimation. What is behind them is loaded on first use.
import type { Host, Engine as PricingEngine } from '../engine/engine.js';
import type { CalibrationJob, Quote, QuoteFileOptions } from '../job/calibration-schema.js';
import { MontegpuError } from '../job/errors.js';
import type { EstimationResult } from './history/result.js';
import type { CalibrateOptions, EstimateOptions, HistorySource } from './options.js';
import type { CalibrationResult } from './result.js';

export type { CalibrateOptions, EstimateOptions, HistorySource };

export interface Engine extends PricingEngine {
  /** Fits a model to quotes. */
  calibrate(job: CalibrationJob, options?: Omit<CalibrateOptions, 'engine' | 'backend'>): Promise<CalibrationResult>;
}

export async function calibrateOn(
  host: Host,
  job: CalibrationJob,
  options: CalibrateOptions = {},
): Promise<CalibrationResult> {
  const { runCalibration } = await import('./calibrate.js');
  return runCalibration(host, job, options);
}

export async function estimateOn(
  host: Host,
  history: HistorySource,
  options: EstimateOptions = {},
): Promise<EstimationResult> {
  const { runEstimation } = await import('./history/estimate.js');
  return runEstimation(host, history, options);
}

/** The quotes in a CSV file's bytes, for a calibration job. */
export async function readQuotes(bytes: Uint8Array | ArrayBuffer, options: QuoteFileOptions = {}): Promise<Quote[]> {
  const { readQuoteTable } = await import('./quote-file.js');
  return (await readQuoteTable(bytes, options)).quotes;
}

export function withCalibration(engine: PricingEngine, host: Host): Engine {
  const life = new AbortController();
  const { dispose } = engine;
  const additions: Pick<Engine, 'calibrate' | 'dispose'> = {
    calibrate(job, options = {}) {
      const signal = options.signal ? AbortSignal.any([options.signal, life.signal]) : life.signal;
      return calibrateOn(host, job, { ...options, engine, signal });
    },
    dispose() {
      life.abort(new MontegpuError('DISPOSED', 'the engine has been disposed of'));
      dispose();
    },
  };
  return Object.assign(engine, additions);
}
