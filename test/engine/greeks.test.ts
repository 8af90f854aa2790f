import { describe, expect, test } from 'vitest';
import { backends, cpu, gpu, plain } from '../support/engines.js';
import { asian, assetModels, call, cap, curve, gbm, hullWhite } from '../support/jobs.js';

const closedForm = async (job) => (await cpu.price({ ...plain(job, 1), greeks: undefined })).analytic;
const withModel = (job, change) => ({ ...job, model: { ...job.model, ...change } });

const nearer = (time, h) => (typeof time === 'number' ? time - h : time);
const MOVES = {
  delta: (job, h) => withModel(job, { spot: job.model.spot + h }),
  vega: (job, h) =>
    job.model.variance
      ? withModel(job, {
          variance: { ...job.model.variance, initial: (Math.sqrt(job.model.variance.initial) + h) ** 2 },
        })
      : withModel(job, { volatility: job.model.volatility + h }),
  rho: (job, h) => ({ ...job, curve: job.curve + h }),
  theta: ({ product: { expiry, start, end, fixings, ...rest }, ...job }, h) => ({
    ...job,
    product: JSON.parse(
      JSON.stringify({
        ...rest,
        expiry: nearer(expiry, h),
        start: nearer(start, h),
        end: nearer(end, h),
        fixings: fixings?.map((t) => t - h),
      }),
    ),
  }),
};

async function derivativeOf(job, greek) {
  const h = greek === 'gamma' ? 0.01 : 1e-5;
  const [down, middle, up] = await Promise.all(
    [-h, 0, h].map((amount) => closedForm(MOVES[greek === 'gamma' ? 'delta' : greek](job, amount))),
  );
  return greek === 'gamma' ? (up - 2 * middle + down) / h ** 2 : (up - down) / (2 * h);
}

const onGbm = (product) => ({ curve: 0.05, model: gbm, product, greeks: ['delta', 'gamma', 'vega', 'rho', 'theta'] });
const onRates = (product) => ({ curve: 0.04, model: hullWhite, product, greeks: ['vega', 'rho', 'theta'] });
const JOBS = {
  vanilla: onGbm(call),
  digital: onGbm({ ...call, type: 'digital', strike: 110 }),
  'geometric Asian': onGbm({ ...asian, average: 'geometric', fixings: [0.25, 0.5, 0.75, 1] }),
  barrier: {
    ...onGbm({ ...call, type: 'barrier', knock: 'out', lower: 90, monitoring: 'continuous' }),
    simulation: { stepsPerYear: 4 },
  },
  lookback: {
    ...onGbm({ ...call, type: 'lookback', strike: 'floating', runningMin: 92, monitoring: 'continuous' }),
    simulation: { stepsPerYear: 4 },
  },
  Heston: { ...onGbm(call), model: assetModels.heston.model, simulation: { stepsPerYear: 16 } },
  cap: onRates(cap),
  swaption: onRates({ type: 'swaption', side: 'payer', strike: 0.04, expiry: 1, end: 5 }),
};

describe.each(backends)('on %s', (backend, engine) => {
  test.each(Object.entries(JOBS))("the %s's Greeks are the derivatives of its closed form", async (_, job) => {
    const { greeks, price } = await engine.price(plain(job, backend === 'gpu' ? 2 ** 18 : 2 ** 13));
    for (const greek of job.greeks) {
      const expected = await derivativeOf(job, greek);
      expect(greeks[greek], greek).toBeWithinStandardErrors(4, expected, 0.002 * Math.abs(expected));
      // Gamma can be near zero, so its error is judged against price / (spot · volatility)².
      const size = greek === 'gamma' ? price / 400 : Math.abs(expected);
      if (backend === 'gpu') expect(greeks[greek].standardError, greek).toBeLessThan(0.15 * size);
    }
  });
});

test('f32 rounding does not show: the back ends agree far inside the sampling error', async () => {
  for (const job of [JOBS.vanilla, JOBS['geometric Asian'], JOBS.cap, onGbm({ ...call, expiry: 0.01 })]) {
    const [{ greeks: single }, { greeks: double }] = [
      await gpu.price(plain(job, 2 ** 13)),
      await cpu.price(plain(job, 2 ** 13)),
    ];
    for (const greek of job.greeks) expect(single[greek].value, greek).toBeRelativelyClose(double[greek].value, 5e-4);
  }
});

