// What each Greek changes in a job.
import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { quoted, suggestion } from '../job/wording.js';
import {
  levelGaps,
  ownShare,
  type Profile,
  priceSteps,
  rateSteps,
  type Steps,
  scaledSteps,
  spotGaps,
  timeSteps,
} from './bump-steps.js';
import type { Setting, Variation } from './setting.js';

/** One direction in which a job can be moved. */
export interface Bump {
  /** Bumps with the same name share their scenarios, as delta and gamma do. */
  name: string;
  /** Where a Greek is a list, what tells its entries apart. */
  label?: { name: string } | { time: number };
  order: 1 | 2;
  /** Whether the step is so small that a one-sided difference will do. */
  isTiny?: boolean;
  steps(product: Profile): Steps;
  apply(amount: number): Omit<Variation, 'base'> & { job: Job };
}

type Tree = Record<string, unknown>;

const NAMED = ['delta', 'gamma', 'vega', 'rho', 'theta', 'curve'];
const QUOTED_FORMS = ['zeroRates', 'discountFactors', 'forwardRates', 'parYields'] as const;
const FIXED_KEYS =
  /^(version$|simulation\.|scenarios\.)|\.(frequency|count|fixings|monitoring|exercise|forwardsPerYear)$/;
const LEVEL_KEYS = /\.(strike|lower|upper|runningMin|runningMax)$/;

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

const spotSteps = (setting: Setting, spot: number, asset: number) => (product: Profile) =>
  priceSteps(setting, product, spot, spotGaps(setting, product, spot, asset), asset);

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
    return { name: `spot ${asset}`, order, steps: spotSteps(setting, spot, asset), apply };
  };
  if (model.type === 'multiAssetGbm')
    return model.assets.map(({ name }, i) => ({ ...bump(`model.assets.${i}.spot`, i), label: { name } }));
  const state =
    model.type === 'sde' ? model.states.findIndex(({ name }) => name === setting.model.defaultUnderlying) : -1;
  if (state >= 0) return [bump(`model.states.${state}.initial`, 0)];
  return 'spot' in model ? [bump('model.spot', 0)] : [];
}

function volatilityBumps(setting: Setting): Bump[] {
  const [{ job }, { hasBonds }] = [setting, setting.model];
  const { model } = job;
  const bump = (paths: string[], asset = 0): Bump => {
    const given = read(job, paths[0]);
    const typical = hasBonds && !['cir', 'bdt', 'blackKarasinski'].includes(model.type) ? 0.01 : 0.2;
    const size = typeof given === 'number' ? Math.max(Math.abs(given), typical / 20) : typical;
    // Dupire's formula magnifies rounding, and a rate's volatility moves prices little, so they take a wider step.
    const isTiny = !hasBonds && !paths[0].endsWith('impliedVolatility');
    return {
      name: paths[0],
      order: 1,
      steps: (product) =>
        scaledSteps({ step: isTiny ? 5e-4 : 1e-2, wideStep: 0.1 }, size * ownShare(setting, product, asset)),
      isTiny,
      apply: shiftOf(job, paths),
    };
  };
  if (model.type === 'multiAssetGbm')
    return model.assets.map(({ name }, i) => ({ ...bump([`model.assets.${i}.volatility`], i), label: { name } }));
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
  return [{ name: 'vega', order: 1, steps: () => ({ step: 0.01 * size, wideStep: 0.1 * size }), apply }];
}

function usesCurve({ job: { curve, model } }: Setting): boolean {
  if (model.type === 'vasicek' || model.type === 'cir') return model.fitCurve === true;
  if (model.type === 'sde') return model.shortRate === undefined;
  return curve !== undefined && !['gaussian', 'longstaffSchwartz', 'fongVasicek', 'bdfs', 'chen'].includes(model.type);
}

function pillarBumps(setting: Setting): Bump[] {
  const { job, clock } = setting;
  const { curve } = job;
  // A price moves by about its maturity times a change in rate.
  const bump = (path: string, time: number, size = 1): Bump[] => {
    const steps = (product: Profile): Steps => scaledSteps(rateSteps(setting, product), size);
    return size > 0 ? [{ name: path, label: { time }, order: 1, steps, apply: shiftOf(job, [path]) }] : [];
  };
  if (typeof curve !== 'object') return bump('curve', 0);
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
  return [...quotes, ...priced].flat();
}

function namedBumps(greek: string, setting: Setting): Bump[] {
  const { job, model, timeline } = setting;
  if (greek === 'delta' || greek === 'gamma') return spotBumps(setting, greek === 'delta' ? 1 : 2);
  if (greek === 'vega') return volatilityBumps(setting);
  if (greek === 'theta') {
    if (timeline.times.length < 2) return [];
    const steps = (product: Profile): Steps => timeSteps(setting, product);
    return [{ name: greek, order: 1, steps, isTiny: true, apply: (elapsed) => ({ job, elapsed }) }];
  }
  if (!usesCurve(setting)) return [];
  if (greek === 'curve') return pillarBumps(setting);
  return [
    {
      name: greek,
      order: 1,
      steps: (product) => rateSteps(setting, product),
      isTiny: !model.hasBonds,
      apply: (rateShift) => ({ job, rateShift }),
    },
  ];
}

function numberSteps(path: string, value: number, setting: Setting, product: Profile): Steps {
  const { hasBonds } = setting.model;
  const asset = Number(/^model\.(?:assets|correlation)\.(\d+)/.exec(path)?.[1] ?? 0);
  if (path.endsWith('.spot')) return spotSteps(setting, value, asset)(product);
  if (!hasBonds && LEVEL_KEYS.test(path)) {
    const steps = priceSteps(setting, product, value, levelGaps(setting, product, value));
    return scaledSteps(steps, product.exposure ?? 1);
  }
  if (path.endsWith('.strike') && Math.abs(value) > 0.5) return { step: 1e-4, wideStep: 1e-3 };
  const share = path.startsWith('model.') ? ownShare(setting, product, asset) : 1;
  // A spread's variance is in proportion to 1 − ρ, which is about half the share's square.
  const size = /correlation/.test(path)
    ? Math.min(1, 5 * share ** 2)
    : share * Math.max(Math.abs(value), value === 0 || /^curve|Yield|meanReversion/.test(path) ? 0.05 : 0);
  return { step: 2e-3 * size, wideStep: 0.02 * size };
}

function numberBump(path: string, value: number, setting: Setting): Bump {
  const mirror = path.replace(/(correlation(?:\.\d+\.1)?)\.(\d+)\.(\d+)$/, '$1.$3.$2');
  return {
    name: path,
    order: 1,
    steps: (product) => numberSteps(path, value, setting, product),
    apply: shiftOf(setting.job, [...new Set([path, mirror])]),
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
