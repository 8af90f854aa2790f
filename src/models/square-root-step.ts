// dx = (drive − κx) dt + σ√x dW over one step, in the terms that shaders/models/square-root-step.wgsl reads.
import { decayIntegral } from '../analytic/decay.js';
import type { Expr } from '../formula/expression.js';
import type { Process } from '../job/model-schema.js';
import { stepInput } from './model.js';

export interface SquareRootStep {
  /** The mean of the next value is x − pull·x + inflow. */
  pull: number;
  inflow: number;
  /** Its variance is σ² (spreadFixed + spreadPerUnit·x). */
  spreadFixed: number;
  spreadPerUnit: number;
  volatility: number;
  /** ∫x ≈ weight·(x + x') + area, which is exact in its mean. */
  weight: number;
  area: number;
  /** ∫√x dW ≈ gain·(x' − mean)/σ, which leaves a share 1 − explained of its variance out. */
  gain: number;
  explained: number;
}

export interface SquareRootTerms {
  meanReversion: number;
  drive: number;
  volatility: number;
}

/** The values of the kernels' SCHEME constant. */
export const SQUARE_ROOT_SCHEMES = { qe: 0, euler: 1, exact: 2 };

export function termsOf({ meanReversion, longRunMean, volatility }: Process): SquareRootTerms {
  return { meanReversion, drive: meanReversion * longRunMean, volatility };
}

/** tanh(aΔ/2)/a: the weight of each end in the mean of a mean-reverting bridge. */
export function endWeight(meanReversion: number, dt: number): number {
  return decayIntegral(meanReversion, dt) / (1 + Math.exp(-meanReversion * dt));
}

export function squareRootStep(
  terms: SquareRootTerms,
  dt: number,
  scheme: keyof typeof SQUARE_ROOT_SCHEMES,
): SquareRootStep {
  const { meanReversion: kappa, drive, volatility } = terms;
  const y = kappa * dt;
  if (scheme === 'euler') {
    const noise = { spreadFixed: 0, spreadPerUnit: dt, volatility, gain: 1, explained: 1 };
    return { pull: y, inflow: drive * dt, weight: dt / 2, area: 0, ...noise };
  }
  const b = decayIntegral(kappa, dt);
  const weight = endWeight(kappa, dt);
  return {
    pull: kappa * b,
    inflow: drive * b,
    spreadFixed: (drive * b * b) / 2,
    spreadPerUnit: b * Math.exp(-y),
    volatility,
    weight,
    area: drive * (Math.abs(y) < 1e-2 ? ((dt * dt * y) / 12) * (1 - (y * y) / 10) : (dt - 2 * weight) / kappa),
    gain: 1 + kappa * weight,
    explained: (2 * weight) / dt,
  };
}

/** The kernel's inputs for several processes, each with its list of steps. */
export function squareRootInputs(processes: SquareRootStep[][]): Record<string, Expr[]> {
  const keys = ['pull', 'inflow', 'spreadFixed', 'spreadPerUnit', 'volatility', 'weight', 'area'] as const;
  return Object.fromEntries(keys.map((key) => [key, processes.map((steps) => stepInput(steps, (step) => step[key]))]));
}

/** The mean of the process at each point of the timeline. */
export function meanPath(initial: number, steps: SquareRootStep[]): number[] {
  const means = [initial];
  for (const [i, { pull, inflow }] of steps.entries()) means.push(means[i] * (1 - pull) + inflow);
  return means;
}

/** A grid that keeps up with fast reversion and wild variance, in whole doublings so that it seldom changes. */
export function stepsPerYearFor(least: number, ...rates: number[]): number {
  return least * 2 ** Math.min(5, Math.max(0, Math.ceil(Math.log2(Math.max(...rates) / least))));
}
