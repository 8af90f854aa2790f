// Each product's own closed form, reached without laying the model out on a timeline.
import type { Market } from '../engine/setting.js';
import type { ProductSpec } from '../job/product-schema.js';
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

export function closedFormOf(spec: ProductSpec, path: string, market: Market): number | undefined {
  const value = written(spec, path, market, new TermsOnly(createSurvey())).closedForm();
  return value === undefined ? undefined : (spec.notional ?? 1) * value;
}

/** All quotes then share one set of bond formulas, and whatever those keep. */
export function sharingFormulas(model: Model): Model {
  const termStructure = model.termStructure?.();
  return { ...model, termStructure: () => termStructure };
}
