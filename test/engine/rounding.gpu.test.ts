// The bias of f32: the GPU's price against the CPU reference's, on the same draws. `--reporter verbose` shows the gaps.
import { expect, test } from 'vitest';
import { cpu, gpu, plain } from '../support/engines.js';
import { asian, assetModels, call, cap, curve, gbm, rateModels } from '../support/jobs.js';

const onAsset = (name) => ({ ...assetModels[name], product: { ...call, underlying: 'spot' } });
const onRates = (name) => ({ ...rateModels[name], product: cap });

test.for([
  ['GBM, daily Asian', { curve, model: gbm, product: { ...asian, fixings: 252 } }],
  [
    'GBM, continuous barrier',
    { curve, model: gbm, product: { ...call, type: 'barrier', knock: 'out', lower: 90, monitoring: 'continuous' } },
  ],
  ...['localVol', 'heston', 'sde'].map((name) => [name, onAsset(name)]),
  ...['hullWhite', 'cir', 'blackKarasinski', 'chen', 'hjm', 'svHjm'].map((name) => [name, onRates(name)]),
])('%s: f32 moves the price by under 1e-6 of itself', async ([, job], { annotate }) => {
  const [single, double] = [await gpu.price(plain(job, 4096)), await cpu.price(plain(job, 4096))];
  await annotate(`gap ${(single.price / double.price - 1).toExponential(1)}`);
  expect(single.price).toBeRelativelyClose(double.price, 1e-6);
});
