import { add, and, divide, less, max, min, multiply, scale, sqrt, square, sum } from '../formula/arithmetic.js';
import { compileFormula } from '../formula/compile.js';
import { type Expr, known, literal, ONE, ZERO } from '../formula/expression.js';
import { listOf, mapNumbers } from '../formula/numbers.js';
import { assign, record, type Statement, when } from '../formula/program.js';
import { parseFormula } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ProductOf } from '../job/product-schema.js';
import { distinctTimes, SAME_TIME } from '../models/timeline.js';
import type { Contract } from './contract.js';
import { basis, type ExerciseRule, type ExerciseSite, mapFigures, NEVER, REACH } from './exercise-rule.js';
import { later, scopeAt } from './observables.js';
import type { Moment } from './stage.js';

export interface Offer extends Pick<ExerciseSite, 'by' | 'needsPositiveValue' | 'isFinal'> {
  /** Paid on exercise, which ends the product. */
  value: Expr;
  regressors: Expr[];
  /** A value that going on is sure to reach. */
  floor?: Expr;
  /** A martingale in today's money that moves with the product: its gains take noise out of the regression. */
  hedge?: Expr;
  /** Whether the product pays nothing but on exercise. */
  isOnlyPayment?: boolean;
}

type Exercisable = Pick<ProductOf<'vanilla'>, 'exercise' | 'regressors'>;

const AMERICAN_DATES = { least: 128, perYear: 64, most: 512 };
const MOST_SORTED = 8;

/** Lets exercise end the product. It comes before any payment is written. */
export function makeExercisable(contract: Contract): void {
  contract.running ??= contract.builder.variable(ONE);
}

export function offerExercise(
  contract: Contract,
  now: Moment,
  { value, regressors, floor, hedge, isOnlyPayment, ...terms }: Offer,
): Statement[] {
  const { running, rules, surroundings, exerciseSites } = contract;
  if (!running) throw new Error('the product was not made exercisable');
  const times = listOf(now.time);
  enforceLimit(times.length, LIMITS.exerciseDates, contract.path, 'exercise dates');
  const isOpen = floor ? less(floor, value) : ONE;
  const [deflator, paidSoFar] = [multiply(isOpen, now.deflator()), isOnlyPayment ? undefined : contract.value];
  // The value is often a regressor too, and is recorded once.
  const recorded: Expr[] = [];
  const figures = mapFigures({ value, deflator, paidSoFar, hedge, regressors }, (figure) =>
    recorded.includes(figure) ? recorded.indexOf(figure) : recorded.push(figure) - 1,
  );
  const width = rules ? 0 : recorded.length;
  const first = surroundings.allocate(width * times.length);
  const column = (offset: number) => known(mapNumbers(now.time, (_, k) => first + width * k + offset));
  exerciseSites.push({ ...terms, times, firstColumn: first, width, figures });
  if (!rules) return recorded.map((figure, i) => record(column(i), figure));

  const offered = contract.builder.variable();
  const goingOn = terms.isFinal
    ? ZERO
    : continuation(now, rules[exerciseSites.length - 1], regressors, offered, terms.by);
  const isBetter =
    terms.by === 'issuer'
      ? less(offered, goingOn)
      : less(terms.needsPositiveValue ? max(goingOn, ZERO) : goingOn, offered);
  const exercise = [
    assign(contract.value, add(contract.value, multiply(offered, now.deflator()))),
    assign(running, ZERO),
  ];
  return [assign(offered, value), ...when(and(running, and(isOpen, isBetter)), exercise)];
}

function continuation(now: Moment, rules: ExerciseRule[], regressors: Expr[], value: Expr, by: Offer['by']): Expr {
  const figure = (pick: (rule: ExerciseRule) => number) => mapNumbers(now.time, (_, k) => pick(rules[k]));
  const scaled = regressors.map((regressor, i) =>
    add(
      scale(
        figure(({ scales }) => scales[i]),
        regressor,
      ),
      known(figure(({ centres, scales }) => -centres[i] * scales[i])),
    ),
  );
  const squashed = scaled.map((x) => divide(x, sqrt(add(ONE, multiply(literal(REACH ** -2), square(x))))));
  const terms: Expr[] = [ONE];
  for (const { parent, regressor } of basis(regressors.length).slice(1))
    terms.push(multiply(terms[parent], squashed[regressor]));
  const never = (term: number): number => (term > 0 ? 0 : by === 'holder' ? NEVER : -NEVER);
  return sum(
    [...terms, value].map((term, i) =>
      scale(
        figure(({ coefficients }) => coefficients?.[i] ?? never(i)),
        term,
      ),
    ),
  );
}

