// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). WGSL has no high multiply, so it is built from 16-bit halves.

alias Block = array<Word, 4>;

fn topHalf(a: Word) -> Word {
  return a >> Word(16);
}

// With a = 2^16 a₁ + a₀ and M = 2^16 m₁ + m₀, the high word is a₁m₁ + (a₁m₀ + a₀m₁ + a₀m₀/2^16)/2^16. The last product is
// not needed: it is under 2^16, so the low word shows whether it carries. m₁ + m₀ must be under 2^16.
fn crossTerms(a: Word, m: u32) -> Word {
  return a * (m >> 16u) + topHalf(a) * ((m & 0xffffu) - (m & 0xffff0000u));
}

fn highProduct0(a: Word) -> Word {
  return topHalf(a) * 0xD251u + topHalf(crossTerms(a, 0xD2511F53u) + topHalf(~(a * 0xD2511F53u)));
}

// The halves of 0xCD9E8D57 are too large, so this is a less the rounded-up high word for 2^32 − 0xCD9E8D57.
fn highProduct1(a: Word) -> Word {
  return a - topHalf(a) * 0x3261u - topHalf(crossTerms(a, 0x326172A9u) + topHalf(a * 0xCD9E8D57u) + 0xffffu);
}

fn philox(counter: Block, seed: vec2u) -> Block {
  var a = counter[0];
  var b = counter[1];
  var c = counter[2];
  var d = counter[3];
  var key = seed;
  // unroll
  for (var turn = 0; turn < 10; turn++) {
    let nextA = highProduct1(c) ^ b ^ Word(key.x);
    let nextC = highProduct0(a) ^ d ^ Word(key.y);
    b = c * 0xCD9E8D57u;
    d = a * 0xD2511F53u;
    a = nextA;
    c = nextC;
    key += vec2u(0x9E3779B9u, 0xBB67AE85u);
  }
  return Block(a, b, c, d);
}
