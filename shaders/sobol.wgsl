// Builds each path's Brownian knots from one scrambled Sobol point, for the path kernel to walk through.

struct Shape {
  firstPath: vec2u,
  stride: u32,
  blockBits: u32,
  points: u32,
  factors: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read_write> knots: array<f32>;
// The host declares three tables. A group is four successive bridge points of one factor.
//   bridgeAt: for each point, its knot, its neighbours as left + 128·right, its share and its deviation.
//   directionsAt: for each group and each byte of the index, the 256 sums of that byte's direction numbers, bits reversed.
//   scramblesAt: two seeds for each scramble and group.

// Owen's nested scramble, by a hash in which each bit depends on the lower ones only (Laine and Karras; Vegdahl's constants).
fn scrambled(reversed: vec4u, addend: vec4u, factor: vec4u) -> vec4u {
  var x = reversed;
  x ^= x * 0x3d20adeau;
  x += addend;
  x *= factor | vec4u(1u);
  x ^= x * 0x05526c56u;
  x ^= x * 0x53a22864u;
  return reverseBits(x);
}

// The normal quantile of (bits + ½)/2^32, as (2p − 1)·g(w) with w = −ln 4p(1 − p); g is fitted to 1e-7 of itself.
fn normalQuantile(bits: u32) -> f32 {
  let isUpper = bits >= 0x80000000u;
  let tail = f32(i32(select(bits, ~bits, isUpper))) * 0x1p-31f + 0x1p-32f;
  let w = max(-log(tail * (2.0 - tail)), 0.0);
  let a = 0.4 * w - 1.0;
  let b = (sqrt(w) - 3.44) / 1.21;
  let centre = 2.12331348 + a * (0.872005106 + a * (-0.0369232578 + a * (-0.0276820906 + a * (0.0120620769 + a * (-0.000684974269 + a * (-0.00119578253 + a * (0.000401742934 + a * (5.0248958e-05 + a * -4.71496103e-05))))))));
  let far = 4.63162798 + b * (1.72309592 + b * (0.00762672021 + b * (-0.00590770193 + b * (0.00384206604 + b * (-0.00303933215 + b * (0.00283676668 + b * (-0.00163660815 + b * (-2.18158591e-05 + b * 0.000297320525))))))));
  return select(tail - 1.0, 1.0 - tail, isUpper) * select(far, centre, w < 5.0);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = shape;
  let low = size.firstPath.x + id.x;
  let high = size.firstPath.y + u32(low < id.x);
  let scramble = (low >> size.blockBits) & 31u;
  let index = (high << 27u) | ((low >> (size.blockBits + 5u)) << size.blockBits) | (low & ((1u << size.blockBits) - 1u));
  let bytes = ((vec4u(index) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u)) + vec4u(0u, 256u, 512u, 768u);
  let groups = (size.points + 3u) / 4u * size.factors;
  // One invocation for each path and factor.
  let own = id.y * size.stride + id.x;
  let pitch = size.factors * size.stride;
  var walk: array<f32, MOST_KNOTS + 1>;
  var point = 0u;
  for (var group = id.y; group < groups; group += size.factors) {
    let at = 1024u * group + bytes;
    let seeds = 2u * (scramble * groups + group);
    let reversed = directionsAt(at.x) ^ directionsAt(at.y) ^ directionsAt(at.z) ^ directionsAt(at.w);
    let bits = scrambled(reversed, scramblesAt(seeds), scramblesAt(seeds + 1u));
    // unroll
    for (var i = 0; i < 4; i++) {
      if (point < size.points) {
        let terms = bridgeAt(point);
        let places = vec2u(vec2i(terms.xy));
        let left = walk[places.y % 128u];
        let value = left + terms.z * (walk[places.y / 128u] - left) + terms.w * normalQuantile(bits[i]);
        walk[places.x] = value;
        knots[places.x * pitch + own] = value;
      }
      point++;
    }
  }
}
