// Each product's own closed form, reached without laying the model out on a timeline.
import type { Market } from '../engine/setting.js';
import type { ProductSpec } from '../job/product-schema.js';
import { discountFactor } from '../market/rates.js';
import type { Model } from '../models/model.js';
import { Contract } from '../products/contract.js';
import { PathBuilder } from '../products/path-builder.js';
import { createSurvey } from '../products/stage.js';
import { writeProduct } from '../products/write-product.js';

export type { Market };

/** Takes a product's terms and skips its payoff program, which a closed form has no use for. */
class TermsOnly extends PathBuilder {
  override at(): void {}
}

function written(spec: ProductSpec, path: string, market: Market, builder: PathBuilder): Contract {
  const surroundings = { ...market, builder, allocate: () => 0, wants: { controls: false, details: false } };
  const contract = new Contract(`${path}.product`, surroundings, undefined);
  writeProduct(spec, contract);
  return contract;
}

/** Checks the product of the quote at `path` against the model. */
export function contractOf(spec: ProductSpec, path: string, market: Market): Contract {
  return written(spec, path, market, new PathBuilder(createSurvey()));
}

/** A smile has many quotes, and writing a contract for each costs as much as pricing it. */
function plainVanilla(spec: ProductSpec, { model, clock }: Market): number | undefined {
  if (spec.type !== 'vanilla' || spec.underlying !== undefined || spec.exercise !== undefined) return undefined;
  const { option, strike } = spec;
  const european = model.assets?.find(({ name }) => name === model.defaultUnderlying)?.european;
  const expiry = Math.max(clock.time(spec.expiry, 'expiry'), 0);
  return (
    european && model.curve && discountFactor(model.curve, expiry) * european('vanilla', { option, strike, expiry })
  );
}

/** For a product that `contractOf` has accepted. */
export function closedFormOf(spec: ProductSpec, path: string, market: Market): number | undefined {
  if (spec.type === 'swaption' && !market.model.termStructure?.()?.couponBondOption) return undefined;
  const value = plainVanilla(spec, market) ?? written(spec, path, market, new TermsOnly(createSurvey())).closedForm();
  return value === undefined ? undefined : (spec.notional ?? 1) * value;
}

/** All quotes then share one set of bond formulas, and caps of different lengths their common caplets. */
export function sharingFormulas(model: Model): Model {
  const formulas = model.termStructure?.();
  const prices = new Map<string, number>();
  const shared: typeof formulas = formulas && {
    ...formulas,
    zeroBondOption(terms) {
      const key = `${terms.option} ${terms.strike} ${terms.expiry} ${terms.maturity}`;
      const price = prices.get(key) ?? formulas.zeroBondOption(terms);
      prices.set(key, price);
      return price;
    },
  };
  return { ...model, termStructure: () => shared };
}
