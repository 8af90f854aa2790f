// What each Greek changes in a job.
import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { quoted, suggestion } from '../job/wording.js';
import { kinksOf, priceSteps, rateSteps, type Steps, shortestLife } from './bump-steps.js';
import type { Setting, Variation } from './setting.js';

/** One direction in which a job can be moved. */
export interface Bump extends Steps {
  /** Bumps with the same name share their scenarios, as delta and gamma do. */
  name: string;
  /** Where a Greek is a list, what tells its entries apart. */
  label?: { name: string } | { time: number };
  order: 1 | 2;
  /** Whether the step is so small that a one-sided difference will do. */
  isTiny?: boolean;
  apply(amount: number): Omit<Variation, 'base'> & { job: Job };
}

type Tree = Record<string, unknown>;

const NAMED = ['delta', 'gamma', 'vega', 'rho', 'theta', 'curve'];
const QUOTED_FORMS = ['zeroRates', 'discountFactors', 'forwardRates', 'parYields'] as const;
const FIXED_KEYS =
  /^(version$|simulation\.|scenarios\.)|\.(frequency|count|fixings|monitoring|exercise|forwardsPerYear)$/;
const PRICE_KEYS = /\.(spot|strike|lower|upper|runningMin|runningMax)$/;

function read(job: Job, path: string): unknown {
  const child = (node: unknown, key: string): unknown =>
    typeof node === 'object' && node !== null && Object.hasOwn(node, key) && key !== 'length'
      ? (node as Tree)[key]
      : undefined;
  return path.split('.').reduce(child, job);
}

function changed(job: Job, paths: string[], change: (value: unknown) => unknown): { job: Job } {
  const replace = (node: unknown, [key, ...rest]: string[]): unknown => {
    if (key === undefined) return change(node);
    const value = replace((node as Tree)[key], rest);
    return Array.isArray(node) ? node.with(Number(key), value) : { ...(node as Tree), [key]: value };
  };
  return { job: paths.reduce((tree: unknown, path) => replace(tree, path.split('.')), job) as Job };
}

/** Adds to a number, a formula, each value of a list of pairs, or each value of a table. */
function raised(value: unknown, amount: number): unknown {
  if (typeof value === 'number') return value + amount;
  if (typeof value === 'string') return `(${value.replace(/;\s*$/, '')}\n) + ${amount}`;
  if (Array.isArray(value)) return value.map(([time, each]) => [time, each + amount]);
  const table = value as { values: number[][] };
  return { ...table, values: table.values.map((row) => row.map((each) => each + amount)) };
}

const shiftOf = (job: Job, paths: string[]) => (amount: number) =>
  changed(job, paths, (value) => raised(value, amount));

function spotBumps(setting: Setting, order: 1 | 2): Bump[] {
  const { job } = setting;
  const { model } = job;
  const bump = (path: string, asset: number): Bump => {
    const spot = read(job, path) as number;
    const apply = (amount: number): { job: Job } => {
      const moved = shiftOf(job, [path])(amount);
      // Quoted forwards move in proportion with the spot.
      const scaled = (value: unknown): unknown =>
        (value as [unknown, number][]).map(([time, price]) => [time, price * (1 + amount / spot)]);
      return model.type === 'gbm' && model.forwards ? changed(moved.job, ['model.forwards'], scaled) : moved;
    };
    return { name: `spot ${asset}`, order, ...priceSteps(setting, spot, kinksOf(setting), asset), apply };
  };
  if (model.type === 'multiAssetGbm')
    return model.assets.map(({ name }, i) => ({ ...bump(`model.assets.${i}.spot`, i), label: { name } }));
  const state =
    model.type === 'sde' ? model.states.findIndex(({ name }) => name === setting.model.defaultUnderlying) : -1;
  if (state >= 0) return [bump(`model.states.${state}.initial`, 0)];
  return 'spot' in model ? [bump('model.spot', 0)] : [];
}

function volatilityBumps({ job, model: { hasBonds } }: Setting): Bump[] {
  const { model } = job;
  const bump = (paths: string[]): Bump => {
    const given = read(job, paths[0]);
    const typical = hasBonds && !['cir', 'bdt', 'blackKarasinski'].includes(model.type) ? 0.01 : 0.2;
    const size = typeof given === 'number' ? Math.max(Math.abs(given), typical / 20) : typical;
    // Dupire's formula magnifies rounding, and a rate's volatility moves prices little, so they take a wider step.
    const isTiny = !hasBonds && !paths[0].endsWith('impliedVolatility');
    return {
      name: paths[0],
      order: 1,
      step: size * (isTiny ? 5e-4 : 1e-2),
      wideStep: 0.1 * size,
      isTiny,
      apply: shiftOf(job, paths),
    };
  };
  if (model.type === 'multiAssetGbm')
    return model.assets.map(({ name }, i) => ({ ...bump([`model.assets.${i}.volatility`]), label: { name } }));
  if (model.type === 'localVol')
    return [bump([model.impliedVolatility ? 'model.impliedVolatility' : 'model.localVolatility'])];
  if ('factors' in model)
    return [
      bump(model.factors.map((_, i) => `model.factors.${i}.${model.type === 'svHjm' ? 'alpha0' : 'volatility'}`)),
    ];
  if (!('variance' in model)) return 'volatility' in model ? [bump(['model.volatility'])] : [];
  const root = Math.sqrt(model.variance.initial);
  const size = Math.max(root, Math.sqrt(model.variance.longRunMean) / 4) || 0.01;
  const apply = (amount: number) =>
    changed(job, ['model.variance.initial'], () => Math.sign(root + amount) * (root + amount) ** 2);
  return [{ name: 'vega', order: 1, step: 0.01 * size, wideStep: 0.1 * size, apply }];
}

