import type { ModelSpec } from '../job/model-schema.js';
import { g2, gaussian, hullWhite, vasicek } from './gaussian.js';
import { gbm, multiAssetGbm } from './gbm.js';
import { heston } from './heston.js';
import { hjm } from './hjm.js';
import { localVol } from './local-vol.js';
import { lognormalRate } from './lognormal-rate.js';
import type { Model, ModelContext } from './model.js';
import { sde } from './sde.js';
import { cir, longstaffSchwartz } from './square-root-rate.js';
import { stochasticVolatilityRate } from './stochastic-volatility-rate.js';
import { svHjm } from './sv-hjm.js';

type Builders = { [Spec in ModelSpec as Spec['type']]: (spec: Spec, context: ModelContext) => Model };

const BUILDERS: Builders = {
  gbm,
  multiAssetGbm,
  localVol,
  heston,
  sde,
  vasicek,
  gaussian,
  hoLee: hullWhite,
  hullWhite,
  g2,
  cir,
  longstaffSchwartz,
  bdt: lognormalRate,
  blackKarasinski: lognormalRate,
  fongVasicek: stochasticVolatilityRate,
  bdfs: stochasticVolatilityRate,
  chen: stochasticVolatilityRate,
  hjm,
  svHjm,
};

export function buildModel(spec: ModelSpec, context: Omit<ModelContext, 'type'>): Model {
  const build = BUILDERS[spec.type] as (spec: ModelSpec, context: ModelContext) => Model;
  return build(spec, { ...context, type: spec.type });
}
