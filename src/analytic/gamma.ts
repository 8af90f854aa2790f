const STIRLING_SERIES = [1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12];

/** ln Γ(a + 1) − (a ln a − a + ½ ln 2πa), for a > 0. */
export function stirlingError(a: number): number {
  if (a < 10) return stirlingError(a + 1) + (a + 0.5) * Math.log1p(1 / a) - 1;
  return STIRLING_SERIES.reduce((sum, term) => sum / (a * a) + term, 0) / a;
}

/** x − ln(1 + x), without cancellation near zero. */
export function logDeficit(x: number): number {
  if (Math.abs(x) > 0.25) return x - Math.log1p(x);
  const ratio = x / (2 + x);
  let series = 0;
  for (let n = 21; n >= 3; n -= 2) series = (series + 1 / n) * ratio * ratio;
  return ratio * (x - 2 * series);
}

/** x^a e^(−x) / Γ(a + 1): the Poisson probability of a, which need not be whole. */
export function poissonTerm(a: number, x: number): number {
  if (a === 0) return Math.exp(-x);
  const deviance = x < 0.5 * a ? x - a - a * Math.log(x / a) : a * logDeficit((x - a) / a);
  return Math.exp(-deviance - stirlingError(a)) / Math.sqrt(2 * Math.PI * a);
}
