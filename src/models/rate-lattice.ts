// Fits r = level(t)·exp(spread(t)·u) to a curve, on a grid in the standard normal state u. The grid discounts exactly
// as the simulation does, so that simulated bonds reprice the curve at any step size.
import { gaussHermite } from '../analytic/quadrature.js';
import { tabulate } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';

/** u' = persistence·u + √(1 − persistence²) Z, and ∫r = level·(exp(startSpread·u) + exp(endSpread·u')). */
export interface LatticeStep {
  persistence: number;
  startSpread: number;
  endSpread: number;
  /** ln P(0, t) at the step's end. */
  logDiscount: number;
}

export interface Lattice {
  /** The grid runs over u = (i − centre)·spacing. */
  spacing: number;
  centre: number;
  levels: number[];
  /** E[exp(spread·u)] at a point of the timeline, under that time's forward measure. */
  forwardMean(index: number, spread: number): number;
  /** P between two points of the timeline, at each node. */
  bond(from: number, to: number): Float64Array;
}

const REACH = 7.5;
const RULE = gaussHermite(7);
const MOST_KEPT_BONDS = 20_000;

export function fitLattice(steps: readonly LatticeStep[]): Lattice {
  const widest = steps.reduce((most, { endSpread }) => Math.max(most, endSpread), 0);
  if (widest > 6)
    throw invalid('model.volatility', 'spreads the log of the rate too far (over 6 deviations of e) by the last date');
  const spacing = Math.min(0.125, 0.15 / widest);
  const centre = Math.ceil(REACH / spacing);
  const size = 2 * centre + 1;

  // One step's expectation: Gauss-Hermite over the shock, and cubic interpolation between nodes.
  function transport({ persistence }: LatticeStep, values: Float64Array, direction: 'back' | 'forth'): Float64Array {
    const result = new Float64Array(size);
    const shock = Math.sqrt(1 - persistence ** 2) / spacing;
    for (let q = 0; q < RULE.nodes.length; q++) {
      for (let i = 0; i < size; i++) {
        const position = Math.min(Math.max(centre + persistence * (i - centre) + shock * RULE.nodes[q], 1), size - 2);
        const j = Math.min(Math.floor(position), size - 3);
        const [x, w] = [position - j, RULE.weights[q]];
        const a = (-w * x * (x - 1) * (x - 2)) / 6;
        const b = (w * (x + 1) * (x - 1) * (x - 2)) / 2;
        const c = (-w * (x + 1) * x * (x - 2)) / 2;
        const d = w - a - b - c;
        if (direction === 'back') {
          result[i] += a * values[j - 1] + b * values[j] + c * values[j + 1] + d * values[j + 2];
        } else {
          result[j - 1] += a * values[i];
          result[j] += b * values[i];
          result[j + 1] += c * values[i];
          result[j + 2] += d * values[i];
        }
      }
    }
    return result;
  }
  const shape = (spread: number): Float64Array => tabulate(size, (i) => Math.exp(spread * (i - centre) * spacing));
  const discounted = (values: Float64Array, level: number, rates: Float64Array): Float64Array =>
    values.map((value, i) => value * Math.exp(-level * rates[i]));
  const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

  const ones = new Float64Array(size).fill(1);
  const statePrices = [tabulate(size, (i) => Number(i === centre))];
  const levels = steps.map((step, k) => {
    const [start, end, target] = [shape(step.startSpread), shape(step.endSpread), Math.exp(step.logDiscount)];
    const pricesAt = (level: number): Float64Array =>
      discounted(transport(step, discounted(statePrices[k], level, start), 'forth'), level, end);
    // ln P is convex and falling in the level, so secants from zero close in from below.
    let [level, gap] = [0, Math.log(dot(statePrices[k], ones) / target)];
    let slope =
      (dot(statePrices[k], start) + dot(transport(step, statePrices[k], 'forth'), end)) / dot(statePrices[k], ones);
    for (let round = 0; round < 100; round++) {
      const move = gap / slope;
      level += move;
      statePrices[k + 1] = pricesAt(level);
      const next = Math.log(dot(statePrices[k + 1], ones) / target);
      if (Math.abs(next) < 1e-12) return level;
      [slope, gap] = [(gap - next) / move, next];
    }
    throw invalid('model.volatility', 'is too high for the model to be fitted to the curve');
  });

  const bonds = new Map<number, Float64Array[]>();
  let kept = 0;
  return {
    spacing,
    centre,
    levels,
    forwardMean: (index, spread) => dot(statePrices[index], shape(spread)) / dot(statePrices[index], ones),
    bond(from, to) {
      if (kept > MOST_KEPT_BONDS) {
        bonds.clear();
        kept = 0;
      }
      const earlier = bonds.get(to) ?? [ones];
      bonds.set(to, earlier);
      for (let k = to - earlier.length; k >= from; k--, kept++) {
        const atEnd = discounted(earlier[earlier.length - 1], levels[k], shape(steps[k].endSpread));
        earlier.push(discounted(transport(steps[k], atEnd, 'back'), levels[k], shape(steps[k].startSpread)));
      }
      return earlier[to - from];
    },
  };
}