test("the pillars' sensitivities add up to rho", async () => {
  const { greeks } = await gpu.price(
    plain({ curve, model: hullWhite, product: { ...cap, end: 7 }, greeks: ['curve', 'rho'] }, 2 ** 13),
  );
  expect(greeks.curve.map(({ time }) => time)).toEqual([0.5, 2, 5, 10, 30]);
  expect(greeks.curve.reduce((sum, { value }) => sum + value, 0)).toBeRelativelyClose(greeks.rho.value, 1e-3);
  expect(greeks.curve[4]).toEqual({ time: 30, value: 0, standardError: 0 });
});

test('Greeks come by asset and by product, and by the path of any number, one-sided at a bound', async () => {
  const assets = [
    { name: 'a', spot: 100, volatility: 0.2 },
    { name: 'b', spot: 90, volatility: 0 },
  ];
  const products = [
    { ...call, underlying: 'a', notional: 2 },
    { type: 'script', events: [{ times: [1], do: 'pay(a * b)' }] },
  ];
  const model = {
    type: 'multiAssetGbm',
    assets,
    correlation: [
      [1, 1],
      [1, 1],
    ],
  };
  const greeks = ['delta', 'vega', 'products.0.strike', 'products.0.notional'];
  const result = await gpu.price(plain({ curve: 0, model, products, greeks }, 2 ** 16));
  const [option, quanto] = result.products.map((each) => each.greeks);
  expect(option.delta.map(({ name }) => name)).toEqual(['a', 'b']);
  expect(option.delta[0]).toBeWithinStandardErrors(4, 2 * 0.539828);
  expect(option['products.0.strike']).toBeWithinStandardErrors(4, -2 * 0.460172);
  expect(option['products.0.notional'].value).toBeRelativelyClose(result.products[0].price / 2, 1e-3);
  expect(quanto.vega[1]).toBeWithinStandardErrors(4, 9000 * 0.2);
  expect(result.greeks.delta[0].value).toBeCloseTo(option.delta[0].value + quanto.delta[0].value, 9);

  const moved = { ...model, assets: assets.map((asset) => ({ ...asset, volatility: 0.2 })) };
  const atBound = await gpu.price(
    plain({ curve: 0, model: moved, product: products[1], greeks: ['model.correlation.0.1'] }, 2 ** 20),
  );
  expect(atBound.greeks['model.correlation.0.1']).toBeWithinStandardErrors(4, 9000 * 0.04 * Math.exp(0.04));
});

test('a discrete barrier with one date has the Greeks of a call less a digital', async () => {
  const job = onGbm({ ...call, type: 'barrier', knock: 'out', upper: 120, monitoring: 1 });
  const { greeks } = await gpu.price(plain(job, 2 ** 20));
  for (const greek of job.greeks) {
    const parts = await Promise.all(
      [call, { ...call, strike: 120 }, { ...call, type: 'digital', strike: 120, cash: 20 }].map((part) =>
        derivativeOf(onGbm(part), greek),
      ),
    );
    expect(greeks[greek], greek).toBeWithinStandardErrors(4, parts[0] - parts[1] - parts[2]);
  }
});

test.each([
  [{ ...call, type: 'lookback' }],
  [{ ...call, type: 'lookback', strike: 'floating', runningMin: 100 }],
  [{ ...call, type: 'barrier', knock: 'out', lower: 99.99 }],
])('delta beside a kink is taken away from it: %j', async (product) => {
  const job = { curve: 0.05, model: gbm, product: { ...product, monitoring: 'continuous' }, greeks: ['delta'] };
  const expected = ((await closedForm(MOVES.delta(job, 1e-4))) - (await closedForm(job))) / 1e-4;
  const { greeks } = await gpu.price(plain(job, 2 ** 20, { stepsPerYear: 2 }));
  expect(greeks.delta).toBeWithinStandardErrors(4, expected, 0.002 * expected);
});

test("a spot's step follows the model's own volatility", async () => {
  const model = { type: 'sde', states: [{ name: 'x', initial: 100, drift: 0, diffusion: 0.1 }] };
  const { greeks } = await gpu.price(
    plain({ curve: 0, model, product: call, greeks: ['gamma'] }, 2 ** 17, { stepsPerYear: 4 }),
  );
  expect(greeks.gamma).toBeWithinStandardErrors(4, 1 / (0.1 * Math.sqrt(2 * Math.PI)));
});

test('theta is the same for a volatility as a list and as a formula', async () => {
  const [list, formula] = await Promise.all(
    [
      [
        [0.5, 0.02],
        [5, 0.01],
      ],
      't <= 0.5 ? 0.02 : 0.01',
    ].map((volatility) => gpu.price(plain(withModel(JOBS.swaption, { volatility }), 2 ** 13))),
  );
  expect(formula.greeks.theta.value).toBeRelativelyClose(list.greeks.theta.value, 2e-3);
});

