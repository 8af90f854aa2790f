// Warnings for figures that are legal, but likelier to be a slip of units.
import type { Job } from '../job/job-schema.js';
import { rounded } from '../job/wording.js';
import type { Setting } from './setting.js';

/** The numbers that a field gives: itself, its list's values, or its table's. */
function figuresOf(value: unknown): number[] {
  if (typeof value === 'number') return [value];
  if (Array.isArray(value)) return value.flatMap((pair) => (Array.isArray(pair) ? figuresOf(pair[1]) : []));
  const { values } = (value ?? {}) as { values?: unknown };
  return Array.isArray(values) ? values.flat() : [];
}

const RATE = 0.5;
const ASSET_VOLATILITY = 3;
const NORMAL_VOLATILITY = 0.25;

function fieldsToCheck(
  { curve, model, product, products }: Job,
  hasRates: boolean,
): [path: string, value: unknown, most: number][] {
  const fields: [string, unknown, number][] = [];
  const check = (owner: object, path: string, most: number, ...keys: string[]): void => {
    for (const key of keys) fields.push([`${path}.${key}`, (owner as Record<string, unknown>)[key], most]);
  };
  if (typeof curve === 'object') check(curve, 'curve', RATE, 'zeroRates', 'forwardRates', 'parYields');
  else fields.push(['curve', curve, RATE]);
  const parts =
    'assets' in model
      ? { key: 'assets', list: model.assets }
      : 'factors' in model
        ? { key: 'factors', list: model.factors }
        : undefined;
  const isNormal = hasRates && !['cir', 'bdt', 'blackKarasinski'].includes(model.type);
  for (const [owner, path] of [
    [model, 'model'],
    ...(parts?.list ?? []).map((part, i) => [part, `model.${parts?.key}.${i}`]),
  ] as [object, string][]) {
    check(
      owner,
      path,
      isNormal ? NORMAL_VOLATILITY : ASSET_VOLATILITY,
      'volatility',
      'localVolatility',
      'impliedVolatility',
    );
    check(owner, path, RATE, 'dividendYield', 'initial', 'longRunMean');
  }
  if (model.type === 'heston') check(model.variance, 'model.variance', ASSET_VOLATILITY, 'initial', 'longRunMean');
  for (const [i, each] of (products ?? (product ? [product] : [])).entries()) {
    const path = products ? `products.${i}` : 'product';
    check(
      each,
      path,
      RATE,
      'coupon',
      'firstRate',
      ...(['cap', 'floor', 'fra', 'swap', 'swaption'].includes(each.type) ? ['strike'] : []),
    );
    if (each.type === 'bondOption' && each.strike > 5) fields.push([`${path}.strike`, each.strike, 5]);
  }
  return fields;
}

export function warnOfOddFigures({ job, model, timeline, warn }: Setting): void {
  for (const [path, value, most] of fieldsToCheck(job, model.hasBonds)) {
    const odd = figuresOf(value).find((figure) => Math.abs(figure) >= most);
    if (odd !== undefined)
      warn(`${path}: ${odd} means ${rounded(100 * odd)}%; if ${odd}% was meant, write ${rounded(odd / 100)}`);
  }
  // A lognormal mean rests on draws near √variance deviations out, and draws end at 6.1.
  const horizon = timeline.times[timeline.times.length - 1];
  const variance = Math.max(0, ...(model.assets ?? []).map((asset) => asset.variance?.(horizon) ?? 0));
  if (variance > 9) {
    warn(
      `model: σ²T is ${rounded(variance)}, so the mean price rests on paths too rare to sample; calls will come out low, with too small an error`,
    );
  }
}
