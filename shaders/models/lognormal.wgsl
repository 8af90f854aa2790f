// xᵢ += √(∫σᵢ²) · (L z)ᵢ, where L Lᵀ is the correlation. The price is its median times e^xᵢ.

fn advance() {
  // unroll
  for (var i = 0; i < ASSETS; i++) {
    var shock = 0.0;
    // unroll
    for (var j = 0; j < i + 1; j++) {
      shock += k.factor[i * (i + 1) / 2 + j] * z[j];
    }
    state[i] += k.deviation[i] * shock;
  }
}
