// The bias of each default grid: a Sobol price against a closed form, or against the same model's exact value.
const process = (initial, meanReversion, longRunMean, volatility) => ({
  initial,
  meanReversion,
  longRunMean,
  volatility,
});
const curve = {
  zeroRates: [
    [0.5, 0.044],
    [2, 0.039],
    [5, 0.038],
    [10, 0.042],
  ],
};
const gbm = { type: 'gbm', spot: 100, volatility: 0.2 };
const call = { type: 'vanilla', option: 'call', strike: 100, expiry: 1 };
const barrier = { ...call, type: 'barrier', knock: 'out', lower: 90, monitoring: 'continuous' };
const cap = { type: 'cap', strike: 0.04, start: 0.25, end: 3 };
const heston = (...variance) => ({ type: 'heston', spot: 100, variance: process(...variance), correlation: -0.7 });
const hullWhite = { type: 'hullWhite', meanReversion: 0.1, volatility: 0.01 };
const cir = { type: 'cir', ...process(0.035, 0.3, 0.04, 0.2) };
const variance = process(1e-4, 1.2, 2e-4, 0.015);
const svHjm = {
  type: 'svHjm',
  factors: [{ alpha0: 0.004, alpha1: 0.008, gamma: 0.45, variance: process(1, 0.8, 1.1, 1), correlation: 0.4 }],
};
const smile = {
  expiries: [0.5, 1],
  strikes: [70, 85, 100, 115, 130],
  values: [
    [0.29, 0.24, 0.2, 0.18, 0.175],
    [0.275, 0.235, 0.2, 0.186, 0.178],
  ],
};
const scheme = (name) => ({ simulation: { scheme: name } });

/** A name, a job, and what to change in it for a job with the same value and a closed form. */
const CASES = [
  [
    'continuous geometric Asian',
    { model: gbm, product: { ...call, type: 'asian', fixings: 'continuous', average: 'geometric' } },
  ],
  ['continuous barrier, rebate at the hit', { model: gbm, product: { ...barrier, rebate: 3 } }],
  ['continuous double barrier', { model: gbm, product: { ...barrier, lower: 80, upper: 130 } }],
  ['continuous lookback', { model: gbm, product: { ...call, type: 'lookback', monitoring: 'continuous' } }],
  [
    'localVol by Dupire, call',
    { model: { type: 'localVol', spot: 100, impliedVolatility: smile }, product: call },
    { model: gbm },
  ],
  ['heston by qe, call', { model: heston(0.04, 1.5, 0.04, 0.3), product: call }],
  ['heston by qe, Feller broken, call', { model: heston(0.04, 0.5, 0.04, 1), product: call }],
  ['heston by euler, Feller broken, call', { model: heston(0.04, 0.5, 0.04, 1), product: call, ...scheme('euler') }],
  [
    'sde as GBM, call',
    {
      model: { type: 'sde', states: [{ name: 'spot', initial: 100, drift: '0.05 * spot', diffusion: '0.2 * spot' }] },
      product: call,
    },
    { model: gbm },
  ],
  ['hullWhite by euler, cap', { curve, model: hullWhite, product: cap, ...scheme('euler') }],
  ...['qe', 'exact', 'euler'].map((name) => [
    `cir by ${name}, Feller broken, cap`,
    { model: cir, product: cap, ...scheme(name) },
  ]),
  [
    'longstaffSchwartz, cap',
    {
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
      product: cap,
    },
  ],
  [
    'blackKarasinski, 10-year bond',
    {
      curve,
      model: { type: 'blackKarasinski', meanReversion: 0.1, volatility: 0.25 },
      product: { type: 'bond', maturity: 10 },
    },
  ],
  [
    'chen, cap',
    {
      model: {
        type: 'chen',
        initial: 0.04,
        meanReversion: 0.5,
        variance,
        correlation: 0.3,
        mean: process(0.04, 0.15, 0.05, 0.06),
      },
      product: cap,
    },
  ],
  [
    'hjm as Hull-White, cap',
    { curve, model: { type: 'hjm', factors: [{ volatility: '0.01 * exp(-0.1 * tau)' }] }, product: cap },
    { model: hullWhite },
  ],
  ['svHjm, cap', { curve, model: svHjm, product: cap }],
];

const put = (spot, volatility, expiry, exercise) => ({
  curve: 0.06,
  model: { type: 'gbm', spot, volatility },
  product: { type: 'vanilla', option: 'put', strike: 40, expiry, exercise },
});
/** Jobs with their values by finite differences (QuantLib 1.29). */
const BY_GRID = [
  [
    'heston by qe, continuous barrier',
    { curve: 0.05, model: heston(0.04, 1.5, 0.04, 0.5), product: { ...barrier, lower: 95 } },
    5.5273,
  ],
  ['put at 36, 50 dates in a year', put(36, 0.2, 1, 50), 4.4778],
  ['put at 44, 100 dates in two years', put(44, 0.4, 2, 100), 5.6412],
  ['American put at 40, one year', put(40, 0.2, 1, 'american'), 2.3196],
];

function report(name, { price, standardError, steps }, exact) {
  const [bias, error] = [price - exact, standardError].map((figure) => (figure / exact).toExponential(1));
  console.log(`  ${name.padEnd(42)} ${String(steps).padStart(4)} steps  ${bias.padStart(8)} ± ${error}`);
}

export async function run({ engine }) {
  console.log('\nbias: default grids against closed forms, as a share of the price, with its standard error');
  for (const [name, given, twin] of CASES) {
    const job = { curve: 0.05, ...given };
    const result = await engine.price({ ...job, simulation: { ...job.simulation, sampler: 'sobol', paths: 2 ** 21 } });
    const { analytic } = twin ? await engine.price({ ...job, ...twin, simulation: { paths: 1 } }) : result;
    report(name, result, analytic);
  }
  for (const [name, job, exact] of BY_GRID) {
    report(name, await engine.price({ ...job, simulation: { sampler: 'sobol' } }), exact);
  }
}
