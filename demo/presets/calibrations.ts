// The quotes are made up, in shapes that markets show. Neither model can match them exactly.
import type { CalibrationJob, Quote } from 'montegpu';
import { curve } from './rates.js';

const STRIKES = [80, 90, 95, 100, 105, 110, 120];
const SMILES: [expiry: number, volatilities: number[]][] = [
  [0.25, [0.286, 0.237, 0.211, 0.186, 0.165, 0.153, 0.152]],
  [1, [0.254, 0.223, 0.209, 0.195, 0.182, 0.171, 0.158]],
  [2, [0.243, 0.222, 0.213, 0.204, 0.195, 0.188, 0.175]],
];

const options = SMILES.flatMap(([expiry, volatilities]) =>
  STRIKES.map(
    (strike, i): Quote => ({
      product: { type: 'vanilla', option: strike < 100 ? 'put' : 'call', strike, expiry },
      blackVolatility: volatilities[i],
    }),
  ),
);

const swaptions = [0.0101, 0.01, 0.0097, 0.0094, 0.0091, 0.0087, 0.0083].map(
  (normalVolatility, i): Quote => ({
    product: { type: 'swaption', side: 'payer', strike: 0.042, expiry: i + 1, end: i + 6 },
    normalVolatility,
  }),
);

export const calibrations: Record<string, CalibrationJob> = {
  'Heston, to an equity smile': {
    curve: 0.04,
    model: {
      type: 'heston',
      spot: 100,
      variance: { initial: 0.04, meanReversion: 1, longRunMean: 0.04, volatility: 0.3 },
      correlation: -0.3,
    },
    fit: ['variance.initial', 'variance.meanReversion', 'variance.longRunMean', 'variance.volatility', 'correlation'],
    quotes: options,
  },
  'Hull-White, to swaptions': {
    curve,
    model: { type: 'hullWhite', meanReversion: 0.2, volatility: 0.005 },
    fit: ['meanReversion', 'volatility'],
    quotes: swaptions,
  },
};
