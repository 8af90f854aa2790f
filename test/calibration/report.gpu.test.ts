import { blackScholes, calibrate, capPriceFromVolatility, createEngine, swaptionPriceFromVolatility } from 'montegpu';
import { expect, test } from 'vitest';
import { cap, curve, exactQuotes, swaption, zero } from './support.js';

const hullWhite = { type: 'hullWhite', meanReversion: 0.1, volatility: 0.01 };
const quotes = await exactQuotes(hullWhite, [cap(1), cap(2), cap(3)]);
const job = { curve, model: { ...hullWhite, volatility: 0.03 }, fit: ['volatility'], quotes };
const gbm = { type: 'gbm', spot: 100, volatility: 0.2 };
const call = { type: 'vanilla', option: 'call', strike: 90, expiry: 1 };
const periods = (...edges) => edges.slice(1).map((end, i) => ({ start: edges[i], end, accrual: end - edges[i] }));

test('volatility quotes become the prices that the market means, at any notional', async () => {
  const result = await calibrate({
    ...job,
    curve: -0.005,
    quotes: [
      { product: { ...cap(1.5, 0), notional: 100 }, blackVolatility: 0.3, shift: 0.02 },
      { product: swaption(1, 3, 0), normalVolatility: 0.005 },
    ],
  });
  const terms = { curve: -0.005, strike: 0 };
  const capPrice = capPriceFromVolatility({
    ...terms,
    type: 'cap',
    periods: periods(0.5, 1, 1.5),
    blackVolatility: 0.3,
    shift: 0.02,
  });
  const swaptionPrice = swaptionPriceFromVolatility({
    ...terms,
    side: 'payer',
    periods: periods(1, 2, 3),
    normalVolatility: 0.005,
  });
  expect(result.quotes[0].market).toBeRelativelyClose(100 * capPrice, 1e-12);
  expect(result.quotes[1].market).toBeRelativelyClose(swaptionPrice, 1e-12);
});

test("a vanilla's Black volatility is GBM's, and a bond option's is Ho-Lee's σ (S − T)", async () => {
  const equity = await calibrate({
    ...job,
    curve: 0.05,
    model: gbm,
    quotes: [{ product: call, blackVolatility: 0.35 }],
  });
  expect(equity.quotes[0].market).toBeCloseTo(blackScholes({ ...call, spot: 100, rate: 0.05, volatility: 0.35 }), 10);
  expect(equity.model.volatility).toBeCloseTo(0.35, 8);
  expect(equity.quotes[0].volatility.model).toBeCloseTo(0.35, 8);
  const product = { type: 'bondOption', option: 'put', strike: 0.85, expiry: 1, bond: { maturity: 5 } };
  const rates = await calibrate({
    ...job,
    model: { type: 'hoLee', volatility: 0.03 },
    quotes: [{ product, blackVolatility: 0.04 }],
  });
  expect(rates.model.volatility).toBeCloseTo(0.01, 8);
});

test("bonds without a price take it from today's curve", async () => {
  const model = { type: 'cir', initial: 0.05, meanReversion: 0.4, longRunMean: 0.03, volatility: 0.05 };
  const bonds = [1, 10].map((maturity) => ({ product: zero(maturity) }));
  const result = await calibrate({ curve, model, fit: ['initial', 'longRunMean'], quotes: bonds });
  expect(result.quotes[1].model).toBeCloseTo(Math.exp(-0.45), 10);
  expect(result.warnings).toEqual([]);
});

test('weights multiply squared errors', async () => {
  const weighted = [14, 18].map((price, i) => ({ product: call, price, weight: [1, 3][i] }));
  const result = await calibrate({ ...job, model: gbm, quotes: weighted, errors: 'absolute' });
  expect(result.quotes[0].model).toBeCloseTo(17, 6);
  expect(result.sumOfSquares).toBeCloseTo(9 + 3, 6);
});

test("a parameter stops on the user's bound, or on its domain's, and is reported", async () => {
  const bounded = await calibrate({ ...job, bounds: { volatility: [0.02, null] } });
  expect(bounded).toMatchObject({ converged: true, parameters: [{ value: 0.02, bound: 'lower' }] });
  expect(bounded.warnings).toEqual(['volatility: sits on its lower bound, 0.02']);
  const factor = { meanReversion: 0.1, volatility: 0.003 };
  const model = { type: 'g2', factors: [factor, factor], correlation: 0 };
  const { parameters } = await calibrate({ ...job, model, fit: ['correlation'] });
  expect(parameters).toMatchObject([{ value: 1, bound: 'upper' }]);
});

test('parameters that the quotes do not reach, or cannot tell apart, are reported', async () => {
  const volatility = [
    [5, 0.02],
    [10, 0.02],
  ];
  const unreached = await calibrate({ ...job, model: { ...hullWhite, volatility } });
  expect(unreached.parameters).toMatchObject([{ determined: true }, { value: 0.02, determined: false }]);
  expect(unreached.warnings).toEqual([expect.stringMatching(/^volatility.1: the quotes do not determine it/)]);
  const factors = [0.02, 0.004].map((each) => ({ meanReversion: 0.1, volatility: each }));
  const fit = ['factors.0.volatility', 'factors.1.volatility'];
  const twins = await calibrate({ ...job, model: { type: 'g2', factors, correlation: 0.3 }, fit });
  expect(twins.parameters).toMatchObject([{ determined: false }, { determined: false }]);
});

