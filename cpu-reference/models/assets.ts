// The steps of the asset models, and of the user's own diffusions.
import { SQUARE_ROOT_SCHEMES } from '../../src/models/square-root-step.js';
import { squareRootStep } from './square-root-step.js';
import { correlated, type Twin } from './twin.js';

/** ln(S/F) at which a price counts as zero. */
const ABSORBED = -23;

export const lognormal: Twin =
  ({ state, k, draws: { z } }) =>
  () => {
    for (let i = 0; i < state.length; i++) state[i] += k.deviation[i] * correlated(k.factor, i, z);
  };

export const localVol: Twin =
  ({ sizes, state, k, draws: { z } }) =>
  () => {
    if (state[0] <= ABSORBED) return;
    const deviation = k.volatility[0] * k.rootStep[0];
    const change = sizes.EULER ? Math.log(Math.max(1 + deviation * z[0], 0)) : deviation * z[0] - deviation ** 2 / 2;
    state[0] = Math.max(state[0] + change, ABSORBED);
  };

export const heston: Twin = (context) => () => {
  const { sizes, state, k, draws } = context;
  const v = Math.max(state[1], 0);
  const { next, shock, logMoment } = squareRootStep(context, 0, state[1], draws.z[0]);
  const integral = k.weight[0] * (v + (sizes.SCHEME === SQUARE_ROOT_SCHEMES.euler ? v : next)) + k.area[0];
  const own = k.ownShare[0] * integral;
  state[0] += k.tilt[0] * shock - logMoment(k.tilt[0]) + Math.sqrt(own) * draws.z[1] - own / 2;
  state[1] = next;
};

export const sde: Twin =
  ({ sizes: { STATES }, state, k, draws: { z } }) =>
  () => {
    for (let i = 0; i < STATES; i++) state[i] += k.drift[i] + k.deviation[i] * correlated(k.factor, i, z);
    state[STATES] += k.accrual[0];
  };
