// Functions whose built-in forms are missing, or too loosely specified to price with.

const ZERO = Real(0);
const ONE = Real(1);

// e^x = scale · (1 + rest), where scale is a power of two.
struct ExpParts {
  scale: Real,
  rest: Real,
}

fn expParts(x: Real) -> ExpParts {
  let y = clamp(x * 1.44269504, Real(-126), Real(128));
  let n = round(y);
  let f = y - n;
  let rest = f * (0.693147188 + f * (0.240226508 + f * (0.0555035711 + f * (0.00961808256 + f * (0.00133908634 + f * 0.00015453163)))));
  return ExpParts(bitcast<Real>((Whole(n) + 127) << Word(23)), rest);
}

fn exponential(x: Real) -> Real {
  let parts = expParts(x);
  return parts.scale * parts.rest + parts.scale;
}

fn expm1(x: Real) -> Real {
  let parts = expParts(x);
  return fma(parts.scale, parts.rest, parts.scale - 1.0);
}

// As in JavaScript, for a zero or negative base too.
fn power(base: Real, exponent: Real) -> Real {
  let size = select(exponential(exponent * log(max(abs(base), Real(1e-37)))), Real(exponent == ZERO), base == ZERO);
  return select(size, -size, (base < ZERO) & (fract(0.5 * exponent) != ZERO));
}

// By the bits, against 1e37: a compiler may assume that floats are never infinite or NaN.
fn isFinite(x: Real) -> Truth {
  return (bitcast<Word>(x) & Word(0x7fffffff)) < Word(0x7cf0bdc2);
}
