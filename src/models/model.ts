import type { TermStructureModel } from '../analytic/index.js';
import { type Call, type Expr, known, type Register } from '../formula/expression.js';
import { mapNumbers, type Numbers, steady, tabulate } from '../formula/numbers.js';
import type { Routine } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { Measure, Scheme } from '../job/job-schema.js';
import type { OptionKind } from '../job/product-schema.js';
import type { Clock } from '../market/clock.js';
import type { Curve } from '../market/curve.js';

export type Family =
  | 'lognormal'
  | 'localVol'
  | 'heston'
  | 'sde'
  | 'gaussian'
  | 'squareRoot'
  | 'lognormalRate'
  | 'stochasticVolatilityRate'
  | 'hjm'
  | 'svHjm';

/** One step of a model, as both back ends need it: the family's own code, and the numbers that it reads. */
export interface Kernel {
  family: Family;
  /** Whole numbers that shape the code. */
  sizes: Record<string, number>;
  initial: number[];
  /** Normal draws a step. */
  normals: number;
  /** Evaluated at the start of each step; a series has one entry a step. */
  inputs: Record<string, Expr[]>;
  /** The most loop iterations that a step takes. */
  iterations?: number;
  /** Whether the shader's running excess[i] is as good as e^state[i] − 1. */
  hasExcess?: boolean;
  /** HJM: each factor's shock to a forward, given the forward's state as variable 0. A series has one entry a row. */
  cell?: Expr[];
}

export interface Timeline {
  /** From 0, ascending: step i runs from times[i] to times[i + 1]. */
  times: Float64Array;
  stepsPerYear: number;
  /** What the model asked to have on the timeline, including any times past its end. */
  breaks: number[];
}

/** What the products will ask of a model. */
export interface Demands {
  /** The last time at which anything happens. */
  horizon: number;
  /** The times of each event, one list for each. */
  events: number[][];
  /** The maturities of the bonds observed, one list for each observation. */
  maturities: number[][];
  observed: Set<string>;
}

/** One or more points of the timeline at which the same statements run. */
export interface Instant {
  time: Numbers;
  index: Numbers;
  /** Today's state is known to the host; a later one is not. */
  state(index: number): Expr;
}

/** A model on a timeline. */
export interface Dynamics {
  kernel: Kernel;
  observe(name: string, at: Instant): Expr;
  /** P(t, maturity), where rates are stochastic. */
  bond?(at: Instant, maturity: Numbers): Expr;
  /** The bank account, from 1. */
  account(at: Instant): Expr;
  /** How a piece of state loads on independent Brownian motions during a step, per √year. */
  diffusion(leaf: Register | Call, at: Instant, step: Numbers): Expr[];
  /** Jumps and checks, which run before any product looks. */
  routines?: Routine[];
}

/** How a price is expected to grow: along its forward, but for any cash dividends. */
export interface Carry {
  forward(time: number): number;
  dividends?: { time: number; cash: number }[];
}

/** An asset whose simulated mean is exactly its forward. */
export interface MartingaleAsset {
  name: string;
  forward(time: number): number;
  /** The variance of the log-price, where the price is lognormal. */
  variance?(time: number): number;
  /** An undiscounted European price by a closed form. */
  european?(payoff: 'vanilla' | 'digital', terms: { option: OptionKind; strike: number; expiry: number }): number;
}

export interface Model {
  scheme: Scheme;
  /** The default grid; none where any step is exact. */
  stepsPerYear?: number;
  /** The default grid's steps for even the shortest product. */
  fewestSteps?: number;
  observables: string[];
  defaultUnderlying?: string;
  /** Whether the model answers bond(T) along a path. */
  hasBonds: boolean;
  /** Whether one number is the whole state of the curve. */
  isOneFactor?: boolean;
  /** Today's curve, as given or as the model implies it; none under a user's own short rate. */
  curve: Curve | undefined;
  /** The times that the model itself needs on the timeline. */
  breaks?(demands: Demands): number[];
  discretise(timeline: Timeline, demands: Demands): Dynamics;
  assets?: MartingaleAsset[];
  /** In place of those, for a `spot` that pays cash dividends. */
  cashPaying?: Carry;
  /** Whether discounted bonds are exact martingales as simulated, so that they may serve as controls. */
  hasExactBonds?: boolean;
  termStructure?(): TermStructureModel | undefined;
}

/** Under theta, listed times come out nearer by `elapsed`, and a formula's t is that much later. */
export type ModelClock = Clock & { elapsed?: number };

export interface ModelContext {
  type: string;
  curve: Curve | undefined;
  clock: ModelClock;
  scheme: Scheme | undefined;
  measure: Measure;
  warn(warning: string): void;
}

/** The job's scheme, or else the first of those offered. */
export function chooseScheme<Offered extends Scheme>({ scheme, type }: ModelContext, ...offered: Offered[]): Offered {
  const chosen = offered.find((each) => each === (scheme ?? each));
  if (!chosen) throw invalid('simulation.scheme', `${type} has no "${scheme}" scheme; it offers ${offered.join(', ')}`);
  return chosen;
}

export function requireCurve({ curve, type }: ModelContext): Curve {
  if (curve === undefined) throw invalid('curve', `is required by the ${type} model: a flat rate such as 0.05 will do`);
  return curve;
}

export function requireMeasure({ measure, type }: ModelContext, ...offered: Measure[]): void {
  if (offered.includes(measure)) return;
  throw invalid('simulation.measure', `${type} has no ${measure} measure; it offers ${offered.join(', ')}`);
}

/** For a model that makes its own curve. */
export function ignoreCurve({ curve, type, warn }: ModelContext, advice = ''): void {
  if (curve) warn(`curve: ignored, because ${type} makes its own curve from its parameters${advice}`);
}

/** A curve from a model's own bond prices. */
export function impliedCurve(logDiscount: (time: number) => number): Curve {
  const h = 1e-5;
  return {
    logDiscount,
    forwardRate: (t) => (3 * logDiscount(t) - 4 * logDiscount(t + h) + logDiscount(t + 2 * h)) / (2 * h),
    pillars: [],
  };
}

/** One value for each step. */
export function mapSteps<Value>(
  { times }: Timeline,
  valueFor: (from: number, to: number, step: number) => Value,
): Value[] {
  return Array.from({ length: times.length - 1 }, (_, step) => valueFor(times[step], times[step + 1], step));
}

/** An input to the kernel, from a list with one item a step. */
export function stepInput<Item>(items: readonly Item[], pick: (item: Item, step: number) => number): Expr {
  return known(steady(tabulate(items.length, (step) => pick(items[step], step))));
}

/** An input that follows the curve, and so stays a series even where the curve is flat. */
export function stepSeries({ times }: Timeline, valueAt: (step: number) => number): Expr {
  return known(tabulate(times.length - 1, valueAt));
}

export function everyStep({ times }: Timeline): Int32Array {
  return Int32Array.from({ length: times.length - 1 }, (_, step) => step);
}

/** A figure for each point of an instant, given its index in the timeline. */
export function sample(at: Instant, valueAt: (index: number, occurrence: number) => number): Numbers {
  return mapNumbers(at.index, valueAt);
}

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The value of t in a model's formula. */
export const formulaTime = (time: Numbers, { elapsed = 0 }: ModelClock): Expr =>
  known(mapNumbers(time, (t) => t + elapsed));
