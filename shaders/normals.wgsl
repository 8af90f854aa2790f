// Six normals from one Philox block, by Box and Muller. Each of words 0 to 2 gives a pair: its top 26 bits the radius,
// which reaches 6.1; its next four, with ten of word 3, an angle in the first quadrant; its last two, the signs.
// Built-in sin and cos may be off by 2^-11, and log may have the wrong sign near 1, so none of them is used.

// By way of i32, which converts in one instruction.
fn counted(word: Word) -> Real {
  return Real(Whole(word));
}

// u = mantissa · 2^exponent, with the mantissa between √½ and √2.
struct LogParts {
  mantissa: Real,
  exponent: Real,
}

fn logParts(u: Real) -> LogParts {
  const ROOT_HALF = 0x3f3504f3;
  let bits = bitcast<Whole>(u) - ROOT_HALF;
  return LogParts(bitcast<Real>((bits & Whole(0x7fffff)) + ROOT_HALF), Real(bits >> Word(23)));
}

// −2 ln u, by ln m = −2 artanh t.
fn minusTwoLog(u: Real) -> Real {
  let parts = logParts(u);
  let t = (1.0 - parts.mantissa) / (1.0 + parts.mantissa);
  let s = t * t;
  return parts.exponent * -1.38629436 + t * (4.0 + s * (1.33333557 + s * (0.799546925 + s * 0.597521937)));
}

fn withSign(size: Real, topBit: Word) -> Real {
  return bitcast<Real>(bitcast<Word>(size) ^ (topBit & Word(0x80000000)));
}

fn normalPair(word: Word, spare: Word) -> array<Real, 2> {
  let radius = sqrt(minusTwoLog(counted(word >> Word(6)) * 0x1p-26f + 0x1p-27f));
  // With the angle at (1 + p)π/4, its cosine and sine are even ∓ odd.
  let p = counted(((word & Word(60)) << Word(8)) | (spare & Word(1023))) * 0x1p-13f + (0x1p-14f - 1.0);
  let s = p * p;
  let odd = p * (0.555360366 + s * (-0.0570956444 + s * (0.00176070069 + s * -2.54235228e-5)));
  let even = sqrt(0.5 - odd * odd);
  return array(withSign(radius * (even - odd), word << Word(30)), withSign(radius * (even + odd), word << Word(31)));
}

// `mirror` is 3 to negate them all, else 0.
fn sixNormals(words: Block, mirror: u32) -> array<Real, 6> {
  let a = normalPair(words[0] ^ Word(mirror), words[3]);
  let b = normalPair(words[1] ^ Word(mirror), words[3] >> Word(10));
  let c = normalPair(words[2] ^ Word(mirror), words[3] >> Word(20));
  return array(a[0], a[1], b[0], b[1], c[0], c[1]);
}

// Six uniforms of 21 bits from one block: the top of each word, then what is left of each pair of words.
fn sixUniforms(words: Block) -> array<Real, 6> {
  var uniforms: array<Real, 6>;
  // unroll
  for (var i = 0; i < 4; i++) {
    uniforms[i] = counted(words[i] >> Word(11)) * 0x1p-21f + 0x1p-22f;
  }
  // unroll
  for (var i = 0; i < 2; i++) {
    let rest = ((words[2 * i] & Word(2047)) << Word(10)) | (words[2 * i + 1] & Word(1023));
    uniforms[4 + i] = counted(rest) * 0x1p-21f + 0x1p-22f;
  }
  return uniforms;
}
