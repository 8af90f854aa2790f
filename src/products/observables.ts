// What a formula may see along a path.
import { divide, guard, scale, subtract, sum } from '../formula/arithmetic.js';
import { compileFormula, type Observation, type Scope } from '../formula/compile.js';
import { type Expr, type Fault, known, ONE } from '../formula/expression.js';
import { combine, listOf, mapNumbers, type Numbers } from '../formula/numbers.js';
import { parseFormula, type Source } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { type Model, range } from '../models/model.js';
import { SAME_TIME } from '../models/timeline.js';
import type { Moment } from './stage.js';

export type Observable = (now: Moment) => Expr;

const MOST_SWAP_PAYMENTS = 600;
const COMMON_NAMES = ['spot', 'variance', 'shortRate', 'bond', 'rate', 'swapRate'];

export const later = (now: Moment, tenor: Numbers): Numbers => combine((t, tau) => t + tau, [now.time, tenor]);

/** The simple rate from now until `end`: (1/P − 1)/δ. */
export function simpleRate(now: Moment, end: Numbers, accrual: Numbers): Expr {
  return divide(subtract(divide(ONE, now.bond(end)), ONE), known(accrual));
}

function rateObservations(now: Moment): Map<string, Observation> {
  // A date on which an argument is out of range is a fault only if the formula gets that far on it.
  const within = (span: Numbers, least: number, fault: Fault, observe: (span: Numbers) => Expr): Expr => {
    const isValid = (each: number): boolean => each > least && each <= LIMITS.years;
    const value = observe(mapNumbers(span, (each) => (isValid(each) ? Math.max(each, 0) : 1)));
    return guard(known(mapNumbers(span, (each) => Number(isValid(each)))), value, fault);
  };
  const badTenor = `needs a tenor above 0 and at most ${LIMITS.years} years`;
  const bond: Observation['observe'] = ([maturity], blame) => {
    const fault = blame("has matured, or is out of range; bond(T) takes the maturity's time from today");
    return within(
      combine((t, end) => end - t, [now.time, maturity]),
      -SAME_TIME,
      fault,
      (left) => now.bond(later(now, left)),
    );
  };
  const rate: Observation['observe'] = ([given], blame) =>
    within(given, SAME_TIME, blame(badTenor), (tenor) => simpleRate(now, later(now, tenor), tenor));
  const swapRate: Observation['observe'] = ([given, frequency = 1], blame, refuse) =>
    within(given, SAME_TIME, blame(badTenor), (tenor) => parRate(tenor, frequency, refuse));
  const parRate = (tenor: Numbers, frequency: Numbers, refuse: (reason: string) => never): Expr => {
    if (typeof frequency !== 'number' || frequency <= 0) return refuse('the frequency must be a positive constant');
    const count = Math.ceil(listOf(tenor).reduce((a, b) => Math.max(a, b)) * frequency - 1e-9);
    if (count > MOST_SWAP_PAYMENTS) refuse(`the swap has ${count} payments, but the limit is ${MOST_SWAP_PAYMENTS}`);
    // Periods count back from the end, so a stub comes first.
    const edge = (i: number): Numbers => mapNumbers(tenor, (each) => Math.max(0, each - (count - i) / frequency));
    const bonds = range(count).map((i) => now.bond(later(now, edge(i + 1))));
    const annuity = sum(
      bonds.map((price, i) =>
        scale(
          combine((a, b) => b - a, [edge(i), edge(i + 1)]),
          price,
        ),
      ),
    );
    return divide(subtract(ONE, bonds[count - 1]), annuity);
  };
  return new Map([
    ['bond', { arity: [1, 1], observe: bond }],
    ['rate', { arity: [1, 1], observe: rate }],
    ['swapRate', { arity: [1, 2], observe: swapRate }],
  ]);
}

export function scopeAt(now: Moment, model: Model, variables: ReadonlyMap<string, Expr> = new Map()): Scope {
  const seen = new Map<string, Expr>(variables);
  const valueFor = (name: string) => (): Expr => {
    const value = seen.get(name) ?? (name === 't' ? known(now.time) : now.observe(name));
    seen.set(name, value);
    return value;
  };
  const offered = [
    ...model.observables,
    ...(model.hasBonds ? ['bond(T)', 'rate(tenor)', 'swapRate(tenor, frequency)'] : []),
  ];
  return {
    values: new Map(['t', ...model.observables, ...variables.keys()].map((name) => [name, valueFor(name)])),
    observations: model.hasBonds ? rateObservations(now) : undefined,
    explain: (name) =>
      COMMON_NAMES.includes(name) ? `this model has no ${name}, only ${offered.join(', ')}` : undefined,
  };
}

/** The host works out a formula's known parts for every date, so length times dates is bounded. */
export function limitWork({ text, path }: Source, { time }: Moment): void {
  enforceLimit(
    text.length * (typeof time === 'number' ? 1 : time.length),
    LIMITS.formulaWork,
    path,
    'characters times dates',
  );
}

export function observable(text: string, path: string, model: Model): Observable {
  const formula = parseFormula(text, path);
  return (now) => {
    limitWork(formula, now);
    return compileFormula(formula, scopeAt(now, model));
  };
}

export function underlyingText(text: string | undefined, path: string, model: Model): string {
  const chosen = text ?? model.defaultUnderlying;
  if (chosen === undefined)
    throw invalid(path, `is required under this model: a formula in ${model.observables.join(', ')}`);
  return chosen.trim();
}
