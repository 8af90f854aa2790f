// A workgroup sums one statistic over one block of paths, in a fixed order. Compilers remove Kahan's correction, so
// sums are short, taken about the block's first value, and finished in f64 on the host.

struct Shape {
  paths: u32,
  stride: u32,
  blockSize: u32,
  statistics: u32,
}

// Squares are in units of the largest deviation, so that they neither overflow nor vanish.
struct Moments {
  shift: f32,
  sum: f32,
  squares: f32,
  scale: f32,
  low: f32,
  high: f32,
  count: f32,
  unused: f32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read_write> moments: array<Moments>;
// The host declares columnsAt and termsAt. Vector i of the terms has the first and the end of statistic i's own; each of
// those has a column and its weight.

var<workgroup> partials: array<Moments, LANES>;

// Sixteen paths at once, so that each term is loaded once for them all.
fn sixteenValues(first: u32, end: u32, quad: u32, rowLength: u32) -> mat4x4f {
  var values = mat4x4f();
  var i = first;
  loop {
    let term = termsAt(i);
    let at = u32(i32(term.x)) * rowLength + quad;
    values += term.y * mat4x4f(columnsAt(at), columnsAt(at + 1u), columnsAt(at + 2u), columnsAt(at + 3u));
    i++;
    continuing { break if i >= end; }
  }
  return values;
}

fn least(m: mat4x4f) -> f32 {
  let v = min(min(m[0], m[1]), min(m[2], m[3]));
  return min(min(v.x, v.y), min(v.z, v.w));
}

fn sumOf(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> f32 {
  return dot((a + b) + (c + d), vec4f(1.0));
}

// The moments of the first `count` values, about `shift`.
fn momentsOf(given: mat4x4f, count: u32, shift: f32) -> Moments {
  var values = given;
  // unroll
  for (var i = 0; i < 4; i++) {
    values[i] = select(vec4f(shift), values[i], 4u * i + vec4u(0u, 1u, 2u, 3u) < vec4u(count));
  }
  let low = least(values);
  let high = -least(-1.0 * values);
  let scale = max(1e-35, max(high - shift, shift - low));
  let d = mat4x4f(values[0] - shift, values[1] - shift, values[2] - shift, values[3] - shift);
  let s = d * (1.0 / scale);
  let squares = sumOf(s[0] * s[0], s[1] * s[1], s[2] * s[2], s[3] * s[3]);
  return Moments(shift, sumOf(d[0], d[1], d[2], d[3]), squares, scale, low, high, f32(count), 0.0);
}

fn merged(a: Moments, b: Moments) -> Moments {
  let scale = max(a.scale, b.scale);
  let ratios = vec2f(a.scale, b.scale) / scale;
  let squares = dot(vec2f(a.squares, b.squares), ratios * ratios);
  return Moments(a.shift, a.sum + b.sum, squares, scale, min(a.low, b.low), max(a.high, b.high), a.count + b.count, 0.0);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let size = shape;
  let statistic = group.y + 32768u * group.z;
  let span = vec2u(termsAt(min(statistic, size.statistics - 1u)).xy);
  let first = span.x;
  let end = span.y;
  let firstQuad = group.x * size.blockSize / 4u;
  let endPath = min(size.paths, (group.x + 1u) * size.blockSize);
  let shift = sixteenValues(first, end, firstQuad, size.stride / 4u)[0].x;

  var own = Moments(shift, 0.0, 0.0, 1e-35, shift, shift, 0.0, 0.0);
  var quad = firstQuad + 4u * lane;
  loop {
    let count = min(16u, endPath - min(endPath, 4u * quad));
    own = merged(own, momentsOf(sixteenValues(first, end, quad, size.stride / 4u), count, shift));
    quad += 4u * LANES;
    continuing { break if 4u * quad >= endPath; }
  }
  partials[lane] = own;
  workgroupBarrier();

  if (lane == 0u && statistic < size.statistics) {
    for (var other = 1u; other < LANES; other++) {
      own = merged(own, partials[other]);
    }
    moments[group.x * size.statistics + statistic] = own;
  }
}
