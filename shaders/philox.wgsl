// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). WGSL has no high multiply, so it is built from 16-bit halves.

// The halves of 0xD2511F53 sum to less than 2^16, so the middle terms cannot overflow.
fn highProduct0(a: u32) -> u32 {
  let low = a & 0xffffu;
  let high = a >> 16u;
  return high * 0xD251u + ((high * 0x1F53u + low * 0xD251u + ((low * 0x1F53u) >> 16u)) >> 16u);
}

// By 0xCD9E8D57.
fn highProduct1(a: u32) -> u32 {
  let low = a & 0xffffu;
  let high = a >> 16u;
  let middle = high * 0x8D57u + ((low * 0x8D57u) >> 16u);
  return high * 0xCD9Eu + (middle >> 16u) + ((low * 0xCD9Eu + (middle & 0xffffu)) >> 16u);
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
