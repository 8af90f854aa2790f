// European options from the transform M(z) = E e^(zX) of X = ln(final price / forward), on Lewis's line z = ½ + iu.
// With k = ln(strike / forward), and g = (M − M_Black)/(u² + ¼) for the Black model that shares M(½):
//   price = Black − sqrt(forward · strike)/π · Re ∫₀^∞ g e^(−iuk) du.
// g is expanded in Legendre polynomials on panels of doubling width, and each is integrated against the wave exactly
// (Filon's method). So the panels serve every strike, and a slowly decaying transform costs only a few more.

import { blackProbability, blackValue } from './black.js';
import { add, type Complex, multiply, polar, scale } from './complex.js';
import { gaussLegendre } from './quadrature.js';

/** ln M(½ + iu), continuous in u. */
export type LogMoment = (u: number) => Complex;

/** Undiscounted and unchecked; `sign` is +1 for a call and −1 for a put. */
export interface FourierOptions {
  vanilla(sign: number, forward: number, strike: number): number;
  /** The chance of ending in the money. */
  digital(sign: number, forward: number, strike: number): number;
}

interface Panel {
  centre: number;
  halfWidth: number;
  /** The mean slope of the transform's phase, which is taken out so that what is left does not oscillate. */
  frequency: number;
  /** At the Gauss nodes. */
  values: Complex[];
  /** Of the Legendre polynomials. */
  coefficients: Complex[];
}

const ORDER = 16;
const MOST_SPLITS = 100;
/** For a panel's last coefficients, relative to the deviation of X. The error left is far smaller. */
const TOLERANCE = 1e-9;

export function fourierOptions(logMoment: LogMoment): FourierOptions {
  const variance = Math.max(-8 * logMoment(0).re, 0);
  const deviation = Math.sqrt(variance);
  const panels = deviation > 1e-15 ? coverTransform(logMoment, variance) : [];
  let digitalPanels: Panel[] | undefined;
  return {
    vanilla(sign, forward, strike) {
      const control = blackValue(sign, forward, strike, deviation);
      if (strike <= 0 || forward === 0) return control;
      const price = control - Math.sqrt(forward * strike) * invert(panels, Math.log(strike / forward));
      return Math.min(Math.max(price, sign * (forward - strike), 0), sign > 0 ? forward : strike);
    },
    digital(sign, forward, strike) {
      const control = blackProbability(sign, forward, strike, deviation);
      if (strike <= 0 || forward === 0) return control;
      digitalPanels ??= panels.map(differentiatedInStrike);
      const chance = control + sign * Math.sqrt(forward / strike) * invert(digitalPanels, Math.log(strike / forward));
      return Math.min(Math.max(chance, 0), 1);
    },
  };
}

function coverTransform(logMoment: LogMoment, variance: number): Panel[] {
  const { nodes } = legendreTable();
  const deviation = Math.sqrt(variance);
  const panels: Panel[] = [];
  let splits = 0;
  /** Adds panels for [from, to], and gives ln |M| at its end. */
  const cover = (from: number, to: number): number => {
    const [centre, halfWidth] = [(from + to) / 2, (to - from) / 2];
    const logs = nodes.map((x) => logMoment(centre + halfWidth * x));
    const last = logs[ORDER - 1];
    const frequency = (last.im - logs[0].im) / (2 * halfWidth * nodes[ORDER - 1]);
    const values = nodes.map((x, i) => {
      const weight = 1 / ((centre + halfWidth * x) ** 2 + 0.25);
      const turn = frequency * halfWidth * x;
      // |M| ≤ 1 on this line; an extrapolated transform may stray above it far out.
      const model = polar(Math.exp(Math.min(logs[i].re, 0)), logs[i].im - turn);
      return scale(add(model, polar(Math.exp((-0.5 * variance) / weight), -turn), -1), weight);
    });
    const coefficients = legendreCoefficients(values);
    const unresolved = coefficients.slice(-2).reduce((sum, { re, im }) => sum + Math.abs(re) + Math.abs(im), 0);
    if (unresolved * halfWidth > TOLERANCE * Math.min(deviation, 1) && splits++ < MOST_SPLITS) {
      cover(from, centre);
      return cover(centre, to);
    }
    panels.push({ centre, halfWidth, frequency, values, coefficients });
    return last.re;
  };
  for (let from = 0, to = 1 / deviation; to * deviation < 1e9; from = to, to *= 2) {
    if (!(cover(from, to) > -24) && to * deviation > 7) break;
  }
  return panels;
}

function differentiatedInStrike(panel: Panel): Panel {
  const { nodes } = legendreTable();
  const values = panel.values.map((g, i) => multiply(g, { re: 0.5, im: -panel.centre - panel.halfWidth * nodes[i] }));
  return { ...panel, values, coefficients: legendreCoefficients(values) };
}

/** Re ∫ g e^(−iuk) du / π. */
function invert(panels: readonly Panel[], logStrike: number): number {
  let sum = 0;
  for (const panel of panels) {
    const mean = meanAgainstWave(panel, (panel.frequency - logStrike) * panel.halfWidth);
    sum += multiply(mean, polar(2 * panel.halfWidth, -logStrike * panel.centre)).re;
  }
  return sum / Math.PI;
}

/** The mean over [−1, 1] of the panel's polynomial times e^(iωx). */
function meanAgainstWave({ values, coefficients }: Panel, omega: number): Complex {
  let mean: Complex = { re: 0, im: 0 };
  if (Math.abs(omega) < 5) {
    const { nodes, weights } = legendreTable();
    for (let i = 0; i < ORDER; i++) mean = add(mean, multiply(values[i], polar(weights[i], omega * nodes[i])));
    return mean;
  }
  // The mean of Pₙ(x) e^(iωx) is iⁿ jₙ(ω). The recurrence of the Bessel functions jₙ is stable enough from here on.
  let previous = Math.cos(omega) / omega;
  let bessel = Math.sin(omega) / omega;
  for (let n = 0; n < ORDER; n++) {
    const { re, im } = coefficients[n];
    mean = add(mean, n & 1 ? { re: -im, im: re } : { re, im }, n & 2 ? -bessel : bessel);
    const next = ((2 * n + 1) / omega) * bessel - previous;
    previous = bessel;
    bessel = next;
  }
  return mean;
}

function legendreCoefficients(values: readonly Complex[]): Complex[] {
  return legendreTable().projections.map((row) => {
    let re = 0;
    let im = 0;
    for (let i = 0; i < ORDER; i++) {
      re += row[i] * values[i].re;
      im += row[i] * values[i].im;
    }
    return { re, im };
  });
}

let table: { nodes: number[]; weights: readonly number[]; projections: number[][] } | undefined;

/** Gauss's rule on [−1, 1], and the rows that take values at its nodes to Legendre coefficients. */
function legendreTable(): NonNullable<typeof table> {
  if (table) return table;
  const { nodes: shares, weights } = gaussLegendre(ORDER);
  const nodes = shares.map((share) => 2 * share - 1);
  const polynomials = [nodes.map(() => 1), nodes];
  for (let n = 2; n < ORDER; n++) {
    polynomials.push(
      nodes.map((x, i) => ((2 * n - 1) * x * polynomials[n - 1][i] - (n - 1) * polynomials[n - 2][i]) / n),
    );
  }
  const projections = polynomials.map((row, n) => row.map((value, i) => (2 * n + 1) * weights[i] * value));
  table = { nodes, weights, projections };
  return table;
}
