// xᵢ += √(∫σᵢ²) · (L z)ᵢ, where L Lᵀ is the correlation. The price is its median times e^xᵢ.

// e^xᵢ − 1, kept up by a series, which on short steps is cheaper than an exponential. Unread, it is compiled away.
var<private> excess: array<Real, ASSETS>;

fn advance() {
  // unroll
  for (var i = 0; i < ASSETS; i++) {
    var shock = k.factor[i * (i + 1) / 2 + i] * z[i];
    // unroll
    for (var j = 0; j < i; j++) {
      shock += k.factor[i * (i + 1) / 2 + j] * z[j];
    }
    let y = k.deviation[i] * shock;
    state[i] += y;
    excess[i] += (y * excess[i] + y) * (1.0 + y * (0.5 + y * (0.166666667 + y * 0.0416666667)));
  }
}
