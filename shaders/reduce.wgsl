// A workgroup sums one statistic over one block of paths, in a fixed order. Compilers remove Kahan's correction, so
// sums are short, taken about the block's first value, and finished in f64 on the host.

struct Shape {
  paths: u32,
  stride: u32,
  blockSize: u32,
  statistics: u32,
}

struct Term {
  column: u32,
  weight: f32,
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
@group(0) @binding(1) var<storage, read> columns: array<vec4f>;
// Statistic i has the terms from terms[i].column up to terms[i + 1].column.
@group(0) @binding(2) var<storage, read> terms: array<Term>;
@group(0) @binding(3) var<storage, read_write> moments: array<Moments>;

var<workgroup> partials: array<Moments, LANES>;

// Most statistics have one term, so the first is loaded once for the whole block.
fn fourValues(head: Term, rest: u32, end: u32, quad: u32, rowLength: u32) -> vec4f {
  var values = head.weight * columns[head.column * rowLength + quad];
  for (var i = rest; i < end; i++) {
    let term = terms[i];
    values += term.weight * columns[term.column * rowLength + quad];
  }
  return values;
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
  let index = min(statistic, size.statistics - 1u);
  let first = terms[index].column;
  let end = terms[index + 1u].column;
  let head = terms[first];
  let firstQuad = group.x * size.blockSize / 4u;
  let endPath = min(size.paths, (group.x + 1u) * size.blockSize);
  let shift = fourValues(head, first + 1u, end, firstQuad, size.stride / 4u).x;

  var own = Moments(shift, 0.0, 0.0, 1e-35, shift, shift, 0.0, 0.0);
  var quad = firstQuad + lane;
  loop {
    let counts = 4u * quad + vec4u(0u, 1u, 2u, 3u) < vec4u(endPath);
    let values = select(vec4f(shift), fourValues(head, first + 1u, end, quad, size.stride / 4u), counts);
    let deviations = values - shift;
    let low = min(min(values.x, values.y), min(values.z, values.w));
    let high = max(max(values.x, values.y), max(values.z, values.w));
    let scale = max(own.scale, max(high - shift, shift - low));
    let scaled = deviations / scale;
    let ones = vec4f(1.0);
    own = merged(own, Moments(shift, dot(deviations, ones), dot(scaled, scaled), scale, low, high, dot(vec4f(counts), ones), 0.0));
    quad += LANES;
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
