import { add, divide, multiply, sum } from '../formula/arithmetic.js';
import { derivative } from '../formula/derivative.js';
import { type Expr, known, nodesOf, ONE, state, ZERO } from '../formula/expression.js';
import { listOf, mapNumbers, type Numbers } from '../formula/numbers.js';
import type { Routine } from '../formula/program.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { Demands, Dynamics, Instant, Model } from '../models/model.js';
import { indexOfTime, SAME_TIME } from '../models/timeline.js';

/** What a product sees at one or more of its times. */
export interface Moment {
  time: Numbers;
  observe(name: string): Expr;
  bond(maturity: Numbers): Expr;
  account(): Expr;
  /** What a payment of 1 now is worth today, along this path. */
  deflator(): Expr;
  /** The start of the step that ends now. */
  before(): Moment;
  /** The length of that step. */
  stepLength(): Numbers;
  /** The local covariance of two expressions during that step, per year; of one, its variance. */
  covarianceRate(a: Expr, b?: Expr): Expr;
}

/**
 * Where products meet a model. Products are built twice: on a survey, which notes the times that they need,
 * and then on the model, laid out on a timeline that has those times.
 */
export interface Stage {
  /** The index of the last point of the timeline. */
  steps: number;
  routines: Routine[];
  indexOf(time: number): number;
  /** Today, if `time` is the number 0; else one or more distinct later times. */
  momentAt(time: Numbers): Moment;
  /** The points of a grid from `start` to `end`, with at least `steps` steps by default. */
  gridBetween(start: number, end: number, steps: number): number[];
}

/** A stretch of time that a product watches continuously. */
export interface Window {
  start: number;
  end: number;
  steps: number;
}

export interface Survey extends Stage {
  demands: Demands;
  windows: Window[];
}

export function createSurvey(): Survey {
  const demands: Demands = { horizon: 0, events: [], maturities: [], observed: new Set() };
  const windows: Window[] = [];
  const unknown = state(0);
  let bondEntries = 0;
  const momentAt = (time: Numbers): Moment => {
    const times = listOf(time);
    demands.events.push(times);
    demands.horizon = Math.max(demands.horizon, times[times.length - 1]);
    let bonds = 0;
    const moment: Moment = {
      time,
      observe(name) {
        demands.observed.add(name);
        return unknown;
      },
      bond(maturity) {
        bondEntries += times.length;
        enforceLimit(++bonds, LIMITS.bondsAnEvent, 'product', 'bond prices or more in one event');
        enforceLimit(bondEntries, LIMITS.bondsAPath, 'product', 'bond prices or more along a path', 'use fewer dates');
        demands.maturities.push(listOf(maturity));
        return unknown;
      },
      account: () => ONE,
      deflator: () => ONE,
      before: () => moment,
      stepLength: () => 1,
      covarianceRate: () => ONE,
    };
    return moment;
  };
  return {
    demands,
    windows,
    steps: 0,
    routines: [],
    indexOf: (time) => (time > SAME_TIME ? time : 0),
    momentAt,
    gridBetween(start, end, steps) {
      if (end - start <= SAME_TIME) return [start];
      windows.push({ start, end, steps });
      return [start, end];
    },
  };
}

export interface Staging {
  model: Model;
  dynamics: Dynamics;
  /** The timeline as the products know it. */
  times: Float64Array;
  /** Their times as the model knows them: nearer, when theta lets time pass. */
  modelTime(time: number): number;
  isForwardMeasure: boolean;
}

export function createStage({ model, dynamics, times, modelTime, isForwardMeasure }: Staging): Stage {
  const steps = times.length - 1;
  const horizon = modelTime(times[steps]);
  const indexOf = (time: number): number => indexOfTime(times, time);

  function momentOf(index: Numbers, time: Numbers, step: Numbers): Moment {
    const at: Instant = {
      index,
      time: mapNumbers(index, (i) => modelTime(times[i])),
      state: (i) => (index === 0 ? known(dynamics.kernel.initial[i]) : state(i)),
    };
    const bond = (maturity: Numbers): Expr => {
      if (!dynamics.bond) throw new Error('the model has no bonds');
      return dynamics.bond(at, maturity);
    };
    const shocksOf = (expr: Expr): Expr[] => {
      const shocks: Expr[] = [];
      for (const leaf of nodesOf([expr])) {
        if (leaf.kind !== 'state' && leaf.kind !== 'call') continue;
        const slope = derivative(expr, (other) => (other === leaf ? ONE : ZERO));
        for (const [k, loading] of dynamics.diffusion(leaf, at, step).entries())
          shocks[k] = add(shocks[k] ?? ZERO, multiply(slope, loading));
      }
      return shocks;
    };
    let deflator: Expr | undefined;
    return {
      time,
      observe: (name) => dynamics.observe(name, at),
      bond: (maturity) => bond(mapNumbers(maturity, modelTime)),
      account: () => dynamics.account(at),
      deflator() {
        // Under the forward measure a payment X at t is worth P(0, T) E[X / P(t, T)], T being the horizon.
        deflator ??=
          isForwardMeasure && model.curve && dynamics.bond
            ? divide(known(Math.exp(model.curve.logDiscount(horizon))), bond(horizon))
            : divide(ONE, dynamics.account(at));
        return deflator;
      },
      before: () =>
        momentOf(
          step,
          mapNumbers(step, (s) => times[s]),
          step,
        ),
      stepLength: () => mapNumbers(step, (s) => modelTime(times[s + 1]) - modelTime(times[s])),
      covarianceRate(a, b) {
        const shocks = shocksOf(a);
        const others = b ? shocksOf(b) : shocks;
        return sum(shocks.map((shock, k) => multiply(shock, others[k] ?? ZERO)));
      },
    };
  }

  return {
    steps,
    routines: dynamics.routines ?? [],
    indexOf,
    momentAt(time) {
      const index = mapNumbers(time, indexOf);
      return momentOf(
        index,
        time,
        mapNumbers(index, (i) => Math.max(i - 1, 0)),
      );
    },
    gridBetween: (start, end) => Array.from(times.subarray(indexOf(start), indexOf(end) + 1)),
  };
}
