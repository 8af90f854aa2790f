// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). WGSL has no high multiply, so it is built from 16-bit halves.

// With a = 2^16 a₁ + a₀ and M = 2^16 m₁ + m₀, the high word is a₁m₁ + (a₁m₀ + a₀m₁ + a₀m₀/2^16)/2^16. The last product is
// not needed: it is under 2^16, so the low word shows whether it carries. m₁ + m₀ must be under 2^16.
fn crossTerms(a: u32, m: u32) -> u32 {
  return a * (m >> 16u) + (a >> 16u) * ((m & 0xffffu) - (m & 0xffff0000u));
}

fn highProduct0(a: u32) -> u32 {
  return (a >> 16u) * 0xD251u + ((crossTerms(a, 0xD2511F53u) + (~(a * 0xD2511F53u) >> 16u)) >> 16u);
}

// The halves of 0xCD9E8D57 are too large, so this is a less the rounded-up high word for 2^32 − 0xCD9E8D57.
fn highProduct1(a: u32) -> u32 {
  return a - (a >> 16u) * 0x3261u - ((crossTerms(a, 0x326172A9u) + ((a * 0xCD9E8D57u) >> 16u) + 0xffffu) >> 16u);
}

fn philox(counter: vec4u, seed: vec2u) -> vec4u {
  var c = counter;
  var key = seed;
  // unroll
  for (var turn = 0; turn < 10; turn++) {
    c = vec4u(highProduct1(c.z) ^ c.y ^ key.x, c.z * 0xCD9E8D57u, highProduct0(c.x) ^ c.w ^ key.y, c.x * 0xD2511F53u);
    key += vec2u(0x9E3779B9u, 0xBB67AE85u);
  }
  return c;
}
