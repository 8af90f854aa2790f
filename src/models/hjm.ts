// Heath-Jarrow-Morton on a grid of forward rates. State j is (fⱼ − fⱼ(0)) times the part of interval j still to come,
// so a bond's log is a plain sum of states; the last state is ∫r less the curve's own integral.
import { abs, add, growth, guard, less, multiply, negate, scale, sum, withOneFactor } from '../formula/arithmetic.js';
import { compileFormula, type Scope } from '../formula/compile.js';
import {
  type Call,
  type Expr,
  HALF,
  type Known,
  known,
  literal,
  nodesOf,
  type Register,
  ZERO,
} from '../formula/expression.js';
import { combine, entry, everyEntry, listOf, mapNumbers, type Numbers } from '../formula/numbers.js';
import { parseFormula } from '../formula/syntax.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf } from '../job/model-schema.js';
import type { Curve } from '../market/curve.js';
import { factorExpressions } from './correlation.js';
import { maturityGrid } from './hjm-grid.js';
import {
  chooseScheme,
  type Dynamics,
  formulaTime,
  type Instant,
  type Model,
  type ModelClock,
  type ModelContext,
  mapSteps,
  range,
  requireCurve,
  requireMeasure,
  sample,
  stepSeries,
  type Timeline,
} from './model.js';
import { ascendingTenors } from './time-function.js';
import { indexOfTime } from './timeline.js';
import { interpolate } from './volatility-table.js';

type Volatility = (time: Numbers, tau: Numbers, forward: Expr, calls?: Scope['calls']) => Expr;

const MOST_ROWS = 2 ** 22;
const EXPLODED = {
  path: 'model.factors',
  reason:
    'forward rates explode (one passed 10,000%); cap a volatility that grows with f, as in "0.2 * min(max(f, 0), 0.5)"',
};

export function volatilityOf(
  spec: ModelOf<'hjm'>['factors'][number]['volatility'],
  path: string,
  clock: ModelClock,
): Volatility {
  if (typeof spec === 'number') return () => known(spec);
  if (typeof spec !== 'string') {
    const taus = ascendingTenors(
      spec.map(([tau]) => tau),
      clock,
      (i) => `${path}.${i}.0`,
    );
    return (_, tau) => known(mapNumbers(tau, (each) => interpolate(taus, (i) => spec[i][1], each)));
  }
  const formula = parseFormula(spec, path);
  return (time, tau, forward, calls) =>
    compileFormula(formula, {
      calls,
      values: new Map([
        ['t', (): Expr => formulaTime(time, clock)],
        ['tau', () => known(tau)],
        ['f', () => forward],
      ]),
    });
}

export function hjm(spec: ModelOf<'hjm'>, context: ModelContext): Model {
  requireMeasure(context, 'riskNeutral', 'forward');
  enforceLimit(spec.factors.length, LIMITS.factors, 'model.factors', 'factors');
  const curve = requireCurve(context);
  const volatilities = spec.factors.map(({ volatility }, i) =>
    volatilityOf(volatility, `model.factors.${i}.volatility`, context.clock),
  );
  const factor = factorExpressions(
    spec.correlation,
    volatilities.map((_, i) => `factor ${i}`),
    'model.correlation',
  );
  return {
    scheme: chooseScheme(context, 'euler'),
    stepsPerYear: 12,
    observables: ['shortRate'],
    defaultUnderlying: 'shortRate',
    hasBonds: true,
    hasExactBonds: true,
    curve,
    breaks: (demands) => maturityGrid(spec, demands, context.clock),
    discretise(timeline, demands) {
      const grid = layOut(timeline.breaks, timeline);
      const { edges, fronts, firstRows } = grid;
      const forwards = edges.length - 1;
      const isForwardMeasure = context.measure === 'forward';
      return {
        kernel: {
          family: 'hjm',
          sizes: { FORWARDS: forwards, FACTORS: volatilities.length, FORWARD_MEASURE: Number(isForwardMeasure) },
          initial: range(forwards + 1).map(() => 0),
          normals: volatilities.length,
          inputs: {
            front: [stepSeries(timeline, (step) => fronts[step])],
            row: [stepSeries(timeline, (step) => firstRows[step])],
            kept: [0, 0.5].map((share) => stepSeries(timeline, (step) => keptOver(grid, timeline, step, share))),
            numeraireEnd: [known(indexOfTime(edges, demands.horizon))],
          },
          iterations: forwards * (isForwardMeasure ? 2 : 1),
          cell: cellShocks(grid, timeline, curve, volatilities, factor),
        },
        ...observations(grid, timeline, curve, volatilities.length),
      };
    },
  };
}

