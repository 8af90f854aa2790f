// The doors to calibration and estimation. What is behind them is loaded on first use.
import type { CallOptions, EngineOptions, Host, Engine as PricingEngine } from '../engine/engine.js';
import type { CalibrationJob } from '../job/calibration-schema.js';
import { MontegpuError } from '../job/errors.js';
import type { CalibrationProgress, CalibrationResult } from './result.js';

export interface CalibrateOptions extends CallOptions {
  /** Prices the quotes that have no closed form. Without it, one is opened if need be, on `backend`, and closed after. */
  engine?: PricingEngine;
  backend?: EngineOptions['backend'];
  onProgress?(progress: CalibrationProgress): void;
}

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
