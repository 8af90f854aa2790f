import { expect, test } from 'vitest';
import { cpu, gapOf, gpu, plain } from '../support/engines.js';
import { assetModels, call, curve, gbm, hullWhite, rateModels } from '../support/jobs.js';
import { expectCase, referenceCases } from '../support/reference.js';

const put = { ...call, option: 'put', exercise: 10 };
const job = { curve: 0.05, model: gbm, product: put };
const quick = { paths: 2 ** 14 };

test.each(referenceCases('exercise', 'published-exercise'))('$name', (each) =>
  expectCase(gpu, each, { paths: 2 ** 15 }),
);

test('both back ends fit the same rule', async () => {
  const [single, double] = [await gpu.price(plain(job, 8192)), await cpu.price(plain(job, 8192))];
  expect(single.price).toBeRelativelyClose(double.price, 1e-3);
});

test('calls that train at the same time, or after a larger one, fit the rules that they fit alone', async () => {
  const jobs = [90, 100, 110].map((strike) => plain({ ...job, product: { ...put, strike } }, 4096));
  const outcomeOf = async (each) => {
    const { price, exercise } = await gpu.price(each);
    return { price, exercise };
  };
  const alone = [];
  for (const each of jobs) alone.push(await outcomeOf(each));
  await gpu.price(plain({ ...job, product: { ...put, strike: 300 } }, 4096, { trainingPaths: 2 ** 15 }));
  expect(await Promise.all(jobs.map(outcomeOf))).toEqual(alone);
});

test('the probabilities of exercise are by date, and end with the chance of finishing in the money', async () => {
  const { exercise } = await gpu.price({ ...job, simulation: quick });
  expect(exercise.map(({ time }) => time)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((i) => i / 10));
  const total = exercise.reduce((sum, { probability }) => sum + probability, 0);
  // At least the 44% of paths that end in the money.
  expect(total).toBeGreaterThan(0.44);
  expect(total).toBeLessThan(0.55);
});

test('a poor rule gives a lower bound: it is fitted on other paths', async () => {
  const european = await gpu.price(plain({ ...job, product: { ...put, exercise: 'european' } }, 2 ** 16));
  const best = await gpu.price(plain(job, 2 ** 16));
  const poor = await gpu.price(
    plain({ ...job, product: { ...put, regressors: ['t'] } }, 2 ** 16, { trainingPaths: 200 }),
  );
  expect(poor.price).toBeLessThan(best.price);
  expect(best.price - european.price).toBeGreaterThan(0.3);
});

test('with too few paths in the money the holder continues', async () => {
  const result = await gpu.price(plain(job, 2 ** 14, { trainingPaths: 20 }));
  expect(result.exercise.slice(0, -1).map(({ probability }) => probability)).toEqual(new Array(9).fill(0));
  expect(result.exercise.at(-1).probability).toBeGreaterThan(0.4);
});

test('collinear regressors change nothing', async () => {
  const [one, three] = await Promise.all(
    [['spot'], ['spot', '2 * spot + 1', 'spot']].map((regressors) =>
      gpu.price(plain({ ...job, product: { ...put, regressors } }, 2 ** 15)),
    ),
  );
  expect(three.price).toBeRelativelyClose(one.price, 0.005);
});

test("a script's exercise statement is the built-in option", async () => {
  const script = { type: 'script', expiry: 1, events: [{ times: 10, do: 'if (spot < 100) exercise(100 - spot)' }] };
  const { products } = await gpu.price(plain({ ...job, product: undefined, products: [put, script] }, 2 ** 15));
  expect(products[1].price).toBeRelativelyClose(products[0].price, 0.005);
});

test('a callable bond is the bond less a Bermudan call on it, and a put adds value', async () => {
  const [terms, times] = [{ maturity: 5, coupon: 0.04, frequency: 2 }, [1, 2.25, 3, 4]];
  const products = [
    { type: 'bond', ...terms },
    { type: 'bond', ...terms, call: { times, price: 1 } },
    { type: 'bondOption', option: 'call', strike: 1, expiry: 4, exercise: times, bond: terms },
    { type: 'bond', ...terms, call: { times, price: 1 }, put: { times, price: 0.98 } },
  ];
  const [straight, callable, option, both] = (
    await gpu.price({ curve, model: hullWhite, products, simulation: { paths: 2 ** 16 } })
  ).products;
  expect(
    gapOf(callable, { value: straight.analytic - option.price, standardError: option.standardError }),
  ).toBeWithinStandardErrors(4, 0, 1e-4);
  expect(gapOf(both, callable).value).toBeGreaterThan(4 * gapOf(both, callable).standardError);
  expect(new Set(both.exercise.map(({ by }) => by))).toEqual(new Set(['issuer', 'holder']));
});

