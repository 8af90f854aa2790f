// The steps of the short-rate models. The last state is always ∫r, less a part that the host knows.
import { SQUARE_ROOT_SCHEMES } from '../../src/models/square-root-step.js';
import { PURPOSE } from '../../src/plan/stream.js';
import { type Draws, normalPair } from '../draws.js';
import { squareRootStep } from './square-root-step.js';
import { correlated, type StepContext, type Twin } from './twin.js';

export const gaussian: Twin =
  ({ sizes: { FACTORS }, state, k, draws: { z } }) =>
  () => {
    for (let j = 0; j < z.length; j++) state[FACTORS] += k.accountShock[j] * z[j];
    for (let i = 0; i < FACTORS; i++) {
      state[FACTORS] += k.loading[i] * state[i];
      state[i] += correlated(k.factor, i, z) - k.pull[i] * state[i];
    }
  };

const openUniform = (word: number): number => ((word >>> 9) + 0.5) / 2 ** 23;

/** A gamma variate over its mean (Marsaglia and Tsang). */
function unitGamma(shape: number, draws: Draws, purpose: number): number {
  const d = (shape < 1 ? shape + 1 : shape) - 1 / 3;
  const pair = new Float64Array(2);
  for (let attempt = 0; attempt < 16; attempt++) {
    const words = draws.block(draws.step, purpose + attempt);
    normalPair(words[0], words[3], pair, 0);
    const cube = (1 + pair[0] / Math.sqrt(9 * d)) ** 3;
    if (cube > 0 && (d > 1e4 || Math.log(openUniform(words[1])) < pair[0] ** 2 / 2 + d * (1 - cube + Math.log(cube)))) {
      return (d / shape) * cube * (shape < 1 ? openUniform(words[2]) ** (1 / shape) : 1);
    }
  }
  return 1;
}

/** c·χ²(d, λ), as a central χ² and a part that carries λ (Makarov and Glew). */
function exactStep({ k, draws }: StepContext, i: number, x: number, z1: number, z2: number): number {
  const purpose = PURPOSE.rejection + 32 * i;
  const c = k.chiScale[i];
  const central = k.inflow[i] * unitGamma(k.gammaShape[i], draws, purpose + 1);
  const centre = x * (1 - k.pull[i]) + 2 * c * Math.log(openUniform(draws.block(draws.step, purpose)[0]));
  return central + (centre > 0 ? (Math.sqrt(c) * z1 + Math.sqrt(centre)) ** 2 + c * z2 ** 2 : 0);
}

export const squareRoot: Twin = (context) => () => {
  const { sizes, state, k, draws } = context;
  const { FACTORS } = sizes;
  state[FACTORS] -= k.meanAccrual[0];
  for (let i = 0; i < FACTORS; i++) {
    const x = state[i];
    state[i] =
      sizes.SCHEME === SQUARE_ROOT_SCHEMES.exact
        ? exactStep(context, i, x, draws.z[i], draws.z[FACTORS + i])
        : squareRootStep(context, i, x, draws.z[i]).next;
    state[FACTORS] += k.weight[i] * (Math.max(x, 0) + Math.max(state[i], 0));
  }
};

export const lognormalRate: Twin =
  ({ state, k, draws: { z } }) =>
  () => {
    const before = Math.exp(k.startSpread[0] * state[0]);
    state[0] += k.shock[0] * z[0] - k.pull[0] * state[0];
    state[1] += k.level[0] * (before + Math.exp(k.endSpread[0] * state[0])) - k.meanAccrual[0];
  };

/** Moves the level that the rate reverts to, and gives its mean excess over its expected path. */
function advanceLevel(context: StepContext): number {
  const { sizes, state, k, draws } = context;
  const m = state[2];
  if (sizes.LEVEL === 0) return 0;
  if (sizes.LEVEL === 1) {
    state[2] += k.inflow[1] - k.pull[1] * m + k.volatility[1] * Math.sqrt(k.spreadFixed[1]) * draws.z[2];
    return (m + state[2]) / 2 - k.meanLevel[0];
  }
  state[2] = squareRootStep(context, 1, m, draws.z[2]).next;
  return (Math.max(m, 0) + Math.max(state[2], 0)) / 2 - k.meanLevel[0];
}

export const stochasticVolatilityRate: Twin = (context) => () => {
  const { state, k, draws } = context;
  const { next, shock } = squareRootStep(context, 0, state[1], draws.z[0]);
  const integral = k.weight[0] * (Math.max(state[1], 0) + Math.max(next, 0)) + k.area[0];
  const noise = k.tilt[0] * shock + Math.sqrt(k.ownShare[0] * integral) * draws.z[1];
  const excess = advanceLevel(context);
  const rate = state[0];
  state[0] += k.ratePull[0] * (excess - rate) + k.rateGain[0] * noise;
  state[1] = next;
  state[3] += k.rateWeight[0] * (rate + state[0]) + k.levelWeight[0] * excess;
};
