// dr = a(m − r) dt + √v dW. The state is r less its mean, the variance v, the level m, and ∫r less its mean.

const CONSTANT_LEVEL = 0;
const GAUSSIAN_LEVEL = 1;

// Moves the level, and gives its mean excess over its expected path during the step.
fn advanceLevel() -> Real {
  let m = state[2];
  if (LEVEL == CONSTANT_LEVEL) {
    return ZERO;
  }
  if (LEVEL == GAUSSIAN_LEVEL) {
    state[2] += k.inflow[1] - k.pull[1] * m + k.volatility[1] * sqrt(k.spreadFixed[1]) * z[NORMALS - 1];
    return 0.5 * (m + state[2]) - k.meanLevel[0];
  }
  state[2] = squareRootStep(1, m, z[NORMALS - 1]).next;
  return 0.5 * (max(m, ZERO) + max(state[2], ZERO)) - k.meanLevel[0];
}

fn advance() {
  let step = squareRootStep(0, state[1], z[0]);
  let integral = k.weight[0] * (max(state[1], ZERO) + max(step.next, ZERO)) + k.area[0];
  let shock = k.tilt[0] * step.spread * step.e + sqrt(k.ownShare[0] * integral) * z[1];
  let excess = advanceLevel();
  let rate = state[0];
  state[0] += k.ratePull[0] * (excess - rate) + k.rateGain[0] * shock;
  state[1] = step.next;
  state[3] += k.rateWeight[0] * (rate + state[0]) + k.levelWeight[0] * excess;
}
