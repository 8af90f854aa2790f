import { calibrate, createEngine } from 'montegpu';
import { afterAll, expect, test } from 'vitest';
import { cap, curve, exactQuotes, swaption } from './support.js';

const engine = await createEngine({ backend: 'gpu' });
afterAll(() => engine.dispose());

const rateProducts = [cap(1, 0.03), cap(3), swaption(1, 3, 0.04), swaption(2, 3)];
const call = (strike, underlying) => ({ type: 'vanilla', option: 'call', strike, expiry: 0.5, underlying });
const variance = { initial: 1, meanReversion: 1, longRunMean: 1, volatility: 0.5 };
const correlated = (rho) => [
  [1, rho],
  [rho, 1],
];

// Each case gives the model for a list of values, the keys, the true and starting values, and the products.
const cases = {
  blackKarasinski: [
    ([meanReversion, volatility]) => ({ meanReversion, volatility }),
    ['meanReversion', 'volatility'],
    [0.15, 0.25],
    [0.8, 0.08],
    rateProducts,
  ],
  bdt: [([volatility]) => ({ volatility }), ['volatility'], [0.2], [0.6], rateProducts],
  hjm: [
    ([near, far]) => ({
      factors: [
        {
          volatility: [
            [0, near],
            [3, far],
          ],
        },
      ],
      forwardsPerYear: 2,
    }),
    ['factors'],
    [0.012, 0.007],
    [0.004, 0.03],
    rateProducts,
  ],
  svHjm: [
    ([alpha0, rho]) => ({
      factors: [
        { alpha0, gamma: 1, variance },
        { alpha0: 0.006, gamma: 0.05, variance },
      ],
      correlation: correlated(rho),
    }),
    ['factors.0.alpha0', 'correlation'],
    [0.012, -0.5],
    [0.03, 0],
    rateProducts,
  ],
  multiAssetGbm: [
    ([rho]) => ({
      assets: ['a', 'b'].map((name) => ({ name, spot: 100, volatility: 0.2 })),
      correlation: correlated(rho),
    }),
    ['correlation'],
    [0.7],
    [-0.5],
    [call(0, 'a - b')],
  ],
  localVol: [
    ([low, high]) => ({ spot: 100, localVolatility: { times: [1], spots: [80, 120], values: [[low, high]] } }),
    ['localVolatility'],
    [0.3, 0.15],
    [0.1, 0.5],
    [call(90), call(110)],
  ],
  sde: [
    ([initial]) => ({ states: [{ name: 'x', initial, drift: '-x', diffusion: 0.3 }] }),
    ['states.0.initial'],
    [0.2],
    [1],
    [call(0, 'x')],
  ],
};

test.each(Object.keys(cases))('%s recovers its parameters from its own simulated prices', async (type) => {
  const [keysOf, fit, truth, start, products] = cases[type];
  const simulation = { paths: 2048, stepsPerYear: 8, varianceReduction: 'none' };
  const priced = await engine.price({ curve, model: { type, ...keysOf(truth) }, products, simulation });
  const quotes = products.map((product, i) => ({ product, price: priced.products[i].price }));
  const result = await engine.calibrate({ curve, model: { type, ...keysOf(start) }, fit, quotes, simulation });
  expect(result).toMatchObject({ converged: true, monteCarlo: { backend: 'gpu' }, warnings: [] });
  for (const [j, { value }] of result.parameters.entries()) expect(value).toBeRelativelyClose(truth[j], 0.005);
});

test('Monte Carlo fits a volatility to closed-form prices within its sampling error', async () => {
  const quotes = await exactQuotes({ type: 'hoLee', volatility: 0.01 }, [cap(3)]);
  const job = { curve, model: { type: 'hoLee', volatility: 0.03 }, fit: ['volatility'], quotes };
  const result = await engine.calibrate({ ...job, method: 'monteCarlo', simulation: { paths: 16_384 } });
  const [exact] = await exactQuotes(result.model, [cap(3)]);
  expect({ price: exact.price, standardError: result.quotes[0].standardError }).toBeWithinStandardErrors(
    4,
    quotes[0].price,
  );
});

test('only the quotes without a closed form are simulated, on a grid that the result gives', async () => {
  const model = {
    type: 'heston',
    spot: 100,
    variance: { ...variance, initial: 0.04, longRunMean: 0.04 },
    correlation: -0.5,
  };
  const asian = { ...call(100), type: 'asian', fixings: 4 };
  const quotes = [
    { product: call(100), blackVolatility: 0.25 },
    { product: asian, price: 5.2 },
  ];
  const result = await calibrate(
    { curve, model, fit: ['variance.initial'], quotes, simulation: { paths: 2048 } },
    { engine },
  );
  expect(result.quotes.map((quote) => 'standardError' in quote)).toEqual([false, true]);
  const again = await engine.price({
    curve,
    model: result.model,
    product: asian,
    simulation: result.monteCarlo.simulation,
  });
  expect(again.price).toBe(result.quotes[1].model);
});

test('a Bermudan quote is matched, though its exercise rule is refitted at every trial', async () => {
  const product = { ...swaption(2, 3, 0.04), exercise: [1, 2] };
  const simulation = { paths: 4096, trainingPaths: 2048, varianceReduction: 'none' };
  const modelOf = (volatility) => ({ type: 'hoLee', volatility });
  const quoted = await engine.price({ curve, model: modelOf(0.01), product, simulation });
  const quotes = [{ product, price: quoted.price }];
  const result = await engine.calibrate({ curve, model: modelOf(0.03), fit: ['volatility'], quotes, simulation });
  expect(result.converged).toBe(true);
  expect(result.model.volatility).toBeRelativelyClose(0.01, 0.005);
});
