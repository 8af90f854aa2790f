// Functions whose built-in forms are missing, or too loosely specified to price with.

// e^x = scale · (1 + rest), where scale is a power of two.
fn expParts(x: f32) -> vec2f {
  let y = clamp(x * 1.44269504, -126.0, 128.0);
  let n = round(y);
  let f = y - n;
  let rest = f * (0.693147188 + f * (0.240226508 + f * (0.0555035711 + f * (0.00961808256 + f * (0.00133908634 + f * 0.00015453163)))));
  return vec2f(bitcast<f32>((i32(n) + 127) << 23u), rest);
}

fn exponential(x: f32) -> f32 {
  let parts = expParts(x);
  return parts.x * parts.y + parts.x;
}

fn expm1(x: f32) -> f32 {
  let parts = expParts(x);
  return fma(parts.x, parts.y, parts.x - 1.0);
}

// As in JavaScript, for a zero or negative base too.
fn power(base: f32, exponent: f32) -> f32 {
  let size = select(exponential(exponent * log(max(abs(base), 1e-37))), f32(exponent == 0.0), base == 0.0);
  return select(size, -size, base < 0.0 && fract(0.5 * exponent) != 0.0);
}

// By the bits, against 1e37: a compiler may assume that floats are never infinite or NaN.
fn isFinite(x: f32) -> bool {
  return (bitcast<u32>(x) & 0x7fffffffu) < 0x7cf0bdc2u;
}
