// Relations that hold on every path, or in the mean, whatever the model.
import { createCurve, discountFactor } from 'montegpu';
import { describe, expect, test } from 'vitest';
import { backends, gapOf, gpu, largestGap, payoffsOf, plain } from '../support/engines.js';
import { asian, assetModels, call, cap, curve, gbm, hullWhite, rateModels, rateProducts } from '../support/jobs.js';

const market = { curve, model: gbm };
const today = createCurve(curve);
const difference = (a, b) => a.map((x, i) => x - b[i]);

describe.each(backends)('path by path on %s', (_, engine) => {
  test.each(
    [{ lower: 90 }, { upper: 120 }, { lower: 85, upper: 130 }].flatMap((levels) =>
      [12, 'continuous'].map((monitoring) => ({ ...levels, monitoring })),
    ),
  )('knock-in plus knock-out is the vanilla, for %j', async (terms) => {
    const products = [call, ...['in', 'out'].map((knock) => ({ ...call, type: 'barrier', knock, ...terms }))];
    const [vanilla, knockIn, knockOut] = await payoffsOf(engine, { ...market, products }, 256);
    expect(largestGap(difference(vanilla, knockIn), knockOut)).toBeLessThan(2e-5);
    expect(Math.min(Math.max(...knockIn), Math.max(...knockOut))).toBeGreaterThan(0);
  });

  test('call less put is the forward, and cap less floor the swap', async () => {
    const [c, p, f] = await payoffsOf(
      engine,
      { ...market, products: [call, { ...call, option: 'put' }, { type: 'forward', strike: 100, expiry: 1 }] },
      256,
    );
    expect(largestGap(difference(c, p), f)).toBeLessThan(1e-5);
    const products = [cap, { ...cap, type: 'floor' }, { ...cap, type: 'swap', side: 'payer', frequency: 4 }];
    const [caps, floors, swaps] = await payoffsOf(engine, { curve, model: hullWhite, products }, 256);
    expect(largestGap(difference(caps, floors), swaps)).toBeLessThan(1e-8);
  });

  test('the geometric average is below the arithmetic one, and that below the maximum', async () => {
    const products = [{ ...asian, average: 'geometric' }, asian, { ...call, type: 'lookback', monitoring: 12 }];
    const [geometric, arithmetic, lookback] = await payoffsOf(engine, { ...market, products }, 256);
    expect(Math.min(...difference(arithmetic, geometric), ...difference(lookback, arithmetic))).toBeGreaterThanOrEqual(
      0,
    );
  });
});

test.each(Object.entries(assetModels))('the discounted price is a martingale under %s', async (name, job) => {
  const result = await gpu.price(
    plain({ ...job, product: { type: 'forward', strike: 0, expiry: 1, underlying: 'spot' } }, 2 ** 16),
  );
  const expected =
    { gbm: 100 * Math.exp(-0.015), 'gbm with dividends': 100 - 2 * discountFactor(today, 0.5) }[name] ?? 100;
  expect(result).toBeWithinStandardErrors(4, expected);
});

test('Dupire reprices the surface that it came from', async () => {
  const { model } = assetModels.dupire;
  const { expiries, strikes, values } = model.impliedVolatility;
  const products = expiries.flatMap((expiry) =>
    strikes.map((strike) => ({ ...call, option: strike < 100 ? 'put' : 'call', strike, expiry })),
  );
  const result = await gpu.price({ curve, model, products, simulation: { paths: 2 ** 15 } });
  expect(result.warnings).toEqual([]);
  for (const [i, product] of products.entries()) {
    const { analytic } = await gpu.price(plain({ curve, model: { ...gbm, volatility: values.flat()[i] }, product }, 1));
    expect(result.products[i]).toBeWithinStandardErrors(4, analytic, 0.01);
  }
});

test('a seasoned continuous Asian is a share of a fresh one', async () => {
  const fresh = { ...asian, fixings: 'continuous', strike: 95 };
  const seasoned = { ...fresh, strike: 104, averageFrom: -1.5, pastFixings: [110] };
  const [whole, part] = await payoffsOf(gpu, { ...market, products: [fresh, seasoned] }, 256);
  expect(
    largestGap(
      whole.map((value) => 0.4 * value),
      part,
    ),
  ).toBeLessThan(2e-5);
});

test('a forward-starting geometric Asian paid late has its closed form', async () => {
  const product = {
    ...asian,
    average: 'geometric',
    fixings: { start: 0.5, end: 0.9, count: 8 },
    pastFixings: [97, 104],
  };
  const result = await gpu.price(plain({ ...assetModels.gbm, product }, 2 ** 16));
  expect(result).toBeWithinStandardErrors(4, result.analytic);
});

