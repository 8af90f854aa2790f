// Controls and closed forms that several products on assets have in common.
import type { SpotOption } from '../analytic/black.js';
import { known, ONE } from '../formula/expression.js';
import type { OptionKind } from '../job/product-schema.js';
import { range } from '../models/model.js';
import { type Contract, optionPayoff, type Underlying } from './contract.js';

const MOST_ASSET_CONTROLS = 8;

/** The discount factor, for a model with exact bonds. */
export function offerBondControl(contract: Contract, expiry: number): void {
  const mean = (): number => contract.discount(expiry);
  contract.control('bond', [expiry], [expiry], mean, () => ONE);
}

/** The discounted assets at expiry, or under a rate model the discount factor. */
export function offerUnderlyingControls(contract: Contract, { asset }: Underlying, expiry: number): void {
  const { assets = [], hasExactBonds } = contract.model;
  if (hasExactBonds) offerBondControl(contract, expiry);
  if (!asset && assets.length > MOST_ASSET_CONTROLS) return;
  for (const { name, forward } of asset ? [asset] : assets) {
    const mean = (): number => forward(expiry) * contract.discount(expiry);
    contract.control('underlying', [name, expiry], [expiry], mean, (now) => now.observe(name));
  }
}

/** The European option, where the price is lognormal: any other model's closed form is not its scheme's exact mean. */
export function offerVanillaControl(
  contract: Contract,
  { asset, at }: Underlying,
  terms: { option: OptionKind; strike: number; expiry: number },
): void {
  const { option, strike, expiry } = terms;
  const european = asset?.variance && asset.european;
  if (!european) return;
  const mean = (): number => european('vanilla', terms) * contract.discount(expiry);
  contract.control('vanilla', [asset.name, option, strike, expiry], [expiry], mean, (now) =>
    optionPayoff(option, at(now), known(strike)),
  );
}

/** Black-Scholes inputs, where rate, yield and volatility hold still until expiry. */
export function constantMarket(
  { model: { curve } }: Contract,
  { asset }: Underlying,
  expiry: number,
): Omit<SpotOption, 'option' | 'strike'> | undefined {
  if (!asset?.variance || !curve || expiry === 0) return undefined;
  const spot = asset.forward(0);
  const integrals = [
    (t: number) => -curve.logDiscount(t),
    (t: number) => Math.log(asset.forward(t) / spot),
    asset.variance,
  ];
  const [rate, growth, variance] = integrals.map((integral) => integral(expiry) / expiry);
  const times = range(32).map((i) => (expiry * (i + 0.5)) / 32);
  const isLinear = [rate, growth, variance].every((slope, k) =>
    times.every((t) => Math.abs(integrals[k](t) - slope * t) < 1e-12),
  );
  return isLinear ? { spot, rate, dividendYield: rate - growth, volatility: Math.sqrt(variance), expiry } : undefined;
}
