/** The option that every runner prices: an arithmetic Asian call with daily fixings, and no variance reduction. */
export const OPTION = { spot: 100, strike: 100, rate: 0.05, volatility: 0.2, expiry: 1, fixings: 252 };

export const OPTION_IN_WORDS = `Arithmetic Asian call, ${OPTION.fixings} fixings, Black-Scholes, no variance reduction`;

/** One timed run. */
export interface Lap {
  paths: number;
  price: number;
  standardError: number;
  ms: number;
}

export const stepsPerSecond = ({ paths, ms }: Lap): number => (1000 * paths * OPTION.fixings) / ms;