function usesCurve({ job: { curve, model } }: Setting): boolean {
  if (model.type === 'vasicek' || model.type === 'cir') return model.fitCurve === true;
  if (model.type === 'sde') return model.shortRate === undefined;
  return curve !== undefined && !['gaussian', 'longstaffSchwartz', 'fongVasicek', 'bdfs', 'chen'].includes(model.type);
}

function pillarBumps(setting: Setting): Bump[] {
  const { job, clock } = setting;
  const { curve } = job;
  const { step, wideStep } = rateSteps(setting);
  // A price moves by about its maturity times a change in rate.
  const bump = (path: string, time: number, size = 1): Bump => ({
    name: path,
    label: { time },
    order: 1,
    step: step * size,
    wideStep: wideStep * size,
    apply: shiftOf(job, [path]),
  });
  if (typeof curve !== 'object') return [bump('curve', 0)];
  const quotes = QUOTED_FORMS.flatMap((form) =>
    (curve[form] ?? []).map(([when, value], i) => {
      const time = clock.pillar(when, `curve.${form}.${i}.0`);
      return bump(`curve.${form}.${i}.1`, time, form === 'discountFactors' ? value * time : 1);
    }),
  );
  const { bonds = [] } = curve;
  const prices = Array.isArray(bonds)
    ? bonds.map(({ maturity = 0, price }, i) => ({
        path: `curve.bonds.${i}.${price ? 'price' : 'dirtyPrice'}`,
        maturity,
      }))
    : bonds.payments.map((row, i) => ({
        path: `curve.bonds.prices.${i}`,
        maturity: bonds.times[row.findLastIndex(Boolean)],
      }));
  const priced = prices.map(({ path, maturity }) => {
    const time = clock.time(maturity, path);
    return bump(path, time, (read(job, path) as number) * Math.min(time, 10));
  });
  return [...quotes, ...priced].filter((each) => each.step > 0);
}

function namedBumps(greek: string, setting: Setting): Bump[] {
  const { job, model, timeline } = setting;
  if (greek === 'delta' || greek === 'gamma') return spotBumps(setting, greek === 'delta' ? 1 : 2);
  if (greek === 'vega') return volatilityBumps(setting);
  if (greek === 'theta') {
    if (timeline.times.length < 2) return [];
    const first = timeline.times[1];
    const step = Math.min(1e-3 * Math.min(shortestLife(setting), 2), first / 4);
    return [
      {
        name: greek,
        order: 1,
        step,
        wideStep: Math.min(first / 10, 0.1),
        isTiny: true,
        apply: (elapsed) => ({ job, elapsed }),
      },
    ];
  }
  if (!usesCurve(setting)) return [];
  if (greek === 'curve') return pillarBumps(setting);
  return [
    {
      name: greek,
      order: 1,
      ...rateSteps(setting),
      isTiny: !model.hasBonds,
      apply: (rateShift) => ({ job, rateShift }),
    },
  ];
}

function numberBump(path: string, value: number, setting: Setting): Bump {
  const { job, model } = setting;
  const [hasKinks, spots] = [kinksOf(setting).length > 0, 'spot' in job.model ? [job.model.spot] : []];
  const mirror = path.replace(/(correlation(?:\.\d+\.1)?)\.(\d+)\.(\d+)$/, '$1.$3.$2');
  const size = /correlation/.test(path)
    ? 1
    : Math.max(Math.abs(value), value === 0 || /^curve|Yield|meanReversion/.test(path) ? 0.05 : 0);
  const steps =
    !model.hasBonds && PRICE_KEYS.test(path)
      ? priceSteps(setting, value, path.endsWith('.spot') ? kinksOf(setting) : hasKinks ? spots : [])
      : { step: 2e-3 * size, wideStep: 0.02 * size };
  const isBondStrike = path.endsWith('.strike') && model.hasBonds && Math.abs(value) > 0.5;
  return {
    name: path,
    order: 1,
    ...(isBondStrike ? { step: 1e-4, wideStep: 1e-3 } : steps),
    apply: shiftOf(job, [...new Set([path, mirror])]),
  };
}

export function bumpsFor(greek: string, path: string, setting: Setting): Bump[] {
  if (NAMED.includes(greek)) {
    const bumps = namedBumps(greek, setting);
    if (bumps.length > 0) return bumps;
    const offered = NAMED.filter((each) => namedBumps(each, setting).length > 0);
    const others = [...offered, 'the path of any number in the job'].join(', ');
    throw invalid(path, `${greek} has no meaning for this job under ${setting.job.model.type}; these have: ${others}`);
  }
  const value = read(setting.job, greek);
  if (typeof value !== 'number') {
    const advice = greek.includes('.') ? 'the job has no number there' : suggestion(greek, NAMED);
    throw invalid(path, `${quoted(greek)} is neither a Greek nor the path of a number; ${advice}`);
  }
  if (FIXED_KEYS.test(greek)) throw invalid(path, `${quoted(greek)} is a count or a setting, which has no derivative`);
  return [numberBump(greek, value, setting)];
}