/** The table has a row for each step and each forward alive in it. */
interface Grid {
  edges: number[];
  fronts: number[];
  firstRows: number[];
}

function layOut(edges: number[], timeline: Timeline): Grid {
  const fronts = mapSteps(timeline, (from) => indexOfTime(edges, from));
  const firstRows = [0];
  for (const [step, front] of fronts.entries()) firstRows.push(firstRows[step] + edges.length - 1 - front);
  enforceLimit(
    firstRows[fronts.length],
    MOST_ROWS,
    'simulation.stepsPerYear',
    'forward updates a path',
    'use fewer steps or forwards',
  );
  return { edges, fronts, firstRows };
}

/** The share of the front interval that outlasts half a step, from `share` of the way through that step. */
function keptOver({ edges, fronts }: Grid, { times }: Timeline, step: number, share: number): number {
  const left = (at: number): number => edges[fronts[step] + 1] - times[step] - at * (times[step + 1] - times[step]);
  return Math.max(0, left(share + 0.5) / left(share));
}

/** σ h √Δ for each independent factor, with σ taken at the middle of the step and of the interval's remainder. */
function cellShocks(
  { edges, fronts, firstRows }: Grid,
  { times }: Timeline,
  curve: Curve,
  volatilities: Volatility[],
  factor: Expr[][],
): Expr[] {
  const [time, tau, blur, size, initial, perWidth] = range(6).map(() => new Float64Array(firstRows[fronts.length]));
  const logs = edges.map((edge) => curve.logDiscount(edge));
  fronts.forEach((front, step) => {
    const [middle, dt] = [(times[step] + times[step + 1]) / 2, times[step + 1] - times[step]];
    for (let j = front, row = firstRows[step]; j < edges.length - 1; j++, row++) {
      const width = edges[j + 1] - Math.max(edges[j], middle);
      time[row] = middle;
      tau[row] = edges[j + 1] - width / 2 - middle;
      blur[row] = Math.min(Math.sqrt((width ** 2 + dt ** 2) / 12), 0.9 * tau[row]);
      size[row] = width * Math.sqrt(dt);
      initial[row] = (logs[j] - logs[j + 1]) / (edges[j + 1] - edges[j]);
      perWidth[row] = 1 / width;
    }
  });
  const own: Register = { kind: 'variable', index: 0 };
  const unchecked = add(known(initial), scale(perWidth, own));
  const forward = guard(less(abs(unchecked), literal(100)), unchecked, EXPLODED);
  const calls = new Map<string, Expr>();
  const shocks = volatilities.map((volatility) => {
    const atMiddle = volatility(time, tau, forward, calls);
    if (nodesOf([atMiddle]).has(own)) return withOneFactor(scale(size, atMiddle));
    // Two points give σ's mean over the cell to fourth order, and cost the kernel nothing.
    const sides = [-1, 1].map((side) =>
      volatility(
        time,
        tau.map((x, row) => x + side * blur[row]),
        forward,
      ),
    );
    return scale(size, multiply(HALF, sum(sides)));
  });
  return shocks.map((_, k) => sum(shocks.map((shock, i) => (i < k ? ZERO : multiply(factor[i][k], shock)))));
}

