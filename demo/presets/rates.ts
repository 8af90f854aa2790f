import type { CurveSpec, ModelSpec, ProductSpec } from 'montegpu';
import type { Preset } from './preset.js';

/** Made up, in the shape of a curve with cuts priced in. */
export const curve: CurveSpec = {
  zeroRates: [
    [0.5, 0.043],
    [1, 0.041],
    [2, 0.0385],
    [5, 0.038],
    [10, 0.042],
    [30, 0.046],
  ],
  interpolation: 'monotoneCubic',
};

const notional = 1_000_000;
const swaption = { type: 'swaption', side: 'payer', strike: 0.04, expiry: 2, end: 7, notional } as const;
const strip = { strike: 0.04, start: 0.25, end: 3, frequency: 4, notional };
const bond = { type: 'bond', maturity: 5, coupon: 0.045, notional: 100 } as const;
const bondCall = {
  type: 'bondOption',
  option: 'call',
  strike: 0.85,
  expiry: 1,
  bond: { maturity: 5 },
  notional: 100,
} as const;
const process = { initial: 0.035, meanReversion: 0.4, longRunMean: 0.05 };
const variance = { initial: 0.0002, meanReversion: 1.2, longRunMean: 0.0003, volatility: 0.02 };
const threeFactors = { initial: 0.035, meanReversion: 0.6, variance };
const mean = { initial: 0.045, meanReversion: 0.15, longRunMean: 0.055 };

const fitted = (name: string, cost: number, model: ModelSpec, product: ProductSpec): Preset => ({
  name,
  cost,
  job: { curve, model, product },
});
const equilibrium = (name: string, cost: number, model: ModelSpec, product: ProductSpec): Preset => ({
  name,
  cost,
  job: { model, product },
});

export const fittedRates: Preset[] = [
  fitted(
    'Hull-White Bermudan swaption',
    400,
    { type: 'hullWhite', meanReversion: 0.1, volatility: 0.01 },
    { ...swaption, expiry: 6, exercise: [1, 2, 3, 4, 5, 6] },
  ),
  fitted(
    'Ho-Lee futures rate',
    30,
    { type: 'hoLee', volatility: 0.01 },
    { type: 'future', start: 5, end: 5.25, notional: 100 },
  ),
  fitted(
    'G2++ cap',
    300,
    {
      type: 'g2',
      factors: [
        { meanReversion: 0.1, volatility: 0.01 },
        { meanReversion: 0.8, volatility: 0.013 },
      ],
      correlation: -0.7,
    },
    { type: 'cap', ...strip },
  ),
  fitted(
    'Black-Karasinski callable bond',
    1000,
    { type: 'blackKarasinski', meanReversion: 0.15, volatility: 0.25 },
    { ...bond, call: { times: [2, 3, 4], price: 1 } },
  ),
  fitted('Black-Derman-Toy floor', 1000, { type: 'bdt', volatility: 0.2 }, { type: 'floor', ...strip, strike: 0.035 }),
  fitted(
    'Two-factor HJM swaption',
    1000,
    { type: 'hjm', factors: [{ volatility: 0.007 }, { volatility: '0.2 * f * exp(-0.5 * tau)' }] },
    swaption,
  ),
  fitted(
    'Stochastic-volatility HJM bond option',
    800,
    {
      type: 'svHjm',
      factors: [
        {
          alpha0: 0.004,
          alpha1: 0.008,
          gamma: 0.45,
          variance: { initial: 1, meanReversion: 0.8, longRunMean: 1.1, volatility: 1 },
          correlation: 0.4,
        },
      ],
    },
    { ...bondCall, strike: 0.86 },
  ),
];

export const equilibriumRates: Preset[] = [
  equilibrium(
    'Vasicek bond option',
    30,
    { type: 'vasicek', ...process, volatility: 0.015 },
    { ...bondCall, strike: 0.83 },
  ),
  equilibrium(
    'Cox-Ingersoll-Ross swap',
    1000,
    { type: 'cir', ...process, volatility: 0.08 },
    { type: 'swap', side: 'payer', strike: 0.04, start: 1, end: 5, frequency: 2, notional },
  ),
  equilibrium(
    'Time-dependent Gaussian FRA',
    30,
    {
      type: 'gaussian',
      initial: 0.03,
      g: [
        [2, 0.008],
        [10, 0.011],
      ],
      h: -0.2,
      volatility: 0.01,
    },
    { type: 'fra', side: 'payer', strike: 0.04, start: 3, end: 3.5, notional },
  ),
  equilibrium(
    'Longstaff-Schwartz bond option',
    600,
    {
      type: 'longstaffSchwartz',
      initial: 0.04,
      initialVariance: 0.0008,
      alpha: 0.004,
      beta: 0.05,
      gamma: 2,
      delta: 0.3,
      eta: 0.6,
      theta: 1.6,
    },
    bondCall,
  ),
  equilibrium('Fong-Vasicek bond', 1000, { type: 'fongVasicek', ...process, variance, correlation: 0.5 }, bond),
  equilibrium(
    'BDFS three-factor bond',
    1000,
    { type: 'bdfs', ...threeFactors, mean: { ...mean, volatility: 0.01 }, correlation: 0.3 },
    bond,
  ),
  equilibrium(
    'Chen three-factor bond',
    1000,
    { type: 'chen', ...threeFactors, mean: { ...mean, volatility: 0.06 } },
    bond,
  ),
];
