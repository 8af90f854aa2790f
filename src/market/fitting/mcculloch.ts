import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { invalid } from '../../job/errors.js';
import { enforceLimit } from '../../job/limits.js';
import { rounded } from '../../job/wording.js';
import type { Curve } from '../curve.js';
import type { PricedQuote } from './quotes.js';

const CHECKED_TIMES = 2000;
/** A forward rate this far outside the range of the zero rates is the spline's doing, not the market's. */
const WILD_MARGIN = 0.05;

/** McCulloch's spline, P(τ) = 1 + βτ + γτ² + δ₀τ³ + Σ δⱼ (τ − τⱼ)₊³, by least squares on prices. */
export function fitMcCulloch(
  quotes: readonly PricedQuote[],
  givenKnots: readonly number[] | undefined,
  warn: (warning: string) => void,
): { curve: Curve; knots: number[] } {
  const maturities = quotes.map(({ time }) => time).sort((a, b) => a - b);
  const end = maturities[maturities.length - 1];
  const knots = givenKnots?.toSorted((a, b) => a - b) ?? evenlyFilledKnots(maturities);
  enforceLimit(knots.length, 200, 'curve.knots', 'knots');
  if (knots.some((knot) => knot >= end))
    throw invalid('curve.knots', `must lie before the last maturity, ${rounded(end)}`);

  // Time is scaled to [0, 1], which keeps the columns of like size.
  const terms = [[0, 1], [0, 2], [0, 3], ...knots.map((knot) => [knot / end, 3])];
  const basis = (time: number): number[] => terms.map(([from, power]) => Math.max(time / end - from, 0) ** power);
  // Dividing by its sensitivity makes a rate's error count as a rate, or the short end would hardly count at all.
  const design = quotes.map(({ payments, sensitivity = 1 }) => {
    const row = terms.map(() => 0);
    for (const { time, amount } of payments) for (const [j, term] of basis(time).entries()) row[j] += amount * term;
    return row.map((entry) => entry / sensitivity);
  });
  const targets = quotes.map(
    ({ price, payments, sensitivity = 1 }) => payments.reduce((rest, { amount }) => rest - amount, price) / sensitivity,
  );
  const decomposition = new SingularValueDecomposition(new Matrix(design), { autoTranspose: true });
  if (quotes.length < terms.length || decomposition.rank < terms.length) {
    const reason = `${quotes.length} quotes do not determine the spline's ${terms.length} coefficients`;
    throw invalid(givenKnots ? 'curve.knots' : 'curve.method', `${reason}; use fewer knots or more maturities`);
  }
  const weights = decomposition.solve(Matrix.columnVector(targets)).to1DArray();

  const discount = (time: number): number => basis(time).reduce((sum, term, j) => sum + weights[j] * term, 1);
  const slope = (time: number): number =>
    terms.reduce(
      (sum, [from, power], j) => sum + (weights[j] * power * Math.max(time / end - from, 0) ** (power - 1)) / end,
      0,
    );
  const forwardRate = (time: number): number => -slope(Math.min(time, end)) / discount(Math.min(time, end));
  const lastForward = forwardRate(end);
  const curve: Curve = {
    logDiscount: (time) => Math.log(discount(Math.min(time, end))) - lastForward * Math.max(time - end, 0),
    forwardRate,
    pillars: [...knots, end],
  };
  inspect(curve, end, warn);
  return { curve, knots };
}

/** About √M intervals that hold equally many of the M maturities. */
function evenlyFilledKnots(maturities: number[]): number[] {
  const count = maturities.length;
  const intervals = Math.max(Math.min(Math.round(Math.sqrt(count)), count - 2), 1);
  const knots = Array.from(
    { length: intervals - 1 },
    (_, j) => maturities[Math.round(((j + 1) * count) / intervals) - 1],
  );
  return [...new Set(knots)].filter((knot) => knot < maturities[count - 1]);
}

function inspect(curve: Curve, end: number, warn: (warning: string) => void): void {
  const times = Array.from({ length: CHECKED_TIMES }, (_, i) => (end * (i + 1)) / CHECKED_TIMES);
  const zeros = times.map((time) => -curve.logDiscount(time) / time);
  const broken = zeros.findIndex((rate) => !Number.isFinite(rate));
  if (broken >= 0) {
    const reason = `the spline's discount factor falls to zero near ${rounded(times[broken])} years`;
    throw invalid('curve.method', `${reason}; choose other knots or another method`);
  }
  const [low, high] = [Math.min(...zeros) - WILD_MARGIN, Math.max(...zeros) + WILD_MARGIN];
  const negative = times.find((time) => curve.forwardRate(time) < 0);
  const wild = times.find((time) => curve.forwardRate(time) < low || curve.forwardRate(time) > high);
  if (negative) warn(`curve: the spline's forward rate is negative near ${rounded(negative)} years`);
  if (wild) {
    const rate = rounded(curve.forwardRate(wild));
    warn(`curve: the spline's forward rate swings to ${rate} near ${rounded(wild)} years; try other knots`);
  }
}
