// Six normals from one Philox block, by Box and Muller. Each of words 0 to 2 gives a pair: its top 26 bits the radius,
// which reaches 6.1; its next four, with ten of word 3, an angle in the first quadrant; its last two, the signs.
// Built-in sin and cos may be off by 2^-11, so the angle goes through polynomials about π/4.

fn normalPair(word: u32, spare: u32) -> vec2f {
  let uniformDraw = f32(i32(word >> 6u)) * 0x1p-26f + 0x1p-27f;
  let radius = sqrt(max(-1.38629436 * log2(uniformDraw), 0.0));
  let p = f32(i32(((word & 60u) << 8u) | (spare & 1023u))) * 0x1p-13f + (0x1p-14f - 1.0);
  let s = p * p;
  let even = 0.707106762 + s * (-0.21808888 + s * (0.0112075793 + s * -0.000225480425));
  let odd = p * (0.555360366 + s * (-0.0570956444 + s * (0.00176070069 + s * -2.54235228e-5)));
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
