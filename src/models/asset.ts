// What all the asset models share: the forward price, deterministic discounting, and names.
import { type Expr, known } from '../formula/expression.js';
import { mapNumbers } from '../formula/numbers.js';
import { isName } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import type { AssetSpec } from '../job/model-schema.js';
import { quoted } from '../job/wording.js';
import type { Curve } from '../market/curve.js';
import { type Instant, type ModelContext, requireCurve } from './model.js';
import { runningIntegral, timeFunction } from './time-function.js';

/** F(0, t) = S(0) e^(−∫q) / P(0, t); under the real-world measure, the mean price S(0) e^(∫drift). */
export function forwardPrice(asset: AssetSpec, path: string, context: ModelContext): (time: number) => number {
  const curve = requireCurve(context);
  if (context.measure === 'realWorld') {
    if (asset.drift === undefined) throw invalid(`${path}.drift`, 'is required under the realWorld measure');
    const grown = runningIntegral(timeFunction(asset.drift, `${path}.drift`, context.clock));
    return (time) => asset.spot * Math.exp(grown(time));
  }
  if (asset.drift !== undefined) context.warn(`${path}.drift: ignored, as it applies to the realWorld measure only`);
  const paid = runningIntegral(timeFunction(asset.dividendYield, `${path}.dividendYield`, context.clock));
  return (time) => asset.spot * Math.exp(-paid(time) - curve.logDiscount(time));
}

export function deterministicAccount(curve: Curve): (at: Instant) => Expr {
  return (at) => known(mapNumbers(at.time, (time) => Math.exp(-curve.logDiscount(time))));
}

/** Checks names that formulas will use. */
export function checkNames(
  names: readonly string[],
  pathOf: (index: number) => string,
  taken: readonly string[],
): void {
  names.forEach((name, i) => {
    const refuse = (reason: string): Error => invalid(pathOf(i), `${quoted(name)} ${reason}`);
    if (!isName(name))
      throw refuse('cannot be used in a formula; use letters, digits and _, and no JavaScript keyword');
    if (name === 't' || taken.includes(name)) throw refuse('already has a meaning in formulas; choose another name');
    if (names.indexOf(name) < i) throw refuse('is used twice');
  });
}
