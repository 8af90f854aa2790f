import type { Job } from 'montegpu';
import type { Preset } from './preset.js';

const blackScholes = {
  curve: 0.05,
  model: { type: 'gbm', spot: 100, volatility: 0.2, dividendYield: 0 },
} satisfies Job;

const heston = {
  curve: 0.04,
  model: {
    type: 'heston',
    spot: 100,
    variance: { initial: 0.04, meanReversion: 2, longRunMean: 0.05, volatility: 0.5 },
    correlation: -0.7,
  },
} satisfies Job;

const call = { option: 'call', strike: 100, expiry: 1 } as const;
const greeks = ['delta', 'gamma', 'vega', 'rho', 'theta'];

export const oneAsset: Preset[] = [
  {
    name: 'Up-and-out barrier call',
    cost: 250,
    job: {
      ...blackScholes,
      product: { type: 'barrier', ...call, knock: 'out', upper: 135, monitoring: 'continuous' },
      greeks: ['delta', 'gamma', 'vega'],
    },
  },
  {
    name: 'European call',
    cost: 100,
    job: { ...blackScholes, product: { type: 'vanilla', ...call }, simulation: { varianceReduction: 'none' }, greeks },
  },
  {
    name: 'Asian call, weekly fixings',
    cost: 400,
    job: {
      ...blackScholes,
      product: { type: 'asian', ...call, fixings: 52, average: 'arithmetic' },
      greeks: ['delta', 'vega'],
    },
  },
  {
    name: 'American put',
    cost: 1000,
    job: { ...blackScholes, product: { type: 'vanilla', ...call, option: 'put', exercise: 'american' } },
  },
  {
    name: 'Lookback call',
    cost: 250,
    job: {
      ...blackScholes,
      product: { type: 'lookback', ...call, strike: 'floating', monitoring: 'continuous' },
      greeks: ['vega'],
    },
  },
  {
    name: 'Forward with cash dividends',
    cost: 40,
    job: {
      curve: 0.05,
      model: {
        type: 'gbm',
        spot: 100,
        volatility: 0.25,
        dividends: [
          [0.5, 2],
          [1.5, 2],
        ],
      },
      product: { type: 'forward', strike: 100, expiry: 2 },
    },
  },
  {
    name: 'Heston call',
    cost: 400,
    job: { ...heston, product: { type: 'vanilla', ...call }, greeks: ['delta'] },
  },
  {
    name: 'Local volatility digital',
    cost: 400,
    job: {
      curve: 0.04,
      model: { type: 'localVol', spot: 100, localVolatility: '0.2 * (spot / 100) ** -0.7' },
      product: { type: 'digital', ...call, strike: 105, cash: 10 },
    },
  },
  {
    name: 'Autocallable note, scripted',
    cost: 60,
    job: {
      ...blackScholes,
      product: {
        type: 'script',
        variables: { alive: 1 },
        events: [
          { times: [1, 2, 3], do: 'if (alive > 0 && spot >= 100) {\n  pay(100 + 8 * t)\n  alive = 0\n}' },
          { times: [3], do: 'pay(alive * (spot < 70 ? spot : 100))' },
        ],
      },
    },
  },
  {
    name: 'Call spread, as a book',
    cost: 40,
    job: {
      ...blackScholes,
      products: [
        { type: 'vanilla', name: 'long 95', ...call, strike: 95 },
        { type: 'vanilla', name: 'short 115', ...call, strike: 115, notional: -1 },
      ],
      greeks: ['delta', 'vega'],
    },
  },
];

export const customStates: Preset[] = [
  {
    name: 'Best of two assets',
    cost: 60,
    job: {
      curve: 0.04,
      model: {
        type: 'multiAssetGbm',
        assets: [
          { name: 'a', spot: 100, volatility: 0.2 },
          { name: 'b', spot: 95, volatility: 0.3 },
        ],
        correlation: [
          [1, 0.5],
          [0.5, 1],
        ],
      },
      product: { type: 'vanilla', ...call, strike: 110, underlying: 'max(a, b)' },
      greeks: ['delta'],
    },
  },
  {
    name: 'Mean-reverting commodity, your own SDE',
    cost: 300,
    job: {
      curve: 0.04,
      model: {
        type: 'sde',
        states: [{ name: 'oil', initial: 60, drift: '1.5 * (75 - oil)', diffusion: '0.35 * oil' }],
      },
      product: { type: 'asian', ...call, strike: 70, fixings: 12, underlying: 'oil' },
    },
  },
];
