// State j is the change in forward j since today, times its interval's remaining length; the last is the bank account's.
// With sⱼ = σⱼhⱼ√Δ and Aⱼ = Σ_{l ≤ j} s_l, state j gains sⱼ·(z + Aⱼ₋₁ + ½sⱼ − A_F). The gains sum to A·z + ½|A|², so every
// discounted bond is an exact martingale. Half of the step's accrual comes before the shock and half after.

fn forwardSum(first: f32, end: f32) -> Real {
  var sum = ZERO;
  for (var j = i32(first); j < i32(end); j++) {
    sum += state[j];
  }
  return sum;
}

// Σ sⱼ for one factor, where `row` is forward `first`'s row of the table.
fn shockSum(first: f32, end: f32, row: f32, factor: f32) -> Real {
  var sum = ZERO;
  for (var j = i32(first); j < i32(end); j++) {
    var shocks = cellShocks(u32(i32(row - first) + j), state[j]);
    sum += shocks[i32(factor)];
  }
  return sum;
}

// z + A so far, less A_F.
var<private> running: array<Real, FACTORS>;

fn takeOffNumeraire(row: i32, forward: Real) {
  let shocks = cellShocks(u32(row), forward);
  // unroll
  for (var i = 0; i < FACTORS; i++) {
    running[i] -= shocks[i];
  }
}

fn shocked(row: i32, before: Real) -> Real {
  let shocks = cellShocks(u32(row), before);
  var forward = before;
  // unroll
  for (var i = 0; i < FACTORS; i++) {
    forward += shocks[i] * (running[i] + 0.5 * shocks[i]);
    running[i] += shocks[i];
  }
  return forward;
}

// What is left of the front state once the bank account has had the rest.
fn accrued(before: Real, share: Real) -> Real {
  state[FORWARDS] = state[FORWARDS] + (before - share * before);
  return share * before;
}

fn advance() {
  let front = i32(ofAll(k.front[0]));
  let rowOfZero = i32(ofAll(k.row[0])) - front;
  let first = accrued(state[front], k.kept[0]);
  running = z;
  if (FORWARD_MEASURE == 1) {
    for (var j = front; j < i32(ofAll(k.numeraireEnd[0])); j++) {
      takeOffNumeraire(rowOfZero + j, select(state[j], first, j == front));
    }
  }
  let last = accrued(shocked(rowOfZero + front, first), k.kept[1]);
  state[front] = last;
  var j = front + 1;
  if (j < FORWARDS) {
    loop {
      state[j] = shocked(rowOfZero + j, state[j]);
      j++;
      continuing { break if j >= FORWARDS; }
    }
  }
}
