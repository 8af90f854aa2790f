// One of every model and product, for the tests that go through them all.
export const curve = {
  zeroRates: [
    [0.5, 0.044],
    [2, 0.039],
    [5, 0.038],
    [10, 0.042],
    [30, 0.046],
  ],
};
export const process = (initial, meanReversion, longRunMean, volatility) => ({
  initial,
  meanReversion,
  longRunMean,
  volatility,
});
export const gbm = { type: 'gbm', spot: 100, volatility: 0.2 };
export const hullWhite = { type: 'hullWhite', meanReversion: 0.1, volatility: 0.01 };
export const call = { type: 'vanilla', option: 'call', strike: 100, expiry: 1 };
export const asian = { ...call, type: 'asian', fixings: 12 };
export const cap = { type: 'cap', strike: 0.04, start: 0.25, end: 2 };

const heston = { type: 'heston', spot: 100, variance: process(0.04, 1.5, 0.05, 0.8), correlation: -0.7 };
const cir = { type: 'cir', ...process(0.035, 0.3, 0.04, 0.2) };
const stochasticVolatility = {
  initial: 0.04,
  meanReversion: 0.5,
  variance: process(1e-4, 1.2, 2e-4, 0.015),
  correlation: 0.3,
};
export const humped = [
  { alpha0: 0.004, alpha1: 0.008, gamma: 0.45, variance: process(1, 0.8, 1.1, 1), correlation: 0.4 },
  { alpha0: 0.009, gamma: 0, variance: process(0.9, 1.5, 1, 1.2), correlation: -0.2 },
];
export const surface = {
  expiries: [0.5, 1, 2],
  strikes: [70, 85, 100, 115, 130],
  values: [
    [0.29, 0.24, 0.2, 0.18, 0.175],
    [0.275, 0.235, 0.205, 0.186, 0.178],
    [0.26, 0.231, 0.21, 0.195, 0.186],
  ],
};
const pair = (rho) => [
  [1, rho],
  [rho, 1],
];

/** Each has an observable `spot`. */
export const assetModels = {
  gbm: {
    curve,
    model: {
      ...gbm,
      volatility: [
        [0.5, 0.25],
        [1, 0.2],
      ],
      dividendYield: '0.01 + 0.01 * t',
    },
  },
  'gbm with dividends': { curve, model: { ...gbm, dividends: [[0.5, 2]] } },
  multiAssetGbm: {
    curve,
    model: {
      type: 'multiAssetGbm',
      assets: [
        { name: 'other', spot: 50, volatility: 0.3 },
        { name: 'spot', spot: 100, volatility: 0.2 },
      ],
      correlation: pair(0.5),
    },
  },
  localVol: { curve, model: { type: 'localVol', spot: 100, localVolatility: '2 * spot ** -0.5' } },
  'localVol by Euler': {
    curve,
    model: {
      type: 'localVol',
      spot: 100,
      localVolatility: {
        times: [0, 1],
        spots: [60, 100, 150],
        values: [
          [0.3, 0.2, 0.15],
          [0.25, 0.2, 0.18],
        ],
      },
    },
    simulation: { scheme: 'euler' },
  },
  dupire: { curve, model: { type: 'localVol', spot: 100, impliedVolatility: surface } },
  heston: { curve, model: heston },
  'heston by Euler': {
    curve,
    model: { ...heston, variance: process(0.04, 1.5, 0.05, 0.2) },
    simulation: { scheme: 'euler', stepsPerYear: 64 },
  },
  sde: {
    model: {
      type: 'sde',
      states: [
        { name: 'spot', initial: 100, drift: 'r * spot', diffusion: '0.2 * spot' },
        { name: 'r', initial: 0.04, drift: '0.3 * (0.05 - r)', diffusion: 0.01 },
      ],
      correlation: pair(-0.3),
      shortRate: 'r',
    },
    simulation: { stepsPerYear: 64 },
  },
};

