// Euler: xᵢ += μᵢΔ + σᵢ√Δ (L z)ᵢ. The last state is ∫r, which takes half of the step's accrual here.

fn advance() {
  // unroll
  for (var i = 0; i < STATES; i++) {
    var shock = ZERO;
    // unroll
    for (var j = 0; j < i + 1; j++) {
      shock += k.factor[i * (i + 1) / 2 + j] * z[j];
    }
    state[i] += k.drift[i] + k.deviation[i] * shock;
  }
  state[STATES] += k.accrual[0];
}
