// r = level·exp(spread·u), with u a standard normal that persists from step to step; ∫r by the trapezoid rule.

fn advance() {
  let before = exponential(k.startSpread[0] * state[0]);
  state[0] += k.shock[0] * z[0] - k.pull[0] * state[0];
  state[1] += k.level[0] * (before + exponential(k.endSpread[0] * state[0])) - k.meanAccrual[0];
}
