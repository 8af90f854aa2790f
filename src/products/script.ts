import { finite, guard } from '../formula/arithmetic.js';
import { compileScript } from '../formula/compile-script.js';
import { type Expr, known, nodesOf } from '../formula/expression.js';
import { assign, expressionsOf, type Statement } from '../formula/program.js';
import { parseScript } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ProductOf } from '../job/product-schema.js';
import { quoted, rounded } from '../job/wording.js';
import { checkNames } from '../models/asset.js';
import { SAME_TIME } from '../models/timeline.js';
import type { Bends } from './bends.js';
import type { Contract } from './contract.js';
import { chosenRegressors, makeExercisable, offerExercise, stateRegressors } from './exercise.js';
import { limitWork, scopeAt } from './observables.js';

const COMPARISONS = ['less', 'atMost', 'equal'];
const BENDING = [...COMPARISONS, 'min', 'max', 'abs', 'floor'];

const nodesIn = (statements: Statement[]): Set<Expr> => nodesOf(expressionsOf(statements));
const usesAny = (nodes: Expr[], operators: string[]): boolean =>
  nodes.some((node) => node.kind === 'operation' && operators.includes(node.operator));

/** An event's dates after today, and whether it also runs today. */
interface EventDates {
  future: number[];
  runsToday: boolean;
}

/** Notes where an event bends the payoff. `offers` are its exercise rules, which leave the price smooth. */
function noteBends(
  bends: Bends,
  { future, runsToday }: EventDates,
  statements: Statement[],
  offers: Statement[],
): void {
  const [all, ofRules] = [[...nodesIn(statements)], nodesIn(offers)];
  const own = all.filter((node) => !ofRules.has(node));
  bends.jumps ||= usesAny(all, COMPARISONS);
  bends.jumpsToday ||= runsToday && usesAny(own, COMPARISONS);
  if (future.length === 0) return;
  // An event that does not bend may keep a value, or a sum over its dates, for a later one that does.
  const last = future[future.length - 1];
  bends.first = Math.min(bends.first ?? Infinity, usesAny(own, BENDING) ? future[0] : last);
  bends.life = Math.max(bends.life ?? 0, last);
}

/** The user's own payoff. exercise(amount) offers the holder that amount to end it; redeem(amount) offers the issuer. */
export function script(spec: ProductOf<'script'>, contract: Contract): void {
  const { builder, model, path } = contract;
  const names = Object.keys(spec.variables ?? {});
  enforceLimit(names.length, LIMITS.variables, `${path}.variables`, 'variables');
  checkNames(names, () => `${path}.variables`, model.observables);
  const variables = new Map(
    Object.entries(spec.variables ?? {}).map(([name, start]) => [name, builder.variable(known(start))]),
  );
  const expiry = spec.expiry === undefined ? undefined : contract.futureTime(spec.expiry, 'expiry');
  if (spec.events.some((event) => /\b(exercise|redeem)\b/.test(event.do))) makeExercisable(contract);

  // With nothing else to pay, going on is never worth less than nothing.
  const hasPayments = spec.events.some((event) => /\b(pay|redeem)\b/.test(event.do));

  spec.events.forEach((event, i) => {
    const source = parseScript(event.do, `${path}.events.${i}.do`);
    const { past, times } = contract.schedule(event.times, `events.${i}.times`, expiry);
    if (past.length > 0) {
      throw invalid(
        `${path}.events.${i}.times`,
        `has the time ${rounded(past[0])}, in the past; put what has happened into the variables' starting values`,
      );
    }
    if (times.length === 0) throw invalid(`${path}.events.${i}.times`, 'is empty');
    const future = times.filter((time) => time > SAME_TIME);
    const dates = { future, runsToday: future.length < times.length };
    builder.at(times, (now) => {
      limitWork(source, now);
      const offers: Statement[] = [];
      const offer = (by: 'holder' | 'issuer') => (value: Expr) => {
        const defaults = (): Expr[] => [
          value,
          ...stateRegressors(contract, now),
          ...(model.hasBonds ? [now.observe('shortRate')] : []),
          ...variables.values(),
        ];
        const regressors = chosenRegressors(contract, spec.regressors, now, defaults, variables);
        const decision = offerExercise(contract, now, {
          by,
          value,
          regressors,
          needsPositiveValue: by === 'holder' && !hasPayments,
          isFinal: false,
        });
        offers.push(...decision);
        return decision;
      };
      const actions = new Map([
        ['pay', (amount: Expr) => contract.pay(now, amount)],
        ['exercise', offer('holder')],
        ['redeem', offer('issuer')],
      ]);
      const statements = compileScript(source, { ...scopeAt(now, model, variables), variables, actions });
      noteBends(contract.bends, dates, statements, offers);
      return statements;
    });
  });
  // An overflow lasts, so one look at the end finds it.
  builder.atEnd(
    [...variables].map(([name, variable]) =>
      assign(
        variable,
        guard(finite(variable), variable, {
          path: `${path}.variables`,
          reason: `${quoted(name)} overflows on some path`,
        }),
      ),
    ),
  );
}
