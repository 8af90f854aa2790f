// x = ln(S/F). Log-Euler: x += σ√Δ z − ½σ²Δ. Euler: S grows by the share σ√Δ z.
// A price that falls to 1e-10 of its forward counts as zero, and stays there.

const ABSORBED = Real(-23);

fn advance() {
  let deviation = k.volatility[0] * k.rootStep[0];
  var change = deviation * (z[0] - 0.5 * deviation);
  if (EULER == 1) {
    change = log(max(1.0 + deviation * z[0], Real(1e-30)));
  }
  state[0] = select(max(state[0] + change, ABSORBED), ABSORBED, state[0] <= ABSORBED);
}
