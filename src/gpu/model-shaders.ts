import gaussian from '../../shaders/models/gaussian.wgsl?raw';
import heston from '../../shaders/models/heston.wgsl?raw';
import hjm from '../../shaders/models/hjm.wgsl?raw';
import localVol from '../../shaders/models/local-vol.wgsl?raw';
import lognormal from '../../shaders/models/lognormal.wgsl?raw';
import lognormalRate from '../../shaders/models/lognormal-rate.wgsl?raw';
import sde from '../../shaders/models/sde.wgsl?raw';
import squareRoot from '../../shaders/models/square-root.wgsl?raw';
import squareRootStep from '../../shaders/models/square-root-step.wgsl?raw';
import stochasticVolatilityRate from '../../shaders/models/stochastic-volatility-rate.wgsl?raw';
import svHjm from '../../shaders/models/sv-hjm.wgsl?raw';
import type { Family } from '../models/model.js';

/** Each defines advance(), which moves `state` one step, given the normals `z` and the inputs `k`. */
export const MODEL_SHADERS: Record<Family, string> = {
  lognormal,
  localVol,
  heston: squareRootStep + heston,
  sde,
  gaussian,
  squareRoot: squareRootStep + squareRoot,
  lognormalRate,
  stochasticVolatilityRate: squareRootStep + stochasticVolatilityRate,
  hjm,
  svHjm: squareRootStep + svHjm,
};
