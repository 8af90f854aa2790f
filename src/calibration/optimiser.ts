// Bounded least squares. Each step is ml-levenberg-marquardt's, taken on the linearised errors: that library cannot
// await a GPU, and accepts steps that go uphill. So the loop around it is here.

import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { dot } from '../formula/numbers.js';
import { MontegpuError } from '../job/errors.js';

export interface Variable {
  start: number;
  lower: number;
  upper: number;
  /** Steps are relative to the variable's size, but to no less than this. */
  leastScale: number;
}

export interface Problem {
  variables: Variable[];
  /** Throws a bad-input error where the values make no model. */
  errorsAt(values: number[]): number[] | Promise<number[]>;
  /** The relative change for finite differences. */
  bump: number;
  /** A relative step shorter than this counts as none. */
  tolerance: number;
  maxIterations: number;
  onIteration?(point: Point, iteration: number): void;
}

export interface Point {
  values: number[];
  errors: number[];
  sumOfSquares: number;
}

export interface Optimum extends Point {
  converged: boolean;
  reason: string;
  iterations: number;
}

/** Damping is relative to the largest diagonal entry of JᵀJ. */
const DAMPING = { first: 1e-3, least: 1e-15, most: 1e12 };
/** One step covers at most this share of the way to a bound, as a volatility of zero has no slope to leave by. */
const APPROACH = 0.9;
/** Nearer than this to a bound, in units of the least scale, a variable may land on it. */
const LANDING = 0.05;
const LONGEST_STEP = 2;
/** A squared slope below this share of the sum of squares is no slope. */
const FLAT = 1e-10;
const LEAPS = [3, 10, 30, 100, 300, 1000, 3000];

export const scaleOf = ({ leastScale }: Variable, value: number): number => Math.max(Math.abs(value), leastScale);
const longest = (step: number[]): number => Math.max(0, ...step.map(Math.abs));

/** The point, or why there is none. */
async function attempt({ errorsAt }: Problem, values: number[]): Promise<Point | string> {
  try {
    const errors = await errorsAt(values);
    const sumOfSquares = dot(errors, errors);
    return Number.isFinite(sumOfSquares) ? { values, errors, sumOfSquares } : 'the prices are not finite';
  } catch (error) {
    if (error instanceof MontegpuError && error.isBadInput) return error.message;
    throw error;
  }
}

/** For each variable, the errors' change per unit of its scale. */
export async function slopesAt(problem: Problem, point: Point, isCentral = false): Promise<number[][]> {
  const slopes: number[][] = [];
  for (const [j, variable] of problem.variables.entries()) {
    const scale = scaleOf(variable, point.values[j]);
    const moved = async (sign: number): Promise<Point> => {
      const value = Math.min(Math.max(point.values[j] + sign * problem.bump * scale, variable.lower), variable.upper);
      const outcome = value === point.values[j] ? point : await attempt(problem, point.values.with(j, value));
      return typeof outcome === 'string' ? point : outcome;
    };
    const up = await moved(1);
    const down = isCentral || up === point ? await moved(-1) : point;
    const width = (up.values[j] - down.values[j]) / scale;
    slopes.push(up.errors.map((error, i) => (width ? (error - down.errors[i]) / width : 0)));
  }
  return slopes;
}

/** Minimises |errors + slopes·step|² + damping·|step|². */
function dampedStep(slopes: number[][], errors: number[], damping: number): number[] {
  // The library wants two points at least, so a row of zeros is added.
  const rows = [...errors.map((_, i) => slopes.map((column) => column[i])), slopes.map(() => 0)];
  const data = { x: rows.map((_, i) => i), y: [...errors.map((error) => -error), 0] };
  return levenbergMarquardt(data, (step) => (i) => dot(rows[i], step), {
    initialValues: slopes.map(() => 0),
    jacobianFunction: () => (i) => rows[i],
    damping,
    maxIterations: 1,
    errorTolerance: 0,
  }).parameterValues;
}

const movedBy = (errors: number[], slopes: number[][], step: number[]): number[] =>
  errors.map((error, i) => slopes.reduce((sum, column, j) => sum + column[i] * step[j], error));

/** A variable that would overshoot stops at the end of its room, and the others are solved for again. */
function boundedStep(slopes: number[][], errors: number[], damping: number, room: number[][]): number[] {
  const held = new Map<number, number>();
  for (;;) {
    const base = slopes.map((_, j) => held.get(j) ?? 0);
    const free = slopes.map((column, j) => (held.has(j) ? column.map(() => 0) : column));
    const step = dampedStep(free, movedBy(errors, slopes, base), damping).map((each, j) => held.get(j) ?? each);
    const clipped = step.map((each, j) => Math.min(Math.max(each, room[j][0]), room[j][1]));
    const shares = step.map((each, j) => (each === clipped[j] || Number.isNaN(each) ? 1 : clipped[j] / each));
    const first = shares.indexOf(Math.min(...shares));
    if (shares[first] === 1) return step;
    held.set(first, clipped[first]);
  }
}

