// The Markov state (X, Y) of HJM with humped stochastic volatility: roll half a step, shock, roll again.
import { squareRootStep } from './square-root-step.js';
import { correlated, type Twin } from './twin.js';

export const svHjm: Twin = (context) => {
  const { sizes, state, k, draws } = context;
  const n = sizes.FACTORS;
  const pair = (a: number, b: number): number => 2 * n + (Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b);
  const variances = pair(2 * n, 0);
  const [plain, account] = [variances + n, variances + 2 * n];
  const deviations = new Float64Array(n);

  // ln account += G·X + ½ G·YG;  X ← M (X + YG);  Y ← M Y Mᵀ.
  function roll(): void {
    const s = k.halfStep[0];
    for (let a = 0; a < 2 * n; a++) {
      let drift = 0;
      for (let b = 0; b < 2 * n; b++) drift += state[pair(a, b)] * k.halfLoading[b];
      state[account] += k.halfLoading[a] * (state[a] + drift / 2);
      state[a] += drift;
    }
    for (let i = 0; i < n; i++) {
      state[2 * i + 1] = (1 - k.halfPull[i]) * (state[2 * i + 1] + s * state[2 * i]);
      state[2 * i] *= 1 - k.halfPull[i];
      state[plain + i] *= 1 - k.halfPull[i];
      for (let j = 0; j <= i; j++) {
        const decay = (1 - k.halfPull[i]) * (1 - k.halfPull[j]);
        const corner = state[pair(2 * i, 2 * j)];
        const right = state[pair(2 * i, 2 * j + 1)];
        const below = state[pair(2 * i + 1, 2 * j)];
        const far = state[pair(2 * i + 1, 2 * j + 1)];
        state[pair(2 * i, 2 * j)] = decay * corner;
        state[pair(2 * i, 2 * j + 1)] = decay * (right + s * corner);
        state[pair(2 * i + 1, 2 * j)] = decay * (below + s * corner);
        state[pair(2 * i + 1, 2 * j + 1)] = decay * (far + s * (right + below) + s * s * corner);
      }
    }
  }

  return () => {
    roll();
    const dt = 2 * k.halfStep[0];
    for (let i = 0; i < n; i++) {
      const normal = correlated(k.factor, i, draws.z);
      const own = k.leverage[2 * i] * normal + k.leverage[2 * i + 1] * draws.z[n + i];
      const { next, mean } = squareRootStep(context, i, state[variances + i], own);
      const v = Math.max((state[variances + i] + mean) / 2, 0);
      deviations[i] = Math.sqrt(v * dt);
      const premium = k.premiumFixed[i] + k.premiumPerFactor[i] * state[plain + i] + k.premiumPerVariance[i] * v;
      // Half of the shock is in place, on average, while the premium on x accrues.
      const shock = (deviations[i] * normal + premium * dt) * (1 + (k.premiumPerFactor[i] * dt) / 2);
      state[2 * i] += shock;
      state[plain + i] += shock;
      state[variances + i] = next;
      for (let j = 0; j <= i; j++)
        state[pair(2 * i, 2 * j)] += k.correlation[(i * (i + 1)) / 2 + j] * deviations[i] * deviations[j];
    }
    roll();
  };
};
