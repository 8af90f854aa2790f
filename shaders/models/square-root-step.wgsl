// One step of dx = (drive − κx) dt + σ√x dW: Andersen's quadratic-exponential scheme, or Euler with full truncation.
// QE is written as next = mean + σ·spread·e, with e of mean 0 and variance 1, so that nothing divides by σ.

const QE = 0;
const EULER = 1;

struct RootStep {
  next: Real,
  mean: Real,
  spread: Real,
  e: Real,
  // Standard deviation over mean. While its square ψ is at most 1.5, e = linear·z + square·(z² − 1).
  ratio: Real,
  linear: Real,
  square: Real,
  isQuadratic: Truth,
}

// −ln Φ(−z), to 2e-7, for z from −0.88 (below which QE's exponential branch gives zero) to 6.4.
fn minusLogTail(normal: Real) -> Real {
  let y = 0.25 * clamp(normal, Real(-0.88), Real(6.4)) - 0.5;
  // In short pieces, which a processor works on side by side.
  let y2 = y * y;
  let y4 = y2 * y2;
  let low = (3.78318443 + y * 9.49286174) + y2 * (7.085755229 + y * 0.6331547);
  let middle = (-0.420276107 + y * 0.247854712) + y2 * (-0.118559984 + y * 0.0322252708);
  let high = (0.0226364497 + y * -0.0474061231) + y2 * (0.0345091477 + y * -0.00594372522);
  return (low + y4 * middle) + (y4 * y4) * (high + y4 * (-0.00550922401 + y * 0.00228248106));
}

fn squareRootStep(i: i32, x: Real, z: Real) -> RootStep {
  let level = max(x, ZERO);
  let mean = x + (k.inflow[i] - k.pull[i] * level);
  let spread = sqrt(k.spreadFixed[i] + k.spreadPerUnit[i] * level);
  let deviation = k.volatility[i] * spread;
  if (SCHEME == EULER) {
    return RootStep(mean + deviation * z, mean, spread, z, ZERO, ONE, ZERO, Truth(true));
  }
  let ratio = min(deviation / max(mean, Real(1e-30)), Real(1e6));
  let psi = ratio * ratio;
  let isQuadratic = psi <= Real(1.5);
  let r = sqrt(max(1.0 - 0.5 * psi, Real(0.25)));
  let g = 0.5 / (1.0 + r);
  let linear = 2.0 * sqrt(g * r);
  let square = g * ratio;
  // Zero with chance (ψ − 1)/(ψ + 1), else exponential.
  var multiple = ZERO;
  if (!all(isQuadratic)) {
    let odds = 0.5 * psi + 0.5;
    multiple = odds * max(minusLogTail(z) + 0.5 * minusTwoLog(odds), ZERO);
  }
  let e = select((multiple - 1.0) / max(ratio, ONE), linear * z + square * (z * z - 1.0), isQuadratic);
  let next = select(mean * multiple, max(mean + deviation * e, ZERO), isQuadratic);
  return RootStep(next, mean, spread, e, ratio, linear, square, isQuadratic);
}
