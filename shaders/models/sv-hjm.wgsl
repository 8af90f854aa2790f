// The Markov state of HJM with humped stochastic volatility: a vector X and a symmetric matrix Y, two rows a factor.
// A step is roll(Δ/2), shock, roll(Δ/2). Rolling moves the curve's deviation into the bank account without changing
// any discounted bond, and the shock adds exactly the drift that it needs, so discounted bonds are martingales.

const SIZE = 2 * FACTORS;
const VARIANCES = SIZE + SIZE * (SIZE + 1) / 2;
const PLAIN = VARIANCES + FACTORS;
const ACCOUNT = PLAIN + FACTORS;

fn pair(a: i32, b: i32) -> i32 {
  return SIZE + max(a, b) * (max(a, b) + 1) / 2 + min(a, b);
}

// f32 holds a small pull far better than a decay near 1, whose error would add up over the steps.
fn decayed(x: Real, pull: Real) -> Real {
  return x - pull * x;
}

// ln account += G·X + ½ G·YG;  X ← M (X + YG);  Y ← M Y Mᵀ, with M made of blocks e^(−γs) [[1, 0], [s, 1]].
fn roll() {
  let s = k.halfStep[0];
  var accrual = ZERO;
  // unroll
  for (var a = 0; a < 2 * FACTORS; a++) {
    var drift = ZERO;
    // unroll
    for (var b = 0; b < 2 * FACTORS; b++) {
      drift += state[pair(a, b)] * k.halfLoading[b];
    }
    accrual += k.halfLoading[a] * (state[a] + 0.5 * drift);
    state[a] += drift;
  }
  state[ACCOUNT] += accrual;
  // unroll
  for (var i = 0; i < FACTORS; i++) {
    state[2 * i + 1] = decayed(state[2 * i + 1] + s * state[2 * i], k.halfPull[i]);
    state[2 * i] = decayed(state[2 * i], k.halfPull[i]);
    state[PLAIN + i] = decayed(state[PLAIN + i], k.halfPull[i]);
    // unroll
    for (var j = 0; j < i + 1; j++) {
      let pull = k.halfPull[i] + k.halfPull[j] - k.halfPull[i] * k.halfPull[j];
      let corner = state[pair(2 * i, 2 * j)];
      let right = state[pair(2 * i, 2 * j + 1)];
      let below = state[pair(2 * i + 1, 2 * j)];
      state[pair(2 * i, 2 * j)] = decayed(corner, pull);
      state[pair(2 * i, 2 * j + 1)] = decayed(right + s * corner, pull);
      state[pair(2 * i + 1, 2 * j)] = decayed(below + s * corner, pull);
      state[pair(2 * i + 1, 2 * j + 1)] = decayed(state[pair(2 * i + 1, 2 * j + 1)] + s * (right + below + s * corner), pull);
    }
  }
}

fn advance() {
  roll();
  let dt = 2.0 * k.halfStep[0];
  var deviations: array<Real, FACTORS>;
  // unroll
  for (var i = 0; i < FACTORS; i++) {
    var normal = ZERO;
    // unroll
    for (var j = 0; j < i + 1; j++) {
      normal += k.factor[i * (i + 1) / 2 + j] * z[j];
    }
    let step = squareRootStep(i, state[VARIANCES + i], k.leverage[2 * i] * normal + k.leverage[2 * i + 1] * z[FACTORS + i]);
    // The variance expected at mid-step: known at the start, as the martingale needs.
    let v = max(0.5 * (state[VARIANCES + i] + step.mean), ZERO);
    deviations[i] = sqrt(v * dt);
    let premium = k.premiumFixed[i] + k.premiumPerFactor[i] * state[PLAIN + i] + k.premiumPerVariance[i] * v;
    let shock = (deviations[i] * normal + premium * dt) * (1.0 + k.premiumPerFactor[i] * k.halfStep[0]);
    state[2 * i] += shock;
    state[PLAIN + i] += shock;
    state[VARIANCES + i] = step.next;
    // unroll
    for (var j = 0; j < i + 1; j++) {
      state[pair(2 * i, 2 * j)] += k.correlation[i * (i + 1) / 2 + j] * deviations[i] * deviations[j];
    }
  }
  roll();
}
