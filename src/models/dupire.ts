// Local volatility from implied total variance w(y, T), with y = ln(K/F):
// σ² = w_T / (1 − y w_y/w + ¼(−¼ − 1/w + y²/w²) w_y² + ½ w_yy).
import { normalCdf } from '../analytic/normal.js';
import { add } from '../formula/arithmetic.js';
import { known } from '../formula/expression.js';
import { countUpTo, mapNumbers } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import type { Surface } from '../job/model-schema.js';
import { rounded } from '../job/wording.js';
import type { ModelContext } from './model.js';
import { checkTable, type LocalVolatility, lookUp } from './volatility-table.js';

const PATH = 'model.impliedVolatility';

/** Local variance stays within these multiples of the implied one, wherever interpolation would take it further. */
const [LEAST_RATIO, MOST_RATIO] = [1e-4, 50];

/** w, w_y and w_yy. */
type Smile = (y: number) => [number, number, number];

interface Slice {
  expiry: number;
  ys: number[];
  variances: number[];
  smile: Smile;
}

/** A natural cubic spline, which levels off outside the quotes without a jump in slope or curvature. */
function smileThrough(ys: number[], ws: number[]): Smile {
  const last = ys.length - 1;
  if (last === 0) return () => [ws[0], 0, 0];
  const chord = (i: number): number => (ws[i + 1] - ws[i]) / (ys[i + 1] - ys[i]);
  const [curvature, upper] = [ys.map(() => 0), ys.map(() => 0)];
  for (let i = 1; i < last; i++) {
    const [left, right] = [ys[i] - ys[i - 1], ys[i + 1] - ys[i]];
    const pivot = 2 * (left + right) - left * upper[i - 1];
    upper[i] = right / pivot;
    curvature[i] = (6 * (chord(i) - chord(i - 1)) - left * curvature[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) curvature[i] -= upper[i] * curvature[i + 1];
  return (y) => {
    const inside = Math.min(Math.max(y, ys[0]), ys[last]);
    const i = Math.min(countUpTo(ys, inside), last) - 1;
    const [h, d] = [ys[i + 1] - ys[i], inside - ys[i]];
    const third = (curvature[i + 1] - curvature[i]) / h;
    const first = chord(i) - (h * (2 * curvature[i] + curvature[i + 1])) / 6;
    const w = ws[i] + d * (first + d * (curvature[i] / 2 + (d * third) / 6));
    const slope = first + d * (curvature[i] + (d * third) / 2);
    if (y === inside) return [w, slope, curvature[i] + d * third];
    // Beyond the quotes w moves by at most half of itself downward, or twice itself upward.
    const reach = ((slope * (y - inside) < 0 ? 0.5 : 2) * w) / Math.max(Math.abs(slope), 1e-12);
    const t = Math.tanh((y - inside) / reach);
    return [w + slope * reach * t, slope * (1 - t * t), (-2 * slope * t * (1 - t * t)) / reach];
  };
}

function rejectArbitrage(slices: Slice[], strikes: number[]): void {
  slices.forEach(({ expiry, ys, variances }, row) => {
    const refuse = (j: number, reason: string): Error =>
      invalid(
        `${PATH}.values.${row}.${j}`,
        `arbitrage at expiry ${rounded(expiry)} and strike ${strikes[j]}: ${reason}`,
      );
    const earlier = slices[row - 1];
    ys.forEach((y, j) => {
      if (variances[j] === 0) throw invalid(`${PATH}.values.${row}.${j}`, 'must be more than 0');
      const isQuoted = earlier && (ys.length === 1 || (y >= earlier.ys[0] && y <= earlier.ys[ys.length - 1]));
      if (isQuoted && variances[j] < earlier.smile(y)[0] * (1 - 1e-9)) {
        throw refuse(
          j,
          `total variance is less than at expiry ${rounded(earlier.expiry)}, so a calendar spread costs less than nothing`,
        );
      }
    });
    const calls = ys.map((y, j) => {
      const deviation = Math.sqrt(variances[j]);
      return normalCdf(deviation / 2 - y / deviation) - Math.exp(y) * normalCdf(-deviation / 2 - y / deviation);
    });
    const slopes = ys.slice(1).map((y, j) => (calls[j + 1] - calls[j]) / (Math.exp(y) - Math.exp(ys[j])));
    slopes.forEach((slope, j) => {
      if (slope > 1e-9) throw refuse(j + 1, 'the call costs more than the one struck below it');
      if (slope < -1 - 1e-9) throw refuse(j, 'the put costs more than the one struck above it');
      if (j > 0 && slope < slopes[j - 1] - 1e-9) throw refuse(j, 'the butterfly around it costs less than nothing');
    });
  });
}

/** `forward` places the quotes; `simulated` is the forward against which paths measure their state. */
export function dupire(
  surface: Surface,
  forward: (time: number) => number,
  simulated: (time: number) => number,
  context: ModelContext,
): LocalVolatility {
  const expiries = checkTable(surface, PATH, ['expiries', 'strikes'], context.clock);
  if (expiries[0] <= 0) throw invalid(`${PATH}.expiries.0`, 'must be after today');
  const slices = expiries.map((expiry, i): Slice => {
    const ys = surface.strikes.map((strike) => Math.log(strike / forward(expiry)));
    const variances = surface.values[i].map((volatility) => volatility ** 2 * expiry);
    return { expiry, ys, variances, smile: smileThrough(ys, variances) };
  });
  rejectArbitrage(slices, surface.strikes);

  // w is linear in T at fixed y: from zero to the first expiry, between expiries, and in proportion after the last.
  const bracket = (time: number): [Slice | undefined, Slice] => {
    const i = countUpTo(expiries, time);
    return i === slices.length ? [undefined, slices[i - 1]] : [slices[i - 1], slices[i]];
  };
  const totalVariance = (time: number, y: number): number[] => {
    const [before, after] = bracket(time);
    const [from, start, end] = [before?.expiry ?? 0, before?.smile(y) ?? [0, 0, 0], after.smile(y)];
    const share = (time - from) / (after.expiry - from);
    return [...start.map((value, k) => value + share * (end[k] - value)), (end[0] - start[0]) / (after.expiry - from)];
  };
  let hasWarned = false;
  const volatility = (time: number, y: number): number => {
    const [w, slope, curvature, growth] = totalVariance(time, y);
    const density = 1 - (y * slope) / w + ((-0.25 - 1 / w + (y / w) ** 2) * slope ** 2) / 4 + curvature / 2;
    const implied = Math.abs(w) / time;
    if ((density < 0 || growth < -1e-9) && y * y < 6 * w && !hasWarned) {
      hasWarned = true;
      const where = `time ${rounded(time)} and strike ${rounded(forward(time) * Math.exp(y))}`;
      context.warn(
        `${PATH}: the smooth surface through the quotes has an arbitrage near ${where}, so it will not reprice exactly there`,
      );
    }
    const variance = density > 0 ? growth / density : Infinity;
    return Math.sqrt(Math.min(Math.max(variance, LEAST_RATIO * implied), MOST_RATIO * implied));
  };
  const span = (time: number): [number, number] => {
    const reach = (side: number): number => {
      const near = 6 * Math.sqrt(totalVariance(time, 0)[0]);
      return side * Math.max(near, Math.min(2 * near, 6 * Math.sqrt(Math.abs(totalVariance(time, side * near)[0]))));
    };
    return [reach(-1), reach(1)];
  };
  return {
    breaks: expiries,
    at(time, logMoneyness) {
      const offset = known(mapNumbers(time, (each) => Math.log(simulated(each) / forward(each))));
      const y = context.measure === 'realWorld' ? add(offset, logMoneyness) : logMoneyness;
      return lookUp(time, y, span, (each) => (at) => volatility(each, at));
    },
  };
}