function roomOf(variable: Variable, value: number): number[] {
  return [variable.lower, variable.upper].map((bound) => {
    const gap = bound - value;
    return (Math.abs(gap) <= LANDING * variable.leastScale ? gap : APPROACH * gap) / scaleOf(variable, value);
  });
}

function stepped({ variables }: Problem, { values }: Point, step: number[]): number[] {
  return variables.map((variable, j) => {
    const value = values[j] + step[j] * scaleOf(variable, values[j]);
    const { lower, upper, leastScale } = variable;
    return value - lower < 1e-9 * leastScale ? lower : upper - value < 1e-9 * leastScale ? upper : value;
  });
}

/** Where no quote responds to a variable, as at a volatility of zero, a much larger value may still do better. */
async function offPlateau(problem: Problem, point: Point, slopes: number[][]): Promise<Point> {
  let best = point;
  for (const [j, variable] of problem.variables.entries()) {
    if (dot(slopes[j], slopes[j]) > FLAT * point.sumOfSquares) continue;
    const from = best;
    for (const leap of LEAPS) {
      const value = Math.min(from.values[j] + leap * scaleOf(variable, from.values[j]), variable.upper);
      const next = await attempt(problem, from.values.with(j, value));
      if (typeof next === 'object' && next.sumOfSquares < (1 - 1e-6) * best.sumOfSquares) best = next;
    }
  }
  return best;
}

export async function minimise(problem: Problem): Promise<Optimum> {
  const { variables, tolerance, maxIterations } = problem;
  const values = variables.map(({ start }) => start);
  const errors = await problem.errorsAt(values);
  let point: Point = { values, errors, sumOfSquares: dot(errors, errors) };
  let [damping, iterations, stalls] = [DAMPING.first, 0, 0];
  const stop = (converged: boolean, reason: string): Optimum => ({ ...point, converged, reason, iterations });
  problem.onIteration?.(point, 0);

  while (iterations < maxIterations) {
    if (point.sumOfSquares === 0) return stop(true, 'the quotes are matched exactly');
    const from = point;
    const slopes = await slopesAt(problem, from);
    const curvature = Math.max(...slopes.map((column) => dot(column, column)));
    const isFlat = curvature <= FLAT * from.sumOfSquares;
    const room = variables.map((variable, j) => roomOf(variable, from.values[j]));
    const stepFor = (aim: number[]): number[] => boundedStep(slopes, aim, damping * curvature, room);
    iterations++;

    let refusal: string | undefined;
    for (let growth = 2; point === from && !isFlat; ) {
      const step = stepFor(from.errors);
      const isShort = longest(step) < tolerance;
      let next = longest(step) <= LONGEST_STEP ? await attempt(problem, stepped(problem, from, step)) : undefined;
      const expected = movedBy(from.errors, slopes, step);
      const gainOf = ({ sumOfSquares }: Point): number =>
        (from.sumOfSquares - sumOfSquares) / Math.abs(from.sumOfSquares - dot(expected, expected));
      if (typeof next === 'object' && gainOf(next) < 0.75 && !isShort) {
        // In a curved valley, a second try that allows for the bend just seen goes much further.
        const bent = stepFor(next.errors.map((error, i) => from.errors[i] + error - expected[i]));
        const second = longest(bent) <= LONGEST_STEP ? await attempt(problem, stepped(problem, from, bent)) : '';
        if (typeof second === 'object' && second.sumOfSquares < next.sumOfSquares) next = second;
      }
      if (typeof next === 'string') refusal = next;
      if (typeof next === 'object' && next.sumOfSquares < from.sumOfSquares) {
        point = next;
        damping = Math.max(damping * Math.max(0.1, 1 - (2 * gainOf(next) - 1) ** 3), DAMPING.least);
        const isSlight = isShort || from.sumOfSquares - next.sumOfSquares < tolerance * 0.1 * from.sumOfSquares;
        stalls = isSlight ? stalls + 1 : 0;
      } else if (isShort || damping > DAMPING.most) break;
      else {
        damping *= growth;
        growth = Math.min(2 * growth, 16);
      }
    }
    const isStuck = point === from || stalls >= 3;
    const reached = point;
    if (isStuck) point = await offPlateau(problem, point, slopes);
    problem.onIteration?.(point, iterations);
    if (point !== reached) [damping, stalls] = [DAMPING.first, 0];
    if (!isStuck || point !== reached) continue;
    if (isFlat) return stop(false, 'no quote responds to the parameters here; try other starting values');
    if (refusal) return stop(false, `the search is held at the edge of what the model allows (${refusal})`);
    return stop(true, 'no further step lowers the sum of squares');
  }
  return stop(false, `it was still improving at iteration ${maxIterations}; raise maxIterations, or start nearer`);
}
