// HJM with humped volatilities (α₀ + α₁τ) e^(−γτ) √v, in finite Markov form. With w(τ) stacking each factor's
// (volatility shape, α₁e^(−γτ)) and G = ∫w:  f(t, t+τ) = f(0, t+τ) + w·(X + Y G).
// The state is X, Y's lower triangle, the variances, the plain factors x (for risk premia), and ∫r less the curve's.
import { decayIntegral, humpIntegral } from '../analytic/decay.js';
import { svHjmModel } from '../analytic/sv-hjm.js';
import { add, growth, multiply, positivePart, scale, sqrt, sum } from '../formula/arithmetic.js';
import { type Expr, known, ZERO } from '../formula/expression.js';
import { countUpTo, entry, mapNumbers } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf } from '../job/model-schema.js';
import { rounded } from '../job/wording.js';
import type { Clock } from '../market/clock.js';
import { correlationFactor, type Matrix } from './correlation.js';
import {
  chooseScheme,
  type Instant,
  type Model,
  type ModelContext,
  mapSteps,
  range,
  requireCurve,
  requireMeasure,
  sample,
  stepInput,
} from './model.js';
import {
  SQUARE_ROOT_SCHEMES,
  type SquareRootTerms,
  squareRootInputs,
  squareRootStep,
  stepsPerYearFor,
  termsOf,
} from './square-root-step.js';
import { ascendingTimes } from './time-function.js';

type Spec = ModelOf<'svHjm'>;
type Factor = Spec['factors'][number];

/** G(τ), two entries a factor. */
function bondLoadings(factors: Factor[], tau: number): number[] {
  return factors.flatMap(({ alpha0, alpha1 = 0, gamma }) => {
    const b = decayIntegral(gamma, tau);
    return [alpha0 * b + alpha1 * humpIntegral(gamma, tau), alpha1 * b];
  });
}

function correlationPieces({ factors, correlation }: Spec, clock: Clock): { ends: number[]; factors: Matrix[] } {
  const names = factors.map((_, i) => `factor ${i}`);
  const path = 'model.correlation';
  if (!Array.isArray(correlation?.[0][1]))
    return { ends: [], factors: [correlationFactor(correlation as Matrix | undefined, names, path)] };
  const pieces = correlation as [number | string, Matrix][];
  return {
    ends: ascendingTimes(
      pieces.map(([time]) => time),
      clock,
      (i) => `${path}.${i}.0`,
    ).slice(0, -1),
    factors: pieces.map(([, matrix], i) => correlationFactor(matrix, names, `${path}.${i}.1`)),
  };
}

/** The variance's drift gains ξ(z₀ + zᵥv). The change of measure needs Feller's condition on both sides. */
function realWorldTerms({ variance, riskPremium }: Factor, index: number): SquareRootTerms {
  const pricing = termsOf(variance);
  if (!riskPremium) return pricing;
  const { z0 = 0, zv = 0 } = riskPremium;
  const xi = variance.volatility;
  const real = { meanReversion: pricing.meanReversion - xi * zv, drive: pricing.drive + xi * z0, volatility: xi };
  for (const [key, measure, { drive }] of [
    ['variance', 'risk-neutral', pricing],
    ['riskPremium.z0', 'real-world', real],
  ] as const) {
    if (2 * drive >= xi * xi * (1 - 1e-12)) continue;
    const sides = `2κθ = ${rounded(2 * drive)} is less than ξ² = ${rounded(xi * xi)}`;
    throw invalid(
      `model.factors.${index}.${key}`,
      `Feller's condition fails under the ${measure} measure (${sides}), so the risk premia define no change of measure`,
    );
  }
  return real;
}