export const rateModels = {
  vasicek: {
    model: {
      type: 'vasicek',
      ...process(
        0.04,
        0.3,
        [
          [1, 0.04],
          [2, 0.05],
        ],
        0.01,
      ),
    },
  },
  gaussian: { model: { type: 'gaussian', initial: 0.04, g: '0.01 + 0.001 * t', h: -0.25, volatility: 0.01 } },
  hoLee: { curve, model: { type: 'hoLee', volatility: 0.01 } },
  hullWhite: {
    curve,
    model: {
      type: 'hullWhite',
      meanReversion: [
        [1, -0.1],
        [2, 0.2],
      ],
      volatility: [
        [0.7, 0.012],
        [2, 0.008],
      ],
    },
  },
  'hullWhite by Euler': { curve, model: hullWhite, simulation: { scheme: 'euler' } },
  g2: {
    curve,
    model: {
      type: 'g2',
      factors: [
        { meanReversion: 0.6, volatility: 0.01 },
        { meanReversion: 0.05, volatility: 0.008 },
      ],
      correlation: -0.6,
    },
  },
  cir: { model: cir },
  'cir fitted, exact': { curve, model: { ...cir, fitCurve: true }, simulation: { scheme: 'exact' } },
  'cir by Euler': { model: { ...cir, volatility: 0.08 }, simulation: { scheme: 'euler', stepsPerYear: 128 } },
  longstaffSchwartz: {
    model: {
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
  },
  bdt: {
    curve,
    model: {
      type: 'bdt',
      volatility: [
        [1, 0.25],
        [2, 0.2],
      ],
    },
  },
  blackKarasinski: { curve, model: { type: 'blackKarasinski', meanReversion: 0.15, volatility: 0.25 } },
  fongVasicek: { model: { type: 'fongVasicek', ...stochasticVolatility, longRunMean: 0.045 } },
  bdfs: { model: { type: 'bdfs', ...stochasticVolatility, mean: process(0.04, 0.15, 0.05, 0.01) } },
  chen: { model: { type: 'chen', ...stochasticVolatility, mean: process(0.04, 0.15, 0.05, 0.06) } },
  hjm: {
    curve,
    model: {
      type: 'hjm',
      factors: [
        { volatility: '0.25 * min(max(f, 0), 0.2)' },
        {
          volatility: [
            [0, -0.004],
            [5, 0.002],
          ],
        },
      ],
      correlation: pair(0.2),
    },
  },
  svHjm: { curve, model: { type: 'svHjm', factors: humped } },
  'svHjm, correlated, by QE': {
    curve,
    model: {
      type: 'svHjm',
      factors: humped,
      correlation: [
        [0.5, pair(-0.6)],
        [2, pair(0.3)],
      ],
    },
    simulation: { scheme: 'qe' },
  },
};

const onSpot = { ...call, underlying: 'spot' };

/** Payoffs that are continuous in the path. */
export const assetProducts = [
  onSpot,
  { type: 'forward', strike: 90, expiry: 1, underlying: 'spot' },
  { ...onSpot, type: 'asian', fixings: 12 },
  { ...onSpot, type: 'asian', fixings: 4, average: 'geometric', strike: 'floating' },
  { ...onSpot, type: 'barrier', knock: 'out', lower: 80, upper: 150, monitoring: 'continuous', rebate: 1 },
  { ...onSpot, type: 'lookback', strike: 'floating', monitoring: 'continuous' },
  { ...onSpot, type: 'lookback', option: 'put', monitoring: 12, runningMin: 95 },
];

const onRate = { option: 'call', strike: 0.04, expiry: 1 };

export const rateProducts = [
  { type: 'bond', maturity: 2 },
  { type: 'bond', kind: 'annuity', maturity: 2, coupon: 0.05, frequency: 2 },
  { type: 'bond', kind: 'serial', maturity: 2, coupon: 0.05 },
  { type: 'bond', kind: 'floating', maturity: 2, frequency: 2 },
  { type: 'bondOption', option: 'put', strike: 0.93, expiry: 1, bond: { maturity: 3 } },
  { type: 'bondOption', option: 'call', strike: 1, expiry: 0.5, bond: { maturity: 3, coupon: 0.045 } },
  cap,
  { ...cap, type: 'floor', start: 0 },
  { type: 'fra', side: 'payer', strike: 0.02, start: 1, end: 1.5 },
  { type: 'future', start: 1, end: 1.25 },
  { type: 'swap', side: 'receiver', strike: 0.06, start: 0.5, end: 2.5 },
  { type: 'swaption', side: 'payer', strike: 0.038, expiry: 1, end: 3 },
  { type: 'vanilla', ...onRate, underlying: 'swapRate(2, 1)' },
  { type: 'asian', ...onRate, fixings: 4, underlying: 'rate(0.25)' },
  { type: 'barrier', ...onRate, strike: 0.02, knock: 'out', upper: 0.06, monitoring: 'continuous' },
  { type: 'lookback', ...onRate, monitoring: 4 },
  { type: 'script', events: [{ times: [1, 2], do: 'pay(max(bond(3) - 0.9, 0) + shortRate)' }] },
];
