// Independent square-root factors, and ∫Σx less its mean.
// The exact step is c·χ²(d, λ) = c·χ²(d) + c·Y for any d (Makarov and Glew), where Y is 0 if λ + 2 ln U ≤ 0, and
// otherwise (z₁ + √(λ + 2 ln U))² + z₂².

const EXACT = 2;
const REJECTION = 16u;

fn openUniform(word: Word) -> Real {
  return counted(word >> Word(9)) * 0x1p-23f + 0x1p-24f;
}

// A gamma variate over its mean, by Marsaglia and Tsang's rejection. Past a shape of 10^4 the test would be lost in
// rounding, and the proposal is as good as exact.
fn unitGamma(shape: Real, purpose: u32) -> Real {
  let d = select(shape, shape + 1.0, shape < ONE) - 1.0 / 3.0;
  var variate = ONE;
  var isDrawn = Truth(false);
  for (var attempt = 0u; attempt < 16u; attempt++) {
    let words = randomBlock(stepIndex, purpose + attempt);
    let normal = normalPair(words[0], words[3])[0];
    let root = 1.0 + normal * inverseSqrt(9.0 * d);
    let cube = root * root * root;
    let bound = 0.5 * normal * normal + d * (1.0 - cube + log(max(cube, Real(1e-30))));
    let isAccepted = !isDrawn & (root > ZERO) & ((d > Real(1e4)) | (log(openUniform(words[1])) < bound));
    let proposal = d / shape * cube * select(ONE, exponential(log(openUniform(words[2])) / shape), shape < ONE);
    variate = select(variate, proposal, isAccepted);
    isDrawn |= isAccepted;
    if (all(isDrawn)) {
      break;
    }
  }
  return variate;
}

fn exactStep(i: i32, x: Real, z1: Real, z2: Real) -> Real {
  let purpose = REJECTION + 32u * u32(i);
  let c = k.chiScale[i];
  let central = k.inflow[i] * unitGamma(k.gammaShape[i], purpose + 1u);
  let centre = x - k.pull[i] * x + 2.0 * c * log(openUniform(randomBlock(stepIndex, purpose)[0]));
  let noncentral = centre + 2.0 * z1 * sqrt(c * max(centre, ZERO)) + c * (z1 * z1 + z2 * z2);
  return central + select(ZERO, max(noncentral, ZERO), centre > ZERO);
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
    accrual += k.weight[i] * (max(x, ZERO) + max(state[i], ZERO));
  }
  state[FACTORS] += accrual;
}
