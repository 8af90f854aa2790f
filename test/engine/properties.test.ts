// Random valid jobs of every model and product.
import fc from 'fast-check';
import { MontegpuError } from 'montegpu';
import { expect, test } from 'vitest';
import { cpu, gpu, largestGap, payoffsOf, plain } from '../support/engines.js';

const { constantFrom: oneOf, record } = fc;
/** Mostly inside a range, and now and then on one of the listed edges. */
const between = (low, high, ...edges) =>
  fc.oneof(
    { weight: 4, arbitrary: fc.integer({ min: 0, max: 1000 }).map((i) => low + ((high - low) * i) / 1000) },
    oneOf(low, high, ...edges),
  );
const typed = (types, fields) => record({ type: oneOf(...types), ...fields }, { noNullPrototype: true });
const plainRecord = (fields) => record(fields, { noNullPrototype: true });

const correlation = between(-1, 1, 0);
const matrix = correlation.map((rho) => [
  [1, rho],
  [rho, 1],
]);
const root = (level, volatility) =>
  plainRecord({
    initial: between(0, level),
    meanReversion: between(0, 3, 1e-9),
    longRunMean: between(0, level),
    volatility: between(0, volatility, 1e-10),
  });
const [lognormal, normal, reversion] = [between(0, 0.6), between(0, 0.02), between(-0.3, 2, 0, 1e-9)];
const spot = fc.constant(100);
const asset = (name) => plainRecord({ name: fc.constant(name), spot, volatility: lognormal });
const reverting = { meanReversion: reversion, volatility: normal };
const stochastic = {
  initial: between(-0.01, 0.08),
  meanReversion: between(0, 2),
  variance: root(4e-4, 0.03),
  correlation,
};
const rooted = root(0.08, 0.3);

const assetModel = fc.oneof(
  typed(['gbm'], { spot, volatility: lognormal, dividendYield: between(-0.02, 0.08, 0.05) }),
  typed(['multiAssetGbm'], { assets: fc.tuple(asset('other'), asset('spot')), correlation: matrix }),
  typed(['localVol'], { spot, localVolatility: between(-1, 0.2).map((power) => `0.3 * (spot / 100) ** (${power})`) }),
  typed(['heston'], { spot, variance: root(0.2, 1.2), correlation }),
  typed(['sde'], {
    states: between(0, 30).map((diffusion) => [{ name: 'spot', initial: 100, drift: '100 - spot', diffusion }]),
  }),
);
const rateModel = fc.oneof(
  typed(['vasicek'], { initial: between(-0.01, 0.08), longRunMean: between(0, 0.08), ...reverting }),
  typed(['gaussian'], { initial: between(0, 0.08), g: between(0, 0.02), h: between(-1, 0.1, 0), volatility: normal }),
  typed(['hoLee'], { volatility: normal }),
  typed(['hullWhite'], reverting),
  typed(['g2'], { factors: fc.tuple(plainRecord(reverting), plainRecord(reverting)), correlation }),
  fc.tuple(rooted, fc.boolean()).map(([process, fitCurve]) => ({ type: 'cir', ...process, fitCurve })),
  between(0.004, 0.05).map((ratio) => ({
    type: 'longstaffSchwartz',
    initial: 0.04,
    initialVariance: 0.04 * ratio,
    alpha: 0.004,
    beta: 0.05,
    gamma: 2,
    delta: 0.3,
    eta: 0.6,
    theta: 1.6,
  })),
  typed(['bdt'], { volatility: lognormal }),
  typed(['blackKarasinski'], { meanReversion: reversion, volatility: lognormal }),
  typed(['fongVasicek'], { ...stochastic, longRunMean: between(0, 0.08) }),
  typed(['bdfs', 'chen'], { ...stochastic, mean: root(0.08, 0.02) }),
  typed(['hjm'], {
    factors: fc
      .tuple(normal, lognormal)
      .map(([a, b]) => [{ volatility: a }, { volatility: `${b} * min(abs(f), 0.1)` }]),
    correlation: matrix,
  }),
  typed(['svHjm'], {
    factors: fc.tuple(
      plainRecord({ alpha0: normal, alpha1: normal, gamma: between(0, 1), variance: root(2, 1.5), correlation }),
    ),
  }),
);