function observations(grid: Grid, timeline: Timeline, curve: Curve, factors: number): Omit<Dynamics, 'kernel'> {
  const [{ edges, fronts, firstRows }, { times }] = [grid, timeline];
  const forwards = edges.length - 1;
  const longest = (first: Numbers, end: Numbers): number =>
    listOf(combine((a, b) => b - a, [first, end])).reduce((a, b) => Math.max(a, b), 0);
  const forwardSum = (at: Instant, first: Numbers, end: Numbers): Expr => {
    const iterations = longest(first, end);
    if (at.index === 0 || iterations === 0) return ZERO;
    return { kind: 'call', name: 'forwardSum', operands: [known(first), known(end)], iterations };
  };
  const cellOf = (time: Numbers): Numbers => mapNumbers(time, (each) => indexOfTime(edges, each));
  const next = (cell: Numbers): Numbers => mapNumbers(cell, (j) => Math.min(j + 1, forwards));
  // Bonds asked for in order of maturity continue one sum, so a swap costs one pass over the grid.
  const sumsSoFar = new WeakMap<Instant, { end: Numbers; sum: Expr }>();
  return {
    observe(_, at) {
      // The line through the two nearest forwards, taken to zero maturity.
      const front = cellOf(at.time);
      const weights = [0, 1].map((which) =>
        sample(at, (index, k) => {
          const j = entry(front, k);
          const [near, far] = [edges[j + 1] - times[index], edges[j + 2] - edges[j + 1]];
          return which === 0 ? (2 * near + far) / (near + far) / near : -near / (near + far) / far;
        }),
      );
      const deviation = add(
        scale(weights[0], forwardSum(at, front, next(front))),
        scale(weights[1], forwardSum(at, next(front), next(next(front)))),
      );
      return add(known(sample(at, (index) => curve.forwardRate(times[index]))), deviation);
    },
    bond(at, maturity) {
      const end = cellOf(sample(at, (_, k) => entry(maturity, k)));
      const earlier = sumsSoFar.get(at);
      const from = earlier && longest(end, earlier.end) === 0 ? earlier : { end: cellOf(at.time), sum: ZERO };
      const whole = add(from.sum, forwardSum(at, from.end, end));
      sumsSoFar.set(at, { end, sum: whole });
      const share = sample(at, (index, k) => {
        const j = entry(end, k);
        const start = Math.max(edges[j], times[index]);
        return entry(maturity, k) - start < 1e-9 || j === forwards
          ? 0
          : (entry(maturity, k) - start) / (edges[j + 1] - start);
      });
      const part = everyEntry(share, (x) => x === 0) ? ZERO : scale(share, forwardSum(at, end, next(end)));
      const level = sample(at, (index, k) =>
        Math.exp(curve.logDiscount(entry(maturity, k)) - curve.logDiscount(times[index])),
      );
      return growth(level, negate(add(whole, part)));
    },
    account: (at) =>
      growth(
        sample(at, (index) => Math.exp(-curve.logDiscount(times[index]))),
        at.state(forwards),
      ),
    diffusion(leaf, _, step) {
      if (leaf.kind !== 'call' || leaf.name !== 'forwardSum') return [];
      const [first, end] = leaf.operands;
      const row = known(combine((s, j) => firstRows[s] + j - fronts[s], [step, first.value]));
      const perRootYear = mapNumbers(step, (s) => (times[s + 1] - times[s]) ** -0.5);
      // Part of the front forward's shock has gone to the bank account by the end of the step.
      const accrued = combine(
        (s, j) => (j === fronts[s] ? keptOver(grid, timeline, s, 0.5) - 1 : 0),
        [step, first.value],
      );
      const shocksTo = (last: Known, k: number): Call => ({
        ...leaf,
        name: 'shockSum',
        operands: [first, last, row, known(k)],
      });
      const firstOnly = known(combine((j, stop) => Math.min(j + 1, stop), [first.value, end.value]));
      return range(factors).map((k) =>
        scale(perRootYear, add(shocksTo(end, k), scale(accrued, shocksTo(firstOnly, k)))),
      );
    },
  };
}
