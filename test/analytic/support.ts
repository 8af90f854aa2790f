import { expect } from 'vitest';
import { MontegpuError } from '../../src/job/errors.js';

export function expectRelative(actual, expected, tolerance) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function expectAbsolute(actual, expected, tolerance) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Agreement with a figure printed to nine significant digits. */
export function expectNineDigits(actual, expected) {
  expectAbsolute(actual, expected, 10 ** (Math.floor(Math.log10(Math.abs(expected))) - 8));
}

/** The path of the bad-input error that `action` throws. */
export function faultOf(action) {
  try {
    return `no error, but ${action()}`;
  } catch (error) {
    return error instanceof MontegpuError && error.isBadInput ? error.path : error;
  }
}

/** Simpson's rule, which shares nothing with the quadrature under test. */
export function simpson(f, from, to, panels = 2000) {
  const width = (to - from) / panels;
  let sum = f(from) + f(to);
  for (let i = 1; i < panels; i++) sum += (i % 2 ? 4 : 2) * f(from + i * width);
  return (sum * width) / 3;
}

/** Log-linear in discount factors. */
export function zeroCurve(zeroRates) {
  const points = [[0, 0], ...zeroRates.map(([time, rate]) => [time, -rate * time])];
  return {
    logDiscount(time) {
      const next = time >= points.at(-1)[0] ? points.length - 1 : points.findIndex(([pillar]) => pillar > time);
      const [[start, from], [end, to]] = [points[next - 1], points[next]];
      return from + ((to - from) * (time - start)) / (end - start);
    },
  };
}

export const curve = zeroCurve([
  [0.5, 0.044],
  [1, 0.042],
  [2, 0.039],
  [5, 0.038],
  [10, 0.042],
  [30, 0.046],
]);

export function periodsOf(start, end, frequency) {
  return Array.from({ length: Math.round((end - start) * frequency) }, (_, i) => ({
    start: start + i / frequency,
    end: start + (i + 1) / frequency,
    accrual: 1 / frequency,
  }));
}

export function processOf(initial, meanReversion, longRunMean, volatility) {
  return { initial, meanReversion, longRunMean, volatility };
}