test.each(['hullWhite', 'cir', 'hjm', 'svHjm', 'blackKarasinski'])(
  'continuous monitoring of a rate under %s needs no fine grid',
  async (name) => {
    const products = [
      { type: 'lookback', option: 'call', strike: 0.04, expiry: 0.5, monitoring: 'continuous' },
      {
        type: 'barrier',
        option: 'put',
        strike: 1,
        expiry: 0.5,
        knock: 'out',
        lower: 0.925,
        monitoring: 'continuous',
        underlying: 'bond(2)',
      },
    ];
    const [coarse, fine] = await Promise.all(
      [32, 256].map((stepsPerYear) =>
        gpu.price(plain({ ...rateModels[name], products }, 2 ** 13, { stepsPerYear, seed: stepsPerYear })),
      ),
    );
    for (const i of [0, 1]) expect(gapOf(coarse.products[i], fine.products[i])).toBeWithinStandardErrors(4, 0);
  },
);

describe.each(Object.entries(rateModels))('under %s', (_, job) => {
  const products = rateProducts.slice(0, 12);

  test('each rate product has its closed form, where there is one', async () => {
    const result = await gpu.price(plain({ ...job, products }, 2 ** 14));
    const checked = result.products.filter(({ analytic }) => analytic !== undefined);
    expect(checked.length).toBeGreaterThanOrEqual(6);
    for (const each of checked) expect(each, each.name).toBeWithinStandardErrors(4, each.analytic, 1e-7);
  });

  test('bonds reprice the curve to 30 years', async () => {
    const bonds = [1, 7.3, 30].map((maturity) => ({ type: 'bond', maturity }));
    const result = await gpu.price(
      plain({ ...job, products: bonds }, 2 ** 12, job.model.type === 'hjm' ? { stepsPerYear: 4 } : {}),
    );
    for (const [i, { maturity }] of bonds.entries())
      expect(result.products[i]).toBeWithinStandardErrors(
        4,
        job.curve ? discountFactor(today, maturity) : result.products[i].analytic,
      );
  });
});

test.each(['vasicek', 'hullWhite', 'g2', 'cir', 'longstaffSchwartz', 'hjm'])(
  'both measures give the same prices under %s',
  async (name) => {
    const job = { ...rateModels[name], products: [...rateProducts.slice(4, 12), { type: 'bond', maturity: 8 }] };
    const [spot, forward] = await Promise.all(
      ['riskNeutral', 'forward'].map((measure) => gpu.price(plain(job, 2 ** 14, { measure, seed: measure }))),
    );
    for (const [i, each] of spot.products.entries())
      expect(gapOf(each, forward.products[i]), each.name).toBeWithinStandardErrors(4, 0);
  },
);

test.each([
  [{ type: 'vasicek', initial: 0.05, meanReversion: 1e-8, longRunMean: 0.03, volatility: 0.01 }, 0.61672422],
  [{ type: 'cir', initial: 0.03, meanReversion: 0.1, longRunMean: 0.05, volatility: 1e-10 }, 0.68826875],
])('the limit is smooth for %j', async (model, expected) => {
  const result = await gpu.price(plain({ model, product: { type: 'bond', maturity: 10 } }, 2 ** 14));
  expect(result.analytic).toBeCloseTo(expected, 8);
  expect(result).toBeWithinStandardErrors(4, expected, 1e-6);
});

test('caplets add up to the cap, and a rate that is already set pays for certain', async () => {
  const product = {
    ...cap,
    start: '2025-11-17',
    end: '2027-02-17',
    firstRate: 0.05,
    dayCount: 'ACT/360',
    notional: 100,
  };
  const result = await gpu.price({
    valuationDate: '2026-01-02',
    curve,
    model: hullWhite,
    product,
    simulation: { paths: 2 ** 14 },
  });
  expect(result.controls).toEqual(['swap']);
  expect(result.caplets.reduce((sum, { price }) => sum + price, 0)).toBeRelativelyClose(result.price, 1e-6);
  expect(result.caplets[0].price).toBeRelativelyClose(100 * (92 / 360) * 0.01 * discountFactor(today, 46 / 365), 1e-6);
  for (const caplet of result.caplets.slice(1)) expect(caplet).toBeWithinStandardErrors(4, caplet.analytic);
});

test('a perpetual is worth its coupons for ever', async () => {
  const terms = { kind: 'perpetual', coupon: 0.05, frequency: 2 };
  const result = await gpu.price(
    plain({ curve: 0.04, model: hullWhite, product: { type: 'bond', ...terms } }, 2 ** 14),
  );
  expect(result).toBeWithinStandardErrors(4, 0.025 / Math.expm1(0.02));
  expect(result.analytic).toBeRelativelyClose(0.025 / Math.expm1(0.02), 1e-9);
});

