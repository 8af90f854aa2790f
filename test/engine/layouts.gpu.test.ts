// A kernel's layout changes with the job's size and the adapter. Each job here sits at such a change.
import { expect, test } from 'vitest';
import { planFromRecipe } from '../../src/engine/price.js';
import { assemble } from '../../src/gpu/assemble.js';
import { walksOf } from '../../src/gpu/walks.js';
import { cpu, failureOf, gpu, payoffsOf, plain } from '../support/engines.js';
import { asian, assetModels, call, curve, gbm, rateModels } from '../support/jobs.js';
import { expectSamePaths } from '../support/same-paths.js';

const sobol = { sampler: 'sobol' };
const swaption = { type: 'swaption', side: 'payer', expiry: 1 };
const script = (events, variables = {}) => ({ type: 'script', variables, events });

/** Like products, which share loops, take turns with one another. Some pay early, or keep a figure in common. */
const mixedBook = Array.from({ length: 5 }, (_, i) => [
  { ...asian, fixings: 4, strike: 80 + 7 * i, notional: 1 + i },
  { ...asian, fixings: 4, strike: 95 + 7 * i, option: 'put', notional: -2 },
  { ...call, strike: 90 + i, expiry: i === 2 ? 0.5 : 1 },
  { ...call, type: 'lookback', strike: 100 + i, monitoring: 4 },
  script([{ times: [1], do: `x = spot / ${90 + i}; if (x > 1) pay(log(x)); else pay(${i} + x)` }], { x: 0 }),
]).flat();

test('a book keeps each product in its own column', () => expectSamePaths({ curve, model: gbm, products: mixedBook }));

test('so does a book of swaptions that read their bonds from tables', () =>
  expectSamePaths({
    ...rateModels.blackKarasinski,
    products: [2, 2, 3, 3, 2, 3, 2, 3].map((end, i) => ({ ...swaption, end, strike: 0.03 + 0.001 * i })),
  }));

test.each(['none', 'auto'])("a book's products, total and errors agree, with variance reduction %s", async (choice) => {
  const job = plain({ curve, model: gbm, products: mixedBook }, 4096, { varianceReduction: choice });
  const [single, double] = [await gpu.price(job), await cpu.price(job)];
  for (const [i, { price, standardError }] of [...double.products, double].entries()) {
    expect((single.products[i] ?? single).price, `figure ${i}`).toBeRelativelyClose(price, 1e-5);
    expect((single.products[i] ?? single).standardError, `figure ${i}`).toBeRelativelyClose(standardError, 1e-3);
  }
});

test('a fault in a loop over like products names the one at fault', async () => {
  const products = [1, 2, 3, 100, 4, 5].map((floor) => script([{ times: [1], do: `pay(log(spot - ${floor}))` }]));
  const error = await failureOf(gpu.price(plain({ curve, model: gbm, products }, 256)));
  expect(error).toMatchObject({ code: 'PATH_FAULT', path: 'products.3.events.0.do' });
});

test('neighbouring paths take their own ways through nested ifs', () => {
  const text = `
    if (spot > 100) {
      ups += 1
      if (ups > 2) { pay(log(spot - 99)); ups = 0 } else last = spot
    } else if (spot < last) {
      last = spot
      pay(sqrt(101 - spot))
    } else pay(0.1 * ups)`;
  const events = [{ times: { start: 0, end: 1, count: 20 }, do: text }];
  return expectSamePaths({ curve, model: gbm, product: script(events, { ups: 0, last: 100 }) });
});

test('a fault on one path is reported, whichever place it has among its neighbours', async () => {
  const job = (text) => ({ curve: 0, model: gbm, product: script([{ times: [1], do: text }]) });
  const [spots] = await payoffsOf(cpu, job('pay(spot)'), 8);
  for (const spot of spots) {
    const faulty = job(`if (abs(spot - ${spot}) < 0.01) pay(log(-spot))`);
    expect((await failureOf(gpu.price(plain(faulty, 8)))).code).toBe('PATH_FAULT');
  }
});

test.each([
  ['one factor', 7, assetModels.gbm],
  ['two factors', 5, assetModels.multiAssetGbm],
  ['two factors, filled between knots', 131, assetModels.multiAssetGbm],
  ['one factor, over several dispatches', 5001, assetModels.gbm],
])('Sobol paths agree under %s, on %i dates', (_, fixings, job) =>
  expectSamePaths({ ...job, product: { ...asian, fixings, strike: 50, underlying: 'spot' }, simulation: sobol }, 2048),
);

test.each([
  [40, {}],
  [60, {}],
  [60, { measure: 'forward', ...sobol }],
  [140, {}],
])('an HJM grid of %i forwards agrees path by path, with %j', (forwards, simulation) =>
  expectSamePaths(
    {
      curve,
      model: { ...rateModels.hjm.model, forwardsPerYear: 4 },
      product: { type: 'bondOption', option: 'put', strike: 1, expiry: 2, bond: { maturity: forwards / 4 } },
      simulation,
    },
    2048,
  ),
);

const hedged = {
  curve,
  model: gbm,
  product: { ...asian, fixings: 24 },
  greeks: ['delta', 'gamma', 'vega', 'rho', 'theta', 'product.strike'],
};

test('bumps that change only the ending share a walk', async () => {
  const job = plain({ ...hedged, greeks: ['product.strike', 'vega'] }, 64);
  const { passes } = await planFromRecipe({ job, rules: [[]], reduction: { isAntithetic: false, coefficients: [] } });
  const walks = walksOf(passes, ({ code }) => assemble(code, { uniformBytes: 2 ** 16, isLlvmpipe: false }));
  expect(walks.map(({ endings }) => endings.length)).toEqual([3, 1]);
});

test.each([
  ['plain', hedged, {}],
  ['antithetic', hedged, { varianceReduction: ['antithetic'] }],
  ['Sobol', hedged, sobol],
  ['sliced', { ...hedged, product: { ...asian, fixings: 3000 } }, { paths: 512 }],
])('shared walks give the Greeks of separate ones: %s', async (_, job, simulation) => {
  const [shared, separate] = await Promise.all([gpu, cpu].map((each) => each.price(plain(job, 4096, simulation))));
  for (const greek of job.greeks) {
    expect(shared.greeks[greek].value, greek).toBeRelativelyClose(separate.greeks[greek].value, 5e-4);
  }
});

test.each([15, 17, 127, 129, 193, 4096 + 3])(
  'the sums of %i paths leave out the rest of their block',
  async (paths) => {
    const job = plain({ curve, model: gbm, products: [call, { ...call, strike: 0 }] }, paths);
    const [single, double] = [await gpu.price(job), await cpu.price(job)];
    expect(single.price).toBeRelativelyClose(double.price, 1e-6);
    expect(single.standardError).toBeRelativelyClose(double.standardError, 1e-5);
  },
);
