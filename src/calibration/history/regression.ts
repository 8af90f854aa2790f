import { dot, total } from '../../formula/numbers.js';

export interface Line {
  intercept: number;
  slope: number;
  rSquared: number;
  residualDeviation: number;
  slopeError: number;
  /** The standard error of the line's height at x. */
  errorAt(x: number): number;
}

const mean = (values: number[]): number => total(values) / values.length;

export function centred(values: number[]): number[] {
  const middle = mean(values);
  return values.map((value) => value - middle);
}

export const covariance = (a: number[], b: number[]): number => dot(centred(a), centred(b)) / (a.length - 1);

/** Ordinary least squares of y on x. */
export function regress(x: number[], y: number[]): Line {
  const [dx, dy] = [centred(x), centred(y)];
  const [spread, variation] = [dot(dx, dx), dot(dy, dy)];
  const slope = dot(dx, dy) / spread;
  const unexplained = total(dy.map((each, i) => (each - slope * dx[i]) ** 2));
  const residualDeviation = Math.sqrt(unexplained / (x.length - 2));
  return {
    intercept: mean(y) - slope * mean(x),
    slope,
    rSquared: variation > 0 ? 1 - unexplained / variation : 0,
    residualDeviation,
    slopeError: residualDeviation / Math.sqrt(spread),
    errorAt: (at) => residualDeviation * Math.sqrt(1 / x.length + (at - mean(x)) ** 2 / spread),
  };
}