test.each([3, 21])(
  "a book of %i gives each product its own price, and the total's error counts their correlation",
  async (count) => {
    const products = Array.from({ length: count }, (_, i) => ({
      ...asian,
      strike: 100 + (i >> 1) / 10,
      notional: i % 2 ? -2 : 2,
      name: `n${i}`,
    }));
    const simulation = { paths: 4096, varianceReduction: ['controlVariate'] };
    const book = await gpu.price({ ...market, products, simulation });
    const alone = await gpu.price({ ...market, product: products.at(-1), simulation });
    expect(book.products.at(-1).name).toBe(`n${count - 1}`);
    expect(book.products.at(-1).price).toBeRelativelyClose(alone.price, 1e-6);
    expect(Math.abs(book.price - (count % 2) * alone.price)).toBeLessThan(1e-5);
    expect(Math.abs(book.standardError - (count % 2) * alone.standardError)).toBeLessThan(1e-5);
  },
);

test("a continuous barrier under Heston has QuantLib's finite-difference value", async () => {
  const variance = { initial: 0.04, meanReversion: 1, longRunMean: 0.04, volatility: 1 };
  const product = { ...call, type: 'barrier', knock: 'out', lower: 95, monitoring: 'continuous' };
  const result = await gpu.price({
    curve: 0.05,
    model: { type: 'heston', spot: 100, variance, correlation: -0.8 },
    product,
    simulation: { paths: 2 ** 17 },
  });
  expect(result).toBeWithinStandardErrors(4, 5.34);
});

test('a rebate is discounted from the mean time of the hit', async () => {
  const product = { ...call, type: 'barrier', knock: 'out', upper: 110, monitoring: 'continuous', rebate: 10 };
  const result = await gpu.price(plain({ curve: 0.2, model: { ...gbm, volatility: 0.02 }, product }, 2 ** 15));
  expect(result).toBeWithinStandardErrors(4, 10 / 1.1);
});

test('a table of local volatility is the formula through its points, however wide or long', async () => {
  const volatilityAt = (spot) => 0.4 - 0.002 * Math.min(Math.max(spot, 50), 150);
  const tableOf = (spots) => ({ times: [1], spots, values: [spots.map(volatilityAt)] });
  const forms = [
    '0.4 - 0.002 * min(max(spot, 50), 150)',
    tableOf([0, 50, 150, 1e5]),
    tableOf(Array.from({ length: 101 }, (_, i) => 50 * i)),
  ];
  const [formula, ...tables] = await Promise.all(
    forms.map((localVolatility) =>
      gpu.price(plain({ curve, model: { type: 'localVol', spot: 100, localVolatility }, product: call }, 2048)),
    ),
  );
  for (const { price } of tables) expect(price).toBeRelativelyClose(formula.price, 1e-3);
});

test('a floating lookback whose monitoring ends early pays last less minimum, which may be negative', async () => {
  const product = { ...call, type: 'lookback', strike: 'floating', monitoring: [0.5] };
  expect(await gpu.price(plain({ curve: 0.05, model: gbm, product }, 2 ** 15))).toBeWithinStandardErrors(
    4,
    100 - 100 * Math.exp(-0.025),
  );
});

test('a script may observe a bond only while it lives, and a floater in years starts at par', async () => {
  const script = { type: 'script', events: [{ times: [1, 2, 3], do: 'if (t < 2.5) pay(bond(2.5))' }] };
  const { products } = await gpu.price(
    plain(
      { curve, model: hullWhite, products: [script, { type: 'bond', kind: 'floating', maturity: 4.3, frequency: 2 }] },
      2 ** 12,
    ),
  );
  expect(products[0]).toBeWithinStandardErrors(4, 2 * discountFactor(today, 2.5));
  expect(products[1]).toBeWithinStandardErrors(4, 1);
});

test('bonds between the points of the lognormal lattice are martingales too', async () => {
  const product = { type: 'script', expiry: 1, events: [{ times: 50, do: 'pay(bond(t + 4.01))' }] };
  const expected = Array.from({ length: 50 }, (_, i) => discountFactor(today, (i + 1) / 50 + 4.01)).reduce(
    (a, b) => a + b,
  );
  expect(
    await gpu.price({ ...rateModels.blackKarasinski, product, simulation: { paths: 2 ** 15, sampler: 'sobol' } }),
  ).toBeWithinStandardErrors(5, expected);
});
