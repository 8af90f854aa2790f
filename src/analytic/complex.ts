export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const ZERO: Complex = { re: 0, im: 0 };

/** a + weight · b. */
export function add(a: Complex, b: Complex, weight = 1): Complex {
  return { re: a.re + weight * b.re, im: a.im + weight * b.im };
}

export function scale(a: Complex, factor: number): Complex {
  return { re: factor * a.re, im: factor * a.im };
}

export function multiply(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function divide(a: Complex, b: Complex): Complex {
  const norm = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / norm, im: (a.im * b.re - a.re * b.im) / norm };
}

export function polar(size: number, angle: number): Complex {
  return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}

/** The root with a real part of at least zero. */
export function squareRoot({ re, im }: Complex): Complex {
  const larger = Math.sqrt((Math.sqrt(re * re + im * im) + Math.abs(re)) / 2);
  const smaller = larger && Math.abs(im) / (2 * larger);
  const sign = im < 0 ? -1 : 1;
  return re >= 0 ? { re: larger, im: sign * smaller } : { re: smaller, im: sign * larger };
}

/** (e^z − 1)/z. */
export function expRatio(z: Complex): Complex {
  if (Math.abs(z.re) + Math.abs(z.im) < 1e-8) return { re: 1 + z.re / 2, im: z.im / 2 };
  const growth = Math.expm1(z.re);
  const halfSine = Math.sin(z.im / 2);
  const chord = 2 * halfSine * (1 + growth);
  return divide({ re: growth - chord * halfSine, im: chord * Math.cos(z.im / 2) }, z);
}

/** ln(1 + z)/z. */
export function logRatio(z: Complex): Complex {
  if (Math.abs(z.re) + Math.abs(z.im) < 1e-8) return { re: 1 - z.re / 2, im: -z.im / 2 };
  return divide({ re: Math.log1p(z.re * (2 + z.re) + z.im * z.im) / 2, im: Math.atan2(z.im, 1 + z.re) }, z);
}
