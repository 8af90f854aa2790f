import { customStates, oneAsset } from './equities.js';
import type { Preset } from './preset.js';
import { equilibriumRates, fittedRates } from './rates.js';

export const presetGroups: [label: string, Preset[]][] = [
  ['One asset', oneAsset],
  ['Several assets, or your own model', customStates],
  ["Rates, fitted to today's curve", fittedRates],
  ['Rates, with their own curve', equilibriumRates],
];

export const presets = presetGroups.flatMap(([, group]) => group);

const hasModel = (group: Preset[], type: unknown): boolean => group.some(({ job }) => job.model.type === type);

export const makesOwnCurve = (model: unknown): boolean => hasModel(equilibriumRates, model);
export const isRateModel = (model: unknown): boolean => hasModel(fittedRates, model) || makesOwnCurve(model);

/** Whether the products of one model suit the other. */
export const shareProducts = (a: unknown, b: unknown): boolean =>
  a === b || (isRateModel(a) && isRateModel(b)) || (hasModel(oneAsset, a) && hasModel(oneAsset, b));

/** A type's name where spelling it out would not do. */
export const TYPE_NAMES = new Map([
  ['gbm', 'Black-Scholes'],
  ['multiAssetGbm', 'Correlated assets'],
  ['localVol', 'Local volatility'],
  ['sde', 'Your own SDE'],
  ['hoLee', 'Ho-Lee'],
  ['hullWhite', 'Hull-White'],
  ['g2', 'G2++'],
  ['cir', 'Cox-Ingersoll-Ross'],
  ['longstaffSchwartz', 'Longstaff-Schwartz'],
  ['bdt', 'Black-Derman-Toy'],
  ['blackKarasinski', 'Black-Karasinski'],
  ['fongVasicek', 'Fong-Vasicek'],
  ['bdfs', 'BDFS'],
  ['hjm', 'HJM'],
  ['svHjm', 'Stochastic-volatility HJM'],
  ['fra', 'FRA'],
]);