const [option, side] = [oneOf('call', 'put'), oneOf('payer', 'receiver')];
const expiry = between(0.01, 2, 0, 1e-6);
const monitoring = oneOf(1, 5, 'continuous');
function onUnderlying(underlying, level) {
  const common = { expiry, underlying: fc.constant(underlying), strike: between(0.5 * level, 1.5 * level, 0, level) };
  const strike = fc.oneof(common.strike, fc.constant('floating'));
  return [
    typed(['vanilla', 'digital'], { ...common, option }),
    typed(['forward'], common),
    typed(['asian'], { ...common, option, strike, fixings: monitoring, average: oneOf('arithmetic', 'geometric') }),
    typed(['barrier'], {
      ...common,
      option,
      monitoring,
      knock: oneOf('in', 'out'),
      lower: between(0, level),
      upper: between(1.05 * level, 2 * level),
      rebate: oneOf(0, level / 50),
    }),
    typed(['lookback'], { ...common, option, strike, monitoring }),
    typed(['script'], { events: expiry.map((time) => [{ times: [time], do: `pay(abs(${underlying} - ${level}))` }]) }),
  ];
}
const [rate, end] = [between(-0.01, 0.08), between(2.1, 4)];
const bond = {
  kind: oneOf('bullet', 'annuity', 'serial'),
  maturity: end,
  coupon: between(0, 0.1),
  frequency: oneOf(1, 2),
};
const rateProduct = fc.oneof(
  ...onUnderlying('shortRate', 0.04),
  typed(['bond'], { ...bond, kind: oneOf('bullet', 'annuity', 'serial', 'floating') }),
  typed(['bondOption'], { option, expiry, strike: between(0.3, 1.1), bond: plainRecord(bond) }),
  typed(['cap', 'floor'], { strike: rate, start: expiry, end }),
  typed(['fra', 'swap'], { side, strike: rate, start: expiry, end }),
  typed(['future'], { start: expiry, end }),
  typed(['swaption'], { side, strike: rate, expiry, end }),
);
const curve = between(-0.01, 0.1, 0.05);
const jobs = fc.oneof(
  plainRecord({ curve, model: assetModel, product: fc.oneof(...onUnderlying('spot', 100)) }),
  plainRecord({ curve, model: rateModel, product: rateProduct }),
  plainRecord({ curve, model: rateModel, product: rateProduct }),
);

const outcomeOf = (promise) =>
  promise.catch((error) => (error instanceof MontegpuError && error.isBadInput ? undefined : Promise.reject(error)));
const RUNS = Number(process.env.PROPERTY_RUNS ?? 1);

test('a price is finite and in bounds, scales with the notional, or else is a typed error', async () => {
  let priced = 0;
  const property = fc.asyncProperty(jobs, async (job) => {
    const result = await outcomeOf(cpu.price(plain(job, 8)));
    if (!result) return;
    priced++;
    expect(Number.isFinite(result.price + result.standardError + (result.analytic ?? 0))).toBe(true);
    if (job.product.option || ['cap', 'floor', 'swaption'].includes(job.product.type))
      expect(result.price).toBeGreaterThanOrEqual(0);
    const scaled = await cpu.price(plain({ ...job, product: { ...job.product, notional: -3 } }, 8));
    expect(scaled.price).toBeCloseTo(-3 * result.price, 9);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 * RUNS });
  expect(priced).toBeGreaterThan(350 * RUNS);
});

test('the GPU and the CPU agree, on nearly every path', async () => {
  const property = fc.asyncProperty(jobs, async (job) => {
    const [single, double] = [await outcomeOf(payoffsOf(gpu, job, 64)), await outcomeOf(payoffsOf(cpu, job, 64))];
    expect(single === undefined).toBe(double === undefined);
    if (!double) return;
    const allowed = 1e-3 * Math.max(...double[0].map(Math.abs)) + (job.product.underlying === 'spot' ? 1e-4 : 1e-6);
    expect(double[0].filter((value, i) => Math.abs(value - single[0][i]) > allowed).length).toBeLessThanOrEqual(2);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 * RUNS, endOnFailure: true });
});

test('on every path, call less put is the forward, and prices scale with the spot', async () => {
  const property = fc.asyncProperty(
    lognormal,
    between(50, 150),
    expiry,
    oneOf(1e-8, 1e7),
    async (volatility, strike, time, unit) => {
      const bookAt = (scale) => ({
        curve: 0.03,
        model: { type: 'gbm', spot: 100 * scale, volatility },
        products: [{ type: 'vanilla', option: 'call' }, { type: 'vanilla', option: 'put' }, { type: 'forward' }].map(
          (each) => ({ ...each, strike: strike * scale, expiry: time }),
        ),
      });
      const [[calls, puts, forwards], [scaled]] = [
        await payoffsOf(gpu, bookAt(1), 64),
        await payoffsOf(gpu, bookAt(unit), 64),
      ];
      expect(
        largestGap(
          calls.map((value, i) => value - puts[i]),
          forwards,
        ),
      ).toBeLessThan(1e-4);
      expect(
        largestGap(
          scaled.map((value) => value / unit),
          calls,
        ),
      ).toBeLessThan(1e-6 * (100 + Math.max(...calls)));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 * RUNS });
});
