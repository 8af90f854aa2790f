// Six normals from one Philox block, by Box and Muller. Each of words 0 to 2 gives a pair: its top 26 bits the radius,
// which reaches 6.1; its next four, with ten of word 3, an angle in the first quadrant; its last two, the signs.
// Built-in sin and cos may be off by 2^-11, and log may have the wrong sign near 1, so none of them is used.

// −2 ln u for u in (0, 1], by u = m·2^n with m near 1, and ln m = −2 artanh t.
fn minusTwoLog(u: f32) -> f32 {
  const ROOT_HALF = 0x3f3504f3;
  let bits = bitcast<i32>(u) - ROOT_HALF;
  let m = bitcast<f32>((bits & 0x7fffff) + ROOT_HALF);
  let t = (1.0 - m) / (1.0 + m);
  let s = t * t;
  return f32(bits >> 23u) * -1.38629436 + t * (4.0 + s * (1.33333557 + s * (0.799546925 + s * 0.597521937)));
}

fn normalPair(word: u32, spare: u32) -> vec2f {
  let uniformDraw = f32(i32(word >> 6u)) * 0x1p-26f + 0x1p-27f;
  let radius = sqrt(minusTwoLog(uniformDraw));
  // With the angle at (1 + p)π/4, its cosine and sine are even ∓ odd.
  let p = f32(i32(((word & 60u) << 8u) | (spare & 1023u))) * 0x1p-13f + (0x1p-14f - 1.0);
  let s = p * p;
  let odd = p * (0.555360366 + s * (-0.0570956444 + s * (0.00176070069 + s * -2.54235228e-5)));
  let even = sqrt(0.5 - odd * odd);
  let size = radius * vec2f(even - odd, even + odd);
  return bitcast<vec2f>(bitcast<vec2u>(size) ^ vec2u((word << 30u) & 0x80000000u, word << 31u));
}

// `mirror` is 3 to negate them all, else 0.
fn sixNormals(words: vec4u, mirror: u32) -> array<f32, 6> {
  let a = normalPair(words.x ^ mirror, words.w);
  let b = normalPair(words.y ^ mirror, words.w >> 10u);
  let c = normalPair(words.z ^ mirror, words.w >> 20u);
  return array(a.x, a.y, b.x, b.y, c.x, c.y);
}

// Six uniforms of 21 bits from one block.
fn sixUniforms(words: vec4u) -> array<f32, 6> {
  let top = vec4f(vec4i(words >> vec4u(11u))) * 0x1p-21f + 0x1p-22f;
  let rest = vec2f(vec2i(((words.xz & vec2u(2047u)) << vec2u(10u)) | (words.yw & vec2u(1023u)))) * 0x1p-21f + 0x1p-22f;
  return array(top.x, top.y, top.z, top.w, rest.x, rest.y);
}
