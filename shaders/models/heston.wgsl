// x = ln(S/F) and the variance v. x moves with the variance's own shock and with an independent normal; each part is
// less the log of its exponential's mean, so that the forward is an exact martingale.

// ln(1 + y) − y. The built-in logarithm's error would add up over the steps. With 1 + y = (1 + f)·2^n, and f = y
// itself where n = 0, the series for ln(1 + f) − f has nothing to cancel.
fn logExcess(y: Real) -> Real {
  let parts = logParts(1.0 + y);
  let f = select(parts.mantissa - 1.0, y, parts.exponent == ZERO);
  let t = f / (2.0 + f);
  let s = t * t;
  return t * (s * (0.666666667 + s * (0.4 + s * (0.285714286 + s * 0.222222222))) - f) + (f - y + 0.693147181 * parts.exponent);
}

// ln E[exp(a e)].
fn logMoment(a: Real, step: RootStep) -> Real {
  if (SCHEME == EULER) {
    return 0.5 * a * a;
  }
  let onSquare = 2.0 * a * step.square;
  let onMean = a / max(step.ratio, ONE);
  let onTail = 0.5 * onMean * (step.ratio * step.ratio + 1.0);
  let inverse = 1.0 / (1.0 - select(onTail, onSquare, step.isQuadratic));
  let excess = logExcess(select(onMean * inverse, -onSquare, step.isQuadratic));
  let onLinear = a * step.linear;
  return select(excess + onMean * onTail * inverse, 0.5 * (onLinear * onLinear * inverse - excess), step.isQuadratic);
}

fn advance() {
  let v = max(state[1], ZERO);
  let step = squareRootStep(0, state[1], z[0]);
  let integral = k.weight[0] * (v + select(step.next, v, SCHEME == EULER)) + k.area[0];
  let own = k.ownShare[0] * integral;
  let a = k.tilt[0] * step.spread;
  state[0] += a * step.e - logMoment(a, step) + sqrt(own) * z[1] - 0.5 * own;
  state[1] = step.next;
}