test('a fit that runs out of iterations, has no slope to follow, or is walled in has not converged', async () => {
  expect(await calibrate({ ...job, maxIterations: 1 })).toMatchObject({ converged: false, iterations: 1 });
  const flat = await calibrate({ ...job, quotes: [{ product: zero(2), price: 0.9 }] });
  expect(flat).toMatchObject({ converged: false, reason: expect.stringMatching(/no quote responds/) });
  const model = {
    type: 'longstaffSchwartz',
    initial: 0.04,
    initialVariance: 4e-4,
    alpha: 0.002,
    beta: 0.03,
    gamma: 4,
    delta: 0.3,
    eta: 0.5,
    theta: 1.2,
  };
  const walled = await calibrate({ model, fit: ['initial'], quotes: [{ product: zero(0.1), price: 0.9999 }] });
  expect(walled).toMatchObject({ converged: false, reason: expect.stringMatching(/must lie between alpha/) });
});

test('a start at zero volatility, or far out of the money, still finds the optimum', async () => {
  const far = await exactQuotes(hullWhite, [cap(1, 0.06), cap(2, 0.07)]);
  for (const volatility of [0, 1e-4, 1]) {
    const result = await calibrate({ ...job, model: { ...hullWhite, volatility }, quotes: far });
    expect(result.model.volatility).toBeRelativelyClose(0.01, 1e-6);
  }
});

test('progress never goes uphill, and cancelling or disposing stops a fit', async () => {
  const sums = [];
  await calibrate(job, { onProgress: ({ sumOfSquares }) => sums.push(sumOfSquares) });
  expect(sums.length).toBeGreaterThan(2);
  expect(sums).toEqual(sums.toSorted((a, b) => b - a));
  const controller = new AbortController();
  const cancelled = calibrate(job, { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(cancelled).rejects.toMatchObject({ code: 'ABORTED' });
  const engine = await createEngine({ backend: 'cpu' });
  await expect(engine.calibrate(job, { onProgress: () => engine.dispose() })).rejects.toMatchObject({
    code: 'DISPOSED',
  });
});

const one = (quote, rest = {}) => ({ quotes: [quote], ...rest });

test.each([
  [
    { fit: ['volatility', 'meanReversion'], quotes: quotes.slice(2) },
    'quotes',
    /fewer quotes \(1\) than parameters \(2/,
  ],
  [one({ product: cap(3, 0.01), price: 0.01 }), 'quotes.0.price', /below the lower no-arbitrage bound/],
  [one({ product: swaption(1, 3), price: 1.2 }), 'quotes.0.price', /above the upper no-arbitrage bound/],
  [one({ product: call, price: 101 }, { model: gbm }), 'quotes.0.price', /upper no-arbitrage bound, 100 /],
  [one({ product: zero(2), price: -1 }), 'quotes.0.price', /no-arbitrage bound, 0/],
  [
    one({ product: cap(2), blackVolatility: 0.2 }, { curve: -0.01 }),
    'quotes.0.blackVolatility',
    /normalVolatility.*shift/,
  ],
  [one({ product: cap(2), blackVolatility: 20 }), 'quotes.0.blackVolatility', /decimals/],
  [one({ product: cap(2), price: 0.01, blackVolatility: 0.2 }), 'quotes.0.blackVolatility', /cannot go with price/],
  [one({ product: cap(2) }), 'quotes.0', /needs a price/],
  [one({ product: cap(2, 0.5), price: 0 }), 'quotes.0', /no relative error/],
  [one({ product: zero(2), blackVolatility: 0.2 }), 'quotes.0.blackVolatility', /by its price/],
  [one({ product: cap(2), price: 0.01 }, { model: gbm }), 'quotes.0.product.type', /model of interest rates/],
  [one({ maturity: 2, yieldVolatility: 0.2 }, { curve: -0.01 }), 'quotes.0.yieldVolatility', /normalYieldVolatility/],
  [{ fit: ['volatilty'] }, 'fit.0', /did you mean "volatility"/],
  [{ fit: ['__proto__.x'] }, 'fit.0', /no starting value/],
  [{ model: { ...hullWhite, volatility: '0.01 + t / 100' } }, 'fit.0', /is a formula/],
  [{ constants: { sigma: 1 } }, 'constants.sigma', /none of the model's formulas/],
  [{ bounds: { volatility: [0, 0.02] } }, 'bounds.volatility', /starting value/],
  [{ method: 'monteCarlo', simulation: { tolerance: 1e-4 } }, 'simulation.tolerance', /share their paths/],
])('bad input %# is named', async (change, path, message) => {
  await expect(calibrate({ ...job, ...change })).rejects.toMatchObject({
    path,
    message: expect.stringMatching(message),
  });
});
