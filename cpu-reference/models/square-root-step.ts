// One step of a square-root process, in the textbook forms (Andersen 2008; Lord, Koekkoek and van Dijk 2010).
import { normalCdf } from '../../src/analytic/normal.js';
import { SQUARE_ROOT_SCHEMES } from '../../src/models/square-root-step.js';
import type { StepContext } from './twin.js';

export interface RootStep {
  next: number;
  mean: number;
  /** (next − mean)/σ, which stays defined as σ goes to zero. */
  shock: number;
  /** ln E[exp(tilt · shock)]. */
  logMoment(tilt: number): number;
}

export function squareRootStep({ k, sizes }: StepContext, i: number, x: number, z: number): RootStep {
  const level = Math.max(x, 0);
  const sigma = k.volatility[i];
  const mean = x + k.inflow[i] - k.pull[i] * level;
  const spread = Math.sqrt(k.spreadFixed[i] + k.spreadPerUnit[i] * level);
  const psi = Math.min(((sigma * spread) / Math.max(mean, 1e-30)) ** 2, 1e12);
  if (sizes.SCHEME === SQUARE_ROOT_SCHEMES.euler || psi < 1e-18) {
    return { next: mean + sigma * spread * z, mean, shock: spread * z, logMoment: (tilt) => (tilt * spread) ** 2 / 2 };
  }
  if (psi <= 1.5) {
    // next = a (b + z)².
    const b = Math.sqrt(2 / psi - 1 + Math.sqrt((2 / psi) * (2 / psi - 1)));
    const a = mean / (1 + b * b);
    const logMoment = (tilt: number): number => {
      const u = (2 * tilt * a) / sigma;
      return ((u * b) ** 2 / (1 - u) - Math.log1p(-u) - u) / 2;
    };
    return { next: a * (b + z) ** 2, mean, shock: (a * (2 * b * z + z * z - 1)) / sigma, logMoment };
  }
  // Zero with chance p, else exponential with rate beta.
  const p = (psi - 1) / (psi + 1);
  const beta = (1 - p) / mean;
  const next = Math.max(Math.log((1 - p) / normalCdf(-z)), 0) / beta;
  const logMoment = (tilt: number): number =>
    Math.log(p + ((1 - p) * beta) / (beta - tilt / sigma)) - (tilt * mean) / sigma;
  return { next, mean, shock: (next - mean) / sigma, logMoment };
}
