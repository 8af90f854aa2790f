// The terms of the benchmark's work, and the step tables that the hand-written peers share.

const tabulate = (length, entry) => Array.from({ length }, (_, i) => entry(i));

function gbmConstants(terms) {
  const { rate, volatility, steps } = terms;
  return {
    ...terms,
    drift: (rate - volatility ** 2 / 2) / steps,
    deviation: volatility / Math.sqrt(steps),
    discount: Math.exp(-rate),
    logBarrier: Math.log(terms.barrier / terms.spot),
  };
}

/** Andersen's quadratic-exponential step: the next variance's mean and variance are linear in the present one. */
function hestonConstants(terms) {
  const { meanReversion: kappa, longRunMean: theta, volatility: xi, correlation: rho } = terms;
  const dt = 1 / gbm.steps;
  const decay = Math.exp(-kappa * dt);
  const trapezoid = (dt / 2) * ((kappa * rho) / xi - 0.5);
  return {
    ...terms,
    decay,
    meanBase: theta * (1 - decay),
    spreadSlope: (xi ** 2 * decay * (1 - decay)) / kappa,
    spreadBase: (theta * xi ** 2 * (1 - decay) ** 2) / (2 * kappa),
    drift: (gbm.rate - (rho * kappa * theta) / xi) * dt,
    weightBefore: trapezoid - rho / xi,
    weightAfter: trapezoid + rho / xi,
    ownShare: (dt / 2) * (1 - rho ** 2),
  };
}

/**
 * Hull-White under the last date's forward measure, where the state u is a centred Ornstein-Uhlenbeck process and
 * a deflated caplet is max(startLevel e^(startSlope u) − endLevel e^(endSlope u), 0).
 */
function capConstants(terms) {
  const { rate, meanReversion: a, volatility, strike, caplets, period } = terms;
  const duration = (span) => (1 - Math.exp(-a * span)) / a;
  const variance = (time) => (volatility ** 2 * duration(2 * time)) / 2;
  const fixing = (i) => (i + 1) * period;
  const slope = (i, tenor) => duration(fixing(caplets) - fixing(i)) - duration(tenor);
  const level = (i, tenor) => Math.exp(-rate * (fixing(i) + tenor) - (slope(i, tenor) ** 2 * variance(fixing(i))) / 2);
  return {
    ...terms,
    decay: Math.exp(-a * period),
    deviation: Math.sqrt(variance(period)),
    startSlope: tabulate(caplets, (i) => slope(i, 0)),
    endSlope: tabulate(caplets, (i) => slope(i, period)),
    startLevel: tabulate(caplets, (i) => level(i, 0)),
    endLevel: tabulate(caplets, (i) => (1 + strike * period) * level(i, period)),
  };
}

/** Each factor's volatility is size × e^(−decay × tau) × the forward rate, held between 0 and `ceiling`. */
export const HJM_FACTORS = [
  { size: 0.1, decay: 0.02 },
  { size: 0.08, decay: 0.3 },
  { size: 0.06, decay: 1 },
];

/** The peers' state is each forward times the period; loadings are by periods to maturity. */
function hjmConstants(terms) {
  const { forwards, period } = terms;
  const [first, second, third] = HJM_FACTORS.map(({ size, decay }) =>
    tabulate(forwards, (ahead) => size * Math.exp(-decay * ahead * period) * Math.sqrt(period)),
  );
  return { ...terms, initial: terms.rate * period, highest: terms.ceiling * period, first, second, third };
}

export const gbm = gbmConstants({ spot: 100, strike: 100, barrier: 90, rate: 0.05, volatility: 0.2, steps: 252 });
export const book = { size: 100, strikes: tabulate(100, (i) => 85 + 0.3 * i) };
export const heston = hestonConstants({
  initial: 0.04,
  meanReversion: 1.5,
  longRunMean: 0.04,
  volatility: 0.5,
  correlation: -0.7,
});
export const cap = capConstants({
  rate: 0.05,
  meanReversion: 0.1,
  volatility: 0.01,
  strike: 0.05,
  caplets: 39,
  period: 0.25,
});
export const hjm = hjmConstants({ rate: 0.05, strike: 0.05, ceiling: 0.5, forwards: 40, period: 0.25 });
export const put = { spot: 36, strike: 40, rate: 0.06, volatility: 0.2, dates: 50, trainingPaths: 16_384 };
