import { piecewiseLogMoment } from './affine-transform.js';
import type { ForwardOption } from './black.js';
import {
  optionSign,
  type ProcessParameters,
  requireCorrelation,
  requireFinite,
  requireNonNegative,
  requireSquareRootProcess,
} from './checks.js';
import { type FourierOptions, fourierOptions } from './fourier.js';

/** dF/F = √v dW and dv = κ(θ − v) dt + ξ√v dW', with correlation ρ. */
export interface HestonOption extends ForwardOption {
  expiry: number;
  variance: ProcessParameters;
  correlation: number;
}

/** A calibration asks for many strikes of each expiry, and they share all the work on the transform. */
const recentSmiles: { key: number[]; smile: FourierOptions }[] = [];
const SMILES_KEPT = 32;

function smileOf({ expiry, variance, correlation }: HestonOption): FourierOptions {
  requireNonNegative({ expiry });
  requireSquareRootProcess(variance, 'variance.');
  requireCorrelation({ correlation });
  const { initial, meanReversion, longRunMean, volatility } = variance;
  const key = [expiry, initial, meanReversion, longRunMean, volatility, correlation];
  const known = recentSmiles.find((recent) => recent.key.every((value, i) => value === key[i]));
  if (known) return known.smile;
  const factor = { initial, drift: meanReversion * longRunMean, volatility };
  const spans = [{ varianceRate: 1, covariance: correlation * volatility, meanReversion, length: expiry }];
  const smile = fourierOptions((u) => piecewiseLogMoment(factor, spans, u));
  if (recentSmiles.unshift({ key, smile }) > SMILES_KEPT) recentSmiles.pop();
  return smile;
}

/** A European call or put under Heston's model, by Fourier inversion. */
export function heston(input: HestonOption): number {
  const { option, strike, forward, discount = 1 } = input;
  requireFinite({ strike });
  requireNonNegative({ forward, discount });
  return discount * smileOf(input).vanilla(optionSign(option), forward, strike);
}

/** Pays `cash` if the price ends in the money, under Heston's model. */
export function hestonDigital(input: HestonOption & { cash?: number }): number {
  const { option, strike, forward, discount = 1, cash = 1 } = input;
  requireFinite({ strike, cash });
  requireNonNegative({ forward, discount });
  return cash * discount * smileOf(input).digital(optionSign(option), forward, strike);
}
