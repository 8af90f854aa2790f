import { add, finite, guard, multiply, positivePart, scale, subtract, sum } from '../formula/arithmetic.js';
import { type Expr, known, type Register } from '../formula/expression.js';
import { assign, record, type Statement, when } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { OptionKind } from '../job/product-schema.js';
import type { Schedule, Time } from '../job/time-schema.js';
import { quoted, rounded } from '../job/wording.js';
import type { Clock, Period } from '../market/clock.js';
import type { MartingaleAsset, Model } from '../models/model.js';
import { SAME_TIME } from '../models/timeline.js';
import type { Bends } from './bends.js';
import type { ExerciseRule, ExerciseSite } from './exercise-rule.js';
import { type Observable, observable, underlyingText } from './observables.js';
import type { Each, PathBuilder } from './path-builder.js';
import type { Moment } from './stage.js';

/** A payoff whose mean is known exactly, computed on the same paths. */
export interface Control {
  name: string;
  value: Register;
  /** Where it is recorded, unless the kernel applies it itself. */
  column: number;
  mean: number;
}

export interface Surroundings {
  builder: PathBuilder;
  model: Model;
  clock: Clock;
  warn(warning: string): void;
  /** The first of `count` new columns of output. */
  allocate(count: number): number;
  /** Whether to work out controls, and details such as caplets, as well as the price. */
  wants: { controls: boolean; details: boolean };
  /** The coefficient of each control, where the kernel is to subtract them itself. */
  betas?: number[];
}

type SplitSchedule = Record<'past' | 'times', readonly number[]>;

export interface Underlying {
  text: string;
  at: Observable;
  /** Where the underlying is simply one of the model's assets. */
  asset: MartingaleAsset | undefined;
}

/** S − K for a call, K − S for a put. */
export function exerciseValue(option: OptionKind, value: Expr, strike: Expr): Expr {
  return option === 'call' ? subtract(value, strike) : subtract(strike, value);
}

export function optionPayoff(option: OptionKind, value: Expr, strike: Expr): Expr {
  return positivePart(exerciseValue(option, value, strike));
}

/** One product as it is being written: what it may use, and what it leaves for the engine. */
export class Contract {
  readonly builder: PathBuilder;
  readonly model: Model;
  readonly clock: Clock;
  /** Today's value of the payments so far, per unit of notional. */
  readonly value: Register;
  readonly column: number;
  readonly controls: Control[] = [];
  readonly caplets: (Period & { column: number; closedForm(): number | undefined })[] = [];
  readonly exerciseSites: ExerciseSite[] = [];
  /** Set, before any payment, by a product that exercise can end: 1 until then. */
  running: Register | undefined;
  readonly bends: Bends = { jumps: false };
  closedForm: () => number | undefined = () => undefined;

  /** Without `rules`, exercise is not decided but recorded, for fitting them. */
  constructor(
    readonly path: string,
    readonly surroundings: Surroundings,
    readonly rules: ExerciseRule[][] | undefined,
  ) {
    ({ builder: this.builder, model: this.model, clock: this.clock } = surroundings);
    this.value = this.builder.variable();
    this.column = surroundings.allocate(1);
  }

  pay(now: Moment, amount: Expr): Statement[] {
    return this.receive(multiply(amount, now.deflator()));
  }

  /** Adds an amount that is already discounted to today. */
  receive(amount: Expr): Statement[] {
    const payment = [assign(this.value, add(this.value, amount))];
    return this.running ? when(this.running, payment) : payment;
  }

  close(): void {
    const { betas = [] } = this.surroundings;
    const correction = sum(betas.map((beta, i) => scale(beta, this.controls[i].value)));
    const fault = { path: this.path, reason: 'its value overflows on some path' };
    this.builder.atEnd([
      assign(this.value, guard(finite(this.value), subtract(this.value, correction), fault)),
      record(known(this.column), this.value),
    ]);
  }

  /** Offers the engine a control: the sum of `payoff` over `times`, discounted. Controls with equal keys are one. */
  control(
    name: string,
    key: unknown[],
    times: readonly number[],
    mean: () => number,
    payoff: (now: Moment, each: Each) => Expr,
  ): void {
    const { builder, surroundings } = this;
    if (!surroundings.wants.controls) return;
    const control = builder.shared(['control', name, ...key], () => {
      const [total, column] = [builder.variable(), surroundings.allocate(surroundings.betas ? 0 : 1)];
      builder.at(times, (now, each) => [assign(total, add(total, multiply(payoff(now, each), now.deflator())))]);
      if (!surroundings.betas) builder.atEnd([record(known(column), total)]);
      return { name, value: total, column, mean: mean() };
    });
    this.controls.push(control);
  }

  underlying(given: string | undefined): Underlying {
    const path = `${this.path}.underlying`;
    const text = underlyingText(given, path, this.model);
    const asset = this.model.assets?.find(({ name }) => name === text);
    this.bends.isOnOneAsset = asset !== undefined;
    return { text, at: observable(given ?? text, path, this.model), asset };
  }

  /** A time that may be today, but not before. */
  futureTime(time: Time, key: string): number {
    const years = this.clock.time(time, `${this.path}.${key}`);
    if (years < -SAME_TIME) throw invalid(`${this.path}.${key}`, `${quoted(time)} is in the past`);
    return years <= SAME_TIME ? 0 : years;
  }

  /** A schedule that ends by `last`, with its past times apart. A book's products often have it in common. */
  schedule(schedule: Schedule, key: string, last?: number, lastName = 'expiry'): SplitSchedule {
    const split = (): SplitSchedule => this.split(schedule, `${this.path}.${key}`, last, lastName);
    return this.builder.shared(['schedule', schedule, last, lastName], split);
  }

  private split(schedule: Schedule, path: string, last: number | undefined, lastName: string): SplitSchedule {
    const all = this.clock.schedule(schedule, path, lastName === 'expiry' ? last : undefined);
    const end = last ?? Infinity;
    if (all[all.length - 1] > end + SAME_TIME) {
      throw invalid(
        path,
        `has the time ${rounded(all[all.length - 1])}, which is after the ${lastName}, ${rounded(end)}`,
      );
    }
    return {
      past: all.filter((time) => time < -SAME_TIME),
      times: all.filter((time) => time >= -SAME_TIME).map((time) => Math.min(Math.max(time, 0), end)),
    };
  }

  /** For a product that needs bonds along the path. */
  requireRateModel(what: string): void {
    if (this.model.hasBonds && this.model.curve) return;
    throw invalid(`${this.path}.type`, `${what} needs a model of interest rates, such as hullWhite or hjm`);
  }

  /** P(0, time), where the model has a curve. */
  discount(time: number): number {
    return Math.exp(this.model.curve?.logDiscount(time) ?? Number.NaN);
  }
}
