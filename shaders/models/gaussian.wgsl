// Ornstein-Uhlenbeck factors x, and I = ∫Σx, from their joint normal law over the step.
// The factor loses pull·x rather than keeping decay·x, since f32 holds a small pull far better than a decay near 1.

fn advance() {
  var accrual = ZERO;
  // unroll
  for (var j = 0; j < NORMALS; j++) {
    accrual += k.accountShock[j] * z[j];
  }
  // unroll
  for (var i = 0; i < FACTORS; i++) {
    accrual += k.loading[i] * state[i];
    var change = -k.pull[i] * state[i];
    // unroll
    for (var j = 0; j < i + 1; j++) {
      change += k.factor[i * (i + 1) / 2 + j] * z[j];
    }
    state[i] += change;
  }
  state[FACTORS] += accrual;
}