describe('each product takes steps of its own', () => {
  const greeksOf = async (job, greeks, simulation) => {
    const result = await gpu.price(plain({ curve: 0.05, model: gbm, ...job, greeks }, 2 ** 18, simulation));
    return (result.products?.[0] ?? result).greeks;
  };
  const digital = { ...call, type: 'digital' };

  test('a continuous barrier near the spot has the same Greeks beside a digital as alone', async () => {
    const product = { ...call, type: 'barrier', knock: 'out', lower: 99.5, monitoring: 'continuous' };
    const greeks = await greeksOf({ products: [product, digital] }, ['delta', 'gamma'], { stepsPerYear: 2 });
    for (const greek of ['delta', 'gamma'])
      expect(greeks[greek], greek).toBeWithinStandardErrors(4, await derivativeOf(onGbm(product), greek));
  });

  test("a ten-year call's theta beside a one-day call is not lost in f32 rounding", async () => {
    const products = [10, 1 / 365].map((expiry) => ({ ...call, expiry }));
    const job = plain({ curve: 0.05, model: gbm, products, greeks: ['theta'] }, 2 ** 13);
    const [single, double] = [await gpu.price(job), await cpu.price(job)].map((each) => each.products[0].greeks.theta);
    const exact = await derivativeOf(onGbm(products[0]), 'theta');
    expect(Math.abs(single.value - double.value)).toBeLessThan(0.005 * Math.abs(exact));
  });

  test('a barrier that is also watched today has the delta of one that is not, while untouched', async () => {
    const product = { ...call, type: 'barrier', knock: 'out', lower: 98 };
    const [today, later] = [
      await greeksOf({ product: { ...product, monitoring: [0, 0.5, 1] } }, ['delta']),
      await greeksOf({ product: { ...product, monitoring: [0.5, 1] } }, ['delta']),
    ];
    expect(today.delta).toBeWithinStandardErrors(4, later.delta.value, 4 * later.delta.standardError);
    expect(today.delta.standardError).toBeLessThan(0.05);
  });

  test("a script's step follows its first jump, not its last date", async () => {
    const events = [
      { times: [1 / 52], do: 'pay(spot > 100 ? 1 : 0)' },
      { times: [5], do: 'pay(0 * spot)' },
    ];
    const { delta } = await greeksOf({ product: { type: 'script', events } }, ['delta']);
    expect(delta).toBeWithinStandardErrors(4, await derivativeOf(onGbm({ ...digital, expiry: 1 / 52 }), 'delta'));
  });

  test("a script that compares today's values is warned about", async () => {
    const product = { type: 'script', events: [{ times: [0, 1], do: 'pay(spot > 99 ? 1 : 0)' }] };
    const { warnings } = await cpu.price(plain({ curve: 0.05, model: gbm, product, greeks: ['delta'] }, 1024));
    expect(warnings.join()).toContain("product: compares today's values");
  });

  test("the strike's step shrinks as an average runs out", async () => {
    // With 251 of 252 fixings at 100, this is 1/252 of a one-day call struck at 100.252.
    const product = { ...asian, strike: 100.001, expiry: 1 / 252, fixings: 1, pastFixings: Array(251).fill(100) };
    const greeks = await greeksOf({ product }, ['product.strike']);
    const chance = await closedForm(onGbm({ ...digital, strike: 100.252, expiry: 1 / 252 }));
    expect(greeks['product.strike']).toBeWithinStandardErrors(4, -chance);
  });

  test("a spread's step follows the spread's deviation", async () => {
    const assets = ['a', 'b'].map((name) => ({ name, spot: 100, volatility: 0.2 }));
    const correlation = [
      [1, 0.999],
      [0.999, 1],
    ];
    const [model, product] = [
      { type: 'multiAssetGbm', assets, correlation },
      { ...call, strike: 0, underlying: 'a - b' },
    ];
    const { gamma } = await greeksOf({ model, product }, ['gamma']);
    // Margrabe: Γ = φ(σ/2) / (Sσ).
    const deviation = 0.2 * Math.sqrt(2 * 0.001);
    const expected = Math.exp(-(deviation ** 2) / 8) / (Math.sqrt(2 * Math.PI) * 100 * deviation);
    expect(gamma[0]).toBeWithinStandardErrors(4, expected, 0.002 * expected);
  });
});
