// The law of (x, I) over an interval, where dxᵢ = (driveᵢ − aᵢxᵢ) dt + σᵢ dWᵢ and dI = Σ xᵢ dt.
import { decayIntegral } from '../analytic/decay.js';
import { gaussLegendre } from '../analytic/quadrature.js';
import type { Matrix } from './correlation.js';
import { range } from './model.js';
import { piecesOf, type TimeFunction } from './time-function.js';

export interface GaussianFactor {
  meanReversion: TimeFunction;
  volatility: TimeFunction;
}

export interface GaussianDynamics {
  factors: GaussianFactor[];
  correlation: number;
  /** The first factor's drive is the product of these. */
  drive?: TimeFunction[];
}

/** x' = decay·x + noise and I' = I + loading·x + noise. `mean` and `covariance` are the noise's, with I last. */
export interface Transition {
  decay: number[];
  loading: number[];
  mean: number[];
  covariance: Matrix;
}

const RULE = gaussLegendre(8);

export function noTransition(factors: number): Transition {
  const zeros = (): number[] => range(factors + 1).map(() => 0);
  return {
    decay: range(factors).map(() => 1),
    loading: zeros().slice(1),
    mean: zeros(),
    covariance: zeros().map(zeros),
  };
}

/** The first transition, then the second. */
export function compose(first: Transition, second: Transition): Transition {
  const n = first.decay.length;
  const carry = (vector: number[]): number[] =>
    vector.map((x, i) => (i < n ? second.decay[i] * x : second.loading.reduce((sum, b, j) => sum + b * vector[j], x)));
  const half = first.covariance.map(carry);
  return {
    decay: first.decay.map((decay, i) => decay * second.decay[i]),
    loading: first.loading.map((b, i) => b + first.decay[i] * second.loading[i]),
    mean: carry(first.mean).map((x, i) => x + second.mean[i]),
    covariance: half.map((_, j) => carry(half.map((row) => row[j])).map((x, i) => x + second.covariance[j][i])),
  };
}

// Closed forms cancel when aΔ is small, so the integrals are by quadrature, on a stretch short enough to be exact.
function constantTransition(a: number[], sigma: number[], rho: number, drive: number, dt: number): Transition {
  if (Math.max(...a.map(Math.abs)) * dt > 1) {
    const half = constantTransition(a, sigma, rho, drive, dt / 2);
    return compose(half, half);
  }
  const n = a.length;
  const { mean, covariance } = noTransition(n);
  RULE.nodes.forEach((node, k) => {
    const weight = RULE.weights[k] * dt;
    const decay = a.map((each) => Math.exp(-each * node * dt));
    const loading = a.map((each) => decayIntegral(each, node * dt));
    mean[0] += weight * drive * decay[0];
    mean[n] += weight * drive * loading[0];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const c = weight * sigma[i] * sigma[j] * (i === j ? 1 : rho);
        covariance[i][j] += c * decay[i] * decay[j];
        covariance[i][n] += c * decay[i] * loading[j];
        covariance[n][i] = covariance[i][n];
        covariance[n][n] += c * loading[i] * loading[j];
      }
    }
  });
  return {
    decay: a.map((each) => Math.exp(-each * dt)),
    loading: a.map((each) => decayIntegral(each, dt)),
    mean,
    covariance,
  };
}

/** (from, to) ↦ the transition. Equal steps with equal parameters share one result. */
export function transitionsOf({
  factors,
  correlation,
  drive = [],
}: GaussianDynamics): (from: number, to: number) => Transition {
  const parameters = [...factors.flatMap(({ meanReversion, volatility }) => [meanReversion, volatility]), ...drive];
  let last: { dt: number; values: number[]; transition: Transition } | undefined;
  const piece = ([from, to]: [number, number]): Transition => {
    const [dt, values] = [to - from, parameters.map((each) => each.at((from + to) / 2))];
    if (!last || Math.abs(last.dt - dt) > 1e-12 * dt || last.values.some((value, i) => value !== values[i])) {
      const [a, sigma] = [0, 1].map((offset) => factors.map((_, i) => values[2 * i + offset]));
      const push = drive.length ? values.slice(2 * factors.length).reduce((product, x) => product * x) : 0;
      last = { dt, values, transition: constantTransition(a, sigma, correlation, push, dt) };
    }
    return last.transition;
  };
  return (from, to) => piecesOf(parameters, from, to).map(piece).reduce(compose);
}

/** t ↦ the transition from today, which is quick when asked in ascending order. */
export function runningTransition(dynamics: GaussianDynamics): (time: number) => Transition {
  const between = transitionsOf(dynamics);
  const today = noTransition(dynamics.factors.length);
  let [reached, transition] = [0, today];
  return (time) => {
    if (time < reached) [reached, transition] = [0, today];
    if (time > reached) [reached, transition] = [time, compose(transition, between(reached, time))];
    return transition;
  };
}

/** B(from, to) = ∫ exp(−∫a): how much a unit of a factor now adds to I by then. */
export function bondLoading({ meanReversion }: GaussianFactor, from: number, to: number): number {
  return piecesOf([meanReversion], from, to).reduceRight((later, [start, end]) => {
    const a = meanReversion.at((start + end) / 2);
    return decayIntegral(a, end - start) + Math.exp(-a * (end - start)) * later;
  }, 0);
}