export function svHjm(spec: Spec, context: ModelContext): Model {
  requireMeasure(context, 'riskNeutral', 'realWorld');
  const { factors } = spec;
  enforceLimit(factors.length, LIMITS.humpedFactors, 'model.factors', 'factors');
  const curve = requireCurve(context);
  const scheme = chooseScheme(context, 'euler', 'qe');
  const isRealWorld = context.measure === 'realWorld';
  const variances = factors.map((factor, i) => (isRealWorld ? realWorldTerms(factor, i) : termsOf(factor.variance)));
  const correlation = correlationPieces(spec, context.clock);
  const n = factors.length;
  const entries = range(2 * n);
  const pair = (a: number, b: number): number => 2 * n + (Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b);
  const firstVariance = pair(2 * n, 0);
  const account = firstVariance + 2 * n;
  const variance = (at: Instant, i: number): Expr => positivePart(at.state(firstVariance + i));
  return {
    scheme,
    fewestSteps: 128,
    stepsPerYear: stepsPerYearFor(128, ...variances.map(({ meanReversion }) => 16 * meanReversion)),
    observables: ['shortRate', 'variance', ...range(n).map((i) => `variance${i + 1}`)],
    defaultUnderlying: 'shortRate',
    hasBonds: true,
    hasExactBonds: true,
    curve,
    breaks: () => correlation.ends,
    termStructure: () =>
      correlation.factors.every((mix) => mix.every((row, i) => row[i] === 1))
        ? svHjmModel({ curve, factors })
        : undefined,
    discretise(timeline) {
      const { times } = timeline;
      const dts = mapSteps(timeline, (from, to) => to - from);
      const mixes = mapSteps(timeline, (from, to) => correlation.factors[countUpTo(correlation.ends, (from + to) / 2)]);
      const halfLoadings = dts.map((dt) => bondLoadings(factors, dt / 2));
      const lower = (valueFor: (mix: Matrix, i: number, j: number) => number): Expr[] =>
        range(n).flatMap((i) => range(i + 1).map((j) => stepInput(mixes, (mix) => valueFor(mix, i, j))));
      const premium = (key: 'w0' | 'wx' | 'wv'): Expr[] =>
        factors.map(({ riskPremium }) => (isRealWorld ? known(riskPremium?.[key] ?? 0) : ZERO));
      const own = factors.map(({ correlation: rho = 0 }) => [rho, Math.sqrt(1 - rho * rho)]);
      return {
        kernel: {
          family: 'svHjm',
          sizes: { FACTORS: n, SCHEME: SQUARE_ROOT_SCHEMES[scheme] },
          initial: range(account + 1).map((i) => factors[i - firstVariance]?.variance.initial ?? 0),
          normals: 2 * n,
          inputs: {
            ...squareRootInputs(variances.map((terms) => dts.map((dt) => squareRootStep(terms, dt, scheme)))),
            halfStep: [stepInput(dts, (dt) => dt / 2)],
            halfPull: factors.map(({ gamma }) => stepInput(dts, (dt) => -Math.expm1((-gamma * dt) / 2))),
            halfLoading: entries.map((a) => stepInput(halfLoadings, (loadings) => loadings[a])),
            factor: lower((mix, i, j) => mix[i][j]),
            correlation: lower((mix, i, j) => mix[j].reduce((dot, x, k) => dot + x * mix[i][k], 0)),
            leverage: own.flat().map(known),
            premiumFixed: premium('w0'),
            premiumPerFactor: premium('wx'),
            premiumPerVariance: premium('wv'),
          },
        },
        observe(name, at) {
          if (name !== 'shortRate') return variance(at, Number(name.slice('variance'.length) || 1) - 1);
          const shape = factors.flatMap(({ alpha0, alpha1 = 0 }) => [alpha0, alpha1]);
          return add(
            known(sample(at, (i) => curve.forwardRate(times[i]))),
            sum(entries.map((a) => scale(shape[a], at.state(a)))),
          );
        },
        bond(at, maturity) {
          const loadings: number[][] = [];
          const level = sample(at, (index, k) => {
            loadings.push(bondLoadings(factors, entry(maturity, k) - times[index]));
            return Math.exp(curve.logDiscount(entry(maturity, k)) - curve.logDiscount(times[index]));
          });
          const g = entries.map((a) => known(sample(at, (_, k) => loadings[k][a])));
          const terms = entries.map((a) => {
            const row = range(a).map((b) => multiply(g[b], at.state(pair(a, b))));
            return multiply(g[a], sum([at.state(a), multiply(g[a], scale(0.5, at.state(pair(a, a)))), ...row]));
          });
          return growth(level, scale(-1, sum(terms)));
        },
        account: (at) =>
          growth(
            sample(at, (i) => Math.exp(-curve.logDiscount(times[i]))),
            at.state(account),
          ),
        diffusion(leaf, at, step) {
          const index = leaf.kind === 'state' ? leaf.index : account;
          const isVariance = index >= firstVariance && index < firstVariance + n;
          if (!isVariance && (index >= 2 * n || index % 2 === 1)) return [];
          const i = isVariance ? index - firstVariance : index / 2;
          const xi = factors[i].variance.volatility;
          const shared = range(n).map((k) =>
            mapNumbers(step, (s) => (mixes[s][i][k] ?? 0) * (isVariance ? xi * own[i][0] : 1)),
          );
          const separate = range(n).map((k) => (isVariance && k === i ? xi * own[i][1] : 0));
          const root = sqrt(variance(at, i));
          return [...shared, ...separate].map((loading) => scale(loading, root));
        },
      };
    },
  };
}
