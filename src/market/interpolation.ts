import type { Interpolation } from '../job/curve-schema.js';
import type { Curve } from './curve.js';

export function flatCurve(rate: number): Curve {
  return { logDiscount: (time) => -rate * time, forwardRate: () => rate, pillars: [] };
}

/** The curve through ln P at ascending, positive times. The last forward rate holds beyond them. */
export function interpolatedCurve(
  pillars: readonly number[],
  logDiscounts: readonly number[],
  interpolation: Interpolation = 'logLinear',
): Curve {
  const times = [0, ...pillars];
  const logs = [0, ...logDiscounts];
  const means = pillars.map((time, i) => (logs[i] - logs[i + 1]) / (time - times[i]));
  const atNodes = interpolation === 'monotoneCubic' && means.length > 1 ? monotoneForwards(times, means) : undefined;
  const pieces = means.map((mean, i): Piece => {
    if (!atNodes) return [logs[i], mean, 0, 0];
    const [left, right, width] = [atNodes[i], atNodes[i + 1], times[i + 1] - times[i]];
    return [logs[i], left, (6 * mean - 4 * left - 2 * right) / width, (3 * (left + right - 2 * mean)) / width ** 2];
  });
  pieces.push([logs[pillars.length], (atNodes ?? means).at(-1) ?? 0, 0, 0]);
  return piecewiseCurve(times, pieces);
}

/** The curve whose instantaneous forward rate is linear between ascending times, and flat outside them. */
export function linearForwardCurve(pillars: readonly number[], forwards: readonly number[]): Curve {
  const [times, rates] =
    pillars[0] > 0
      ? [
          [0, ...pillars],
          [forwards[0], ...forwards],
        ]
      : [pillars, forwards];
  let log = 0;
  const pieces = times.map((time, i): Piece => {
    if (i > 0) log -= 0.5 * (rates[i - 1] + rates[i]) * (time - times[i - 1]);
    return [log, rates[i], i + 1 < times.length ? (rates[i + 1] - rates[i]) / (times[i + 1] - time) : 0, 0];
  });
  return piecewiseCurve(times, pieces);
}

/** From a piece's start, where ln P is `log`, the forward rate is level + slope·s + bend·s². */
type Piece = [log: number, level: number, slope: number, bend: number];

function piecewiseCurve(starts: readonly number[], pieces: Piece[]): Curve {
  const pieceAt = (time: number): number => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= time) low = middle;
      else high = middle;
    }
    return low;
  };
  return {
    logDiscount(time) {
      const i = pieceAt(time);
      const [log, level, slope, bend] = pieces[i];
      const s = time - starts[i];
      return log - s * (level + s * (slope / 2 + (s * bend) / 3));
    },
    forwardRate(time) {
      const i = pieceAt(time);
      const [, level, slope, bend] = pieces[i];
      const s = time - starts[i];
      return level + s * (slope + s * bend);
    },
    pillars: starts.slice(1),
  };
}

/**
 * Slopes for a cubic in ln P that is monotone wherever the data are (Fritsch and Butland's weighted harmonic mean),
 * so that the forward rate is continuous and keeps the sign of each interval's mean.
 */
function monotoneForwards(times: number[], means: number[]): number[] {
  const width = (i: number): number => times[i + 1] - times[i];
  const atEnd = (near: number, next: number): number => {
    const rate = means[near] + ((means[near] - means[next]) * width(near)) / (width(near) + width(next));
    if (rate * means[near] <= 0) return 0;
    return Math.abs(rate) > 3 * Math.abs(means[near]) ? 3 * means[near] : rate;
  };
  const inner = means.slice(1).map((after, i) => {
    const [first, second] = [2 * width(i + 1) + width(i), width(i + 1) + 2 * width(i)];
    return means[i] * after > 0 ? (first + second) / (first / means[i] + second / after) : 0;
  });
  return [atEnd(0, 1), ...inner, atEnd(means.length - 1, means.length - 2)];
}
