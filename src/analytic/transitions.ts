import { invalid } from '../job/errors.js';
import {
  type ProcessParameters,
  requireFinite,
  requireGaussianProcess,
  requireNonNegative,
  requireNumber,
  requirePositive,
  requireSquareRootProcess,
  unlessExploded,
} from './checks.js';
import { noncentralChiSquareCdf, noncentralChiSquarePdf } from './chi-square.js';
import { decayIntegral } from './decay.js';
import { normalCdf, normalPdf } from './normal.js';

/** The law of a process at a later time. Without variance, the density is infinite at the mean and 0 elsewhere. */
export interface Transition {
  mean: number;
  variance: number;
  density(x: number): number;
  cdf(x: number): number;
}

function transition({ mean, variance, density, cdf }: Transition): Transition {
  return {
    mean,
    variance,
    density(x) {
      requireNumber({ x });
      if (variance > 0) return density(x);
      return x === mean ? Infinity : 0;
    },
    cdf(x) {
      requireNumber({ x });
      return variance > 0 ? cdf(x) : Number(x >= mean);
    },
  };
}

function normalTransition(mean: number, deviation: number): Transition {
  return transition({
    mean,
    variance: deviation * deviation,
    density: (x) => normalPdf((x - mean) / deviation) / deviation,
    cdf: (x) => normalCdf((x - mean) / deviation),
  });
}

/** dS/S = drift dt + σ dW. The risk-neutral drift is the rate less the yield. */
export function gbmTransition(input: { spot: number; drift: number; volatility: number; time: number }): Transition {
  const { spot, drift, volatility, time } = input;
  requirePositive({ spot });
  requireFinite({ drift });
  requireNonNegative({ volatility, time });
  const mean = spot * Math.exp(drift * time);
  if (mean === 0 || mean === Infinity) throw invalid('drift', `${drift} over ${time} years overflows; use decimals`);
  const deviation = volatility * Math.sqrt(time);
  const score = (x: number): number => Math.log(x / mean) / deviation + deviation / 2;
  return transition({
    mean,
    variance: mean * (mean * Math.expm1(deviation * deviation)),
    density: (x) => (x > 0 ? normalPdf(score(x)) / x / deviation : 0),
    cdf: (x) => (x > 0 ? normalCdf(score(x)) : 0),
  });
}

/** dx = a(θ − x) dt + σ dW. */
export function ornsteinUhlenbeckTransition(input: ProcessParameters & { time: number }): Transition {
  const { initial, meanReversion, longRunMean, volatility, time } = input;
  requireGaussianProcess(input, '');
  requireNonNegative({ time });
  const deviation = unlessExploded(volatility * Math.sqrt(decayIntegral(2 * meanReversion, time)));
  const mean = initial + (initial - longRunMean) * Math.expm1(-meanReversion * time);
  return normalTransition(mean, deviation);
}

/** dx = κ(θ − x) dt + σ√x dW, whose law is a scaled noncentral χ². */
export function squareRootTransition(input: ProcessParameters & { time: number }): Transition {
  const { initial, meanReversion, longRunMean, volatility, time } = input;
  requireSquareRootProcess(input, '');
  requireNonNegative({ time });
  const decay = decayIntegral(meanReversion, time);
  const scale = (volatility * volatility * decay) / 4;
  const [remembered, gained] = [initial * Math.exp(-meanReversion * time), meanReversion * longRunMean * decay];
  const law = { degrees: gained / scale, noncentrality: remembered / scale };
  const [mean, variance] = [remembered + gained, 2 * scale * (2 * remembered + gained)];
  // Here the skew is below rounding.
  if (mean > 1e32 * scale) return normalTransition(mean, Math.sqrt(variance));
  return transition({
    mean,
    variance,
    density: (x) => noncentralChiSquarePdf({ ...law, x: x / scale }) / scale,
    cdf: (x) => noncentralChiSquareCdf({ ...law, x: x / scale }),
  });
}