const swaption = { type: 'swaption', side: 'payer', strike: 0.035, expiry: 2, end: 3 };

test.each([
  ...['multiAssetGbm', 'localVol', 'heston', 'sde'].map((name) => [
    name,
    assetModels[name],
    { ...put, strike: 110, exercise: undefined, underlying: 'spot' },
  ]),
  ...['g2', 'cir', 'blackKarasinski', 'chen', 'hjm', 'svHjm'].map((name) => [name, rateModels[name], swaption]),
])('early exercise adds value under %s', async (_, market, product) => {
  const { products } = await gpu.price(plain({ ...market, products: [product, { ...product, exercise: 4 }] }, 2 ** 14));
  expect(gapOf(products[1], products[0]).value).toBeGreaterThan(2 * gapOf(products[1], products[0]).standardError);
});

test('Greeks keep the fitted rule', async () => {
  const { greeks } = await gpu.price({ ...job, greeks: ['delta'], simulation: { paths: 2 ** 17 } });
  // QuantLib's finite differences, for ten dates.
  expect(greeks.delta).toBeWithinStandardErrors(4, -0.40807);
});

const american = { ...call, expiry: 3, exercise: 'american' };
const wild = { ...gbm, volatility: 0.6 };

test.each([[undefined], [[[1, 1e-6]]]])(
  'an American call is never exercised where it cannot gain: dividends %j',
  async (dividends) => {
    const { analytic } = await gpu.price(plain({ ...job, model: wild, product: { ...call, expiry: 3 } }, 1));
    const result = await gpu.price({
      ...job,
      model: { ...wild, dividends },
      product: american,
      simulation: { paths: 2 ** 16 },
    });
    expect(result.exercise.filter(({ probability }) => probability > 0).map(({ time }) => time)).toEqual([3]);
    expect(result).toBeWithinStandardErrors(4, analytic);
  },
);

// The values below are from QuantLib's finite differences.
test.each([
  [{ ...wild, volatility: 0.5, dividendYield: 0.02 }, { ...american, expiry: 5 }, 42.89],
  [{ ...gbm, dividends: [[0.5, 8]] }, { ...american, expiry: 1 }, 7.579],
])('a call that may gain by early exercise is within 0.3%%: %j', async (model, product, expected) => {
  expect(await gpu.price({ ...job, model, product, simulation: { paths: 2 ** 16 } })).toBeWithinStandardErrors(
    4,
    expected,
    0.003 * expected,
  );
});

test("American Greeks hold near the boundary, and today's decision stands under a bump", async () => {
  const at = (spot) =>
    gpu.price({
      curve: 0.06,
      model: { ...gbm, spot },
      product: { ...put, strike: 40, exercise: 'american' },
      greeks: ['delta', 'gamma', 'product.strike'],
      simulation: { paths: 2 ** 17 },
    });
  const { greeks } = await at(35);
  expect(greeks.delta).toBeWithinStandardErrors(4, -0.787);
  expect(greeks.gamma).toBeWithinStandardErrors(4, 0.094);
  expect(greeks['product.strike']).toBeWithinStandardErrors(4, 0.82);
  expect((await at(30)).greeks.delta.value).toBeCloseTo(-1, 5);
});

test('regressors that are all but functions of each other leave rho alone', async () => {
  const product = { type: 'swaption', side: 'payer', strike: 0.04, expiry: 2, end: 5, exercise: [1, 2] };
  const rhoUnder = async (model, seed) =>
    (await gpu.price({ curve: 0.04, model, product, greeks: ['rho'], simulation: { paths: 2 ** 16, seed } })).greeks
      .rho;
  const twice = {
    type: 'g2',
    factors: [0.006, 0.008].map((volatility) => ({ meanReversion: 0.1, volatility })),
    correlation: 0,
  };
  expect(gapOf(await rhoUnder(twice, 1), await rhoUnder(hullWhite, 2))).toBeWithinStandardErrors(4, 0);
});

test('a script that offers max(K − S, 0) is not exercised for nothing', async () => {
  const product = { type: 'script', expiry: 1, events: [{ times: 50, do: 'exercise(max(40 - spot, 0))' }] };
  expect(
    await gpu.price({ curve: 0.06, model: { ...gbm, spot: 44 }, product, simulation: { paths: 2 ** 18 } }),
  ).toBeWithinStandardErrors(4, 1.1099, 0.0015 * 1.1099);
});
