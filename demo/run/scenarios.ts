// The small simulations behind the charts.
import { signal } from '@preact/signals';
import type { Job, PriceResult, ProductSpec, Scenarios, SimulationResult } from 'montegpu';
import { isRateModel } from '../presets/index.js';
import type { Outcome } from '../workers/outcome.js';
import type { RemoteEngine } from '../workers/remote-engine.js';
import { bestEngine, cpuEngine } from './engines.js';

export type Drawn = Outcome<SimulationResult> & { job: Job };

export const pathScenarios = signal<Drawn>();
export const curveScenarios = signal<Drawn>();

const QUANTILES = [0.05, 0.25, 0.5, 0.75, 0.95];
const TENORS = [0.25, 1, 2, 3, 5, 7, 10];
const CURVE_PATHS = 512;

export const productsOf = ({ product, products }: Job): ProductSpec[] => products ?? (product ? [product] : []);

/** The formula that the first product is written on, where that is not the model's first observable. */
export function underlyingOf(job: Job): string | undefined {
  const [product] = productsOf(job);
  return 'underlying' in product ? product.underlying : undefined;
}

export async function drawScenarios(job: Job, { adapter }: PriceResult, signal: AbortSignal): Promise<void> {
  const { seed, stepsPerYear, scheme } = job.simulation ?? {};
  async function draw(target: typeof pathScenarios, engine: RemoteEngine, paths: number, scenarios: Scenarios) {
    const simulation = { paths, seed, stepsPerYear, scheme, measure: 'riskNeutral' } as const;
    const outcome = await engine.simulate({ ...job, greeks: undefined, simulation, scenarios }, signal);
    if (outcome) target.value = { ...outcome, job };
  }
  const isRates = isRateModel(job.model.type);
  const underlying = underlyingOf(job);
  const observe = underlying ? [underlying] : isRates ? ['shortRate'] : undefined;
  const paths = adapter ? (adapter.software ? 8192 : 16_384) : 2048;
  const withPayoffs = { times: 60, observe, quantiles: QUANTILES, samples: paths, payoffs: true };
  const curves = { times: 12, observe: [], curves: { tenors: TENORS }, quantiles: QUANTILES, samples: 12 };
  await Promise.all([
    draw(pathScenarios, await bestEngine, paths, withPayoffs),
    // A kernel for a whole curve takes longer to compile than the CPU takes to run these few paths.
    isRates && draw(curveScenarios, await cpuEngine(), CURVE_PATHS, curves),
  ]);
}
