// Independent square-root factors, and ∫Σx less its mean.
// The exact step is c·χ²(d, λ) = c·χ²(d) + c·Y for any d (Makarov and Glew), where Y is 0 if λ + 2 ln U ≤ 0, and
// otherwise (z₁ + √(λ + 2 ln U))² + z₂².

const EXACT = 2;
const REJECTION = 16u;

fn openUniform(word: u32) -> f32 {
  return f32(i32(word >> 9u)) * 0x1p-23f + 0x1p-24f;
}

// A gamma variate over its mean, by Marsaglia and Tsang's rejection. Past a shape of 10^4 the test would be lost in
// rounding, and the proposal is as good as exact.
fn unitGamma(shape: f32, purpose: u32) -> f32 {
  let d = select(shape, shape + 1.0, shape < 1.0) - 1.0 / 3.0;
  var variate = 1.0;
  for (var attempt = 0u; attempt < 16u; attempt++) {
    let words = randomBlock(stepIndex, purpose + attempt);
    let normal = normalPair(words.x, words.w).x;
    let root = 1.0 + normal * inverseSqrt(9.0 * d);
    let cube = root * root * root;
    let bound = 0.5 * normal * normal + d * (1.0 - cube + log(max(cube, 1e-30)));
    if (root > 0.0 && (d > 1e4 || log(openUniform(words.y)) < bound)) {
      variate = d / shape * cube * select(1.0, exponential(log(openUniform(words.z)) / shape), shape < 1.0);
      break;
    }
  }
  return variate;
}

fn exactStep(i: i32, x: f32, z1: f32, z2: f32) -> f32 {
  let purpose = REJECTION + 32u * u32(i);
  let c = k.chiScale[i];
  let central = k.inflow[i] * unitGamma(k.gammaShape[i], purpose + 1u);
  let centre = x - k.pull[i] * x + 2.0 * c * log(openUniform(randomBlock(stepIndex, purpose).x));
  let noncentral = centre + 2.0 * z1 * sqrt(c * max(centre, 0.0)) + c * (z1 * z1 + z2 * z2);
  return central + select(0.0, max(noncentral, 0.0), centre > 0.0);
}

fn advance() {
  var accrual = -k.meanAccrual[0];
  // unroll
  for (var i = 0; i < FACTORS; i++) {
    let x = state[i];
    if (SCHEME == EXACT) {
      state[i] = exactStep(i, x, z[i], z[NORMALS - FACTORS + i]);
    } else {
      state[i] = squareRootStep(i, x, z[i]).next;
    }
    accrual += k.weight[i] * (max(x, 0.0) + max(state[i], 0.0));
  }
  state[FACTORS] += accrual;
}