/** The user's regressors, or else the defaults. */
export function chosenRegressors(
  contract: Contract,
  texts: string[] | undefined,
  now: Moment,
  defaults: () => Expr[],
  variables?: ReadonlyMap<string, Expr>,
): Expr[] {
  if (!texts) return defaults().slice(0, LIMITS.regressors);
  enforceLimit(texts.length, LIMITS.regressors, `${contract.path}.regressors`, 'regressors');
  const scope = scopeAt(now, contract.model, variables);
  return texts.map((text, i) => compileFormula(parseFormula(text, `${contract.path}.regressors.${i}`), scope));
}

/** What the model's state adds to a product's own value: the other assets, variance, and the curve's short end. */
export function stateRegressors({ model }: Contract, now: Moment, underlying = ''): Expr[] {
  if (model.hasBonds) {
    if (model.isOneFactor) return [];
    const variances = model.observables.filter((name) => name === 'variance');
    return [now.bond(later(now, 1)), ...variances.map(now.observe)];
  }
  const others = model.observables.filter((name) => name !== underlying).map(now.observe);
  const extreme = /^(max|min)\s*\([\w\s,]*\)$/.exec(underlying)?.[1];
  if (!extreme || others.length > MOST_SORTED) return others;
  // For a best-of or worst-of, the prices in order; the first is the underlying itself.
  const [keep, pass] = extreme === 'max' ? [max, min] : [min, max];
  for (let i = 0; i < others.length; i++) {
    for (let j = i + 1; j < others.length; j++)
      [others[i], others[j]] = [keep(others[i], others[j]), pass(others[i], others[j])];
  }
  return others.slice(1);
}

/** The dates before expiry on which an option may be exercised. */
export function earlyDates(
  contract: Contract,
  { exercise = 'european', regressors }: Exercisable,
  expiry: number,
): number[] {
  if (exercise === 'european') {
    if (regressors)
      throw invalid(`${contract.path}.regressors`, 'are for early exercise, which this option does not have');
    return [];
  }
  const { least, perYear, most } = AMERICAN_DATES;
  const times =
    exercise === 'american'
      ? contract.builder.stage.gridBetween(0, expiry, Math.min(most, Math.max(least, Math.ceil(perYear * expiry))))
      : distinctTimes(contract.schedule(exercise, 'exercise', expiry).times);
  enforceLimit(times.length, LIMITS.exerciseDates, `${contract.path}.exercise`, 'exercise dates');
  return times.filter((time) => time < expiry - SAME_TIME);
}

/** An option to receive `value` on one of the dates, or at expiry. `value` gives its regressors on request. */
export function optionToReceive(
  contract: Contract,
  spec: Exercisable,
  dates: number[],
  expiry: number,
  offer: (now: Moment) => Pick<Offer, 'value' | 'floor' | 'hedge'> & { regressors(): Expr[] },
): void {
  const { builder } = contract;
  if (dates.length === 0) {
    builder.at([expiry], (now) => contract.pay(now, max(offer(now).value, ZERO)));
    return;
  }
  makeExercisable(contract);
  const terms = { by: 'holder', needsPositiveValue: true, isOnlyPayment: true } as const;
  builder.at(dates, (now) => {
    const { regressors, ...offered } = offer(now);
    return offerExercise(contract, now, {
      ...terms,
      isFinal: false,
      ...offered,
      regressors: chosenRegressors(contract, spec.regressors, now, regressors),
    });
  });
  builder.at([expiry], (now) =>
    offerExercise(contract, now, { ...terms, isFinal: true, ...offer(now), floor: undefined, regressors: [] }),
  );
}
