import type { ProductSpec } from '../job/product-schema.js';
import { asian } from './asian.js';
import { barrier } from './barrier.js';
import { bond, bondOption } from './bond.js';
import { cap } from './cap.js';
import type { Contract } from './contract.js';
import { digital, forward, vanilla } from './european.js';
import { lookback } from './lookback.js';
import { script } from './script.js';
import { future, swap, swaption } from './swap.js';

type Writers = { [Spec in ProductSpec as Spec['type']]: (spec: Spec, contract: Contract) => void };

const WRITERS: Writers = {
  vanilla,
  forward,
  digital,
  asian,
  barrier,
  lookback,
  bond,
  bondOption,
  cap,
  floor: cap,
  fra: swap,
  swap,
  future,
  swaption,
  script,
};

/** Adds a product's payments to its contract's program. */
export function writeProduct(spec: ProductSpec, contract: Contract): void {
  contract.builder.begin(contract.path);
  (WRITERS[spec.type] as (spec: ProductSpec, contract: Contract) => void)(spec, contract);
  contract.close();
}
