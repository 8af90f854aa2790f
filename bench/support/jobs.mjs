// The benchmark's work, as the engine's jobs.
import { book, cap, gbm, HJM_FACTORS, heston, hjm, put } from '../peers/constants.mjs';

/** Prices `job` with no variance reduction, unless it asks for some. */
export const enginePricer = (engine, job) => async (paths, seed) => {
  const simulation = { varianceReduction: 'none', ...job.simulation, paths, seed };
  const result = await engine.price({ ...job, simulation });
  return { estimates: result.products ?? [result], result };
};

const onGbm = { curve: gbm.rate, model: { type: 'gbm', spot: gbm.spot, volatility: gbm.volatility } };
const call = { option: 'call', strike: gbm.strike, expiry: 1 };
const asianCall = { type: 'asian', ...call, fixings: gbm.steps };
const { initial, meanReversion, longRunMean, volatility, correlation } = heston;

/** An option on the last forward of an even grid, with one step a forward. */
export function hjmJob(forwards, period = hjm.period) {
  const factors = HJM_FACTORS.map(({ size, decay }) => ({
    volatility: `${size} * exp(-${decay} * tau) * min(max(f, 0), ${hjm.ceiling})`,
  }));
  const expiry = (forwards - 1) * period;
  return {
    curve: hjm.rate,
    model: { type: 'hjm', factors, forwardsPerYear: 1 / period },
    product: { type: 'vanilla', option: 'call', strike: hjm.strike, expiry, underlying: `rate(${period})` },
    simulation: { stepsPerYear: 1 / period },
  };
}

export const JOBS = {
  asian: { ...onGbm, product: asianCall },
  barrier: {
    ...onGbm,
    product: { type: 'barrier', ...call, knock: 'out', lower: gbm.barrier, monitoring: gbm.steps },
  },
  lookback: { ...onGbm, product: { type: 'lookback', ...call, strike: 'floating', monitoring: gbm.steps } },
  heston: {
    curve: gbm.rate,
    model: {
      type: 'heston',
      spot: gbm.spot,
      variance: { initial, meanReversion, longRunMean, volatility },
      correlation,
    },
    product: { type: 'vanilla', ...call },
    simulation: { stepsPerYear: gbm.steps },
  },
  hullWhite: {
    curve: cap.rate,
    model: { type: 'hullWhite', meanReversion: cap.meanReversion, volatility: cap.volatility },
    product: {
      type: 'cap',
      strike: cap.strike,
      start: cap.period,
      end: (cap.caplets + 1) * cap.period,
      frequency: 1 / cap.period,
    },
    simulation: { measure: 'forward' },
  },
  hjm: hjmJob(hjm.forwards),
  book: { ...onGbm, products: book.strikes.map((strike) => ({ ...asianCall, strike })) },
  bermudanPut: {
    curve: put.rate,
    model: { type: 'gbm', spot: put.spot, volatility: put.volatility },
    product: { type: 'vanilla', option: 'put', strike: put.strike, expiry: 1, exercise: put.dates },
    simulation: { trainingPaths: put.trainingPaths },
  },
};

export const asianWith = (terms) => ({ ...JOBS.asian, product: { ...asianCall, ...terms } });
