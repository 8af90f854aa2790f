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
import type { Contract } from './contract.js';
import { chosenRegressors, makeExercisable, offerExercise, stateRegressors } from './exercise.js';
import { limitWork, scopeAt } from './observables.js';

const hasComparison = (statements: Statement[]): boolean =>
  [...nodesOf(expressionsOf(statements))].some(
    (node) => node.kind === 'operation' && ['less', 'atMost', 'equal'].includes(node.operator),
  );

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
    builder.at(times, (now) => {
      limitWork(source, now);
      const offer = (by: 'holder' | 'issuer') => (value: Expr) => {
        const defaults = (): Expr[] => [
          value,
          ...stateRegressors(contract, now),
          ...(model.hasBonds ? [now.observe('shortRate')] : []),
          ...variables.values(),
        ];
        const regressors = chosenRegressors(contract, spec.regressors, now, defaults, variables);
        return offerExercise(contract, now, {
          by,
          value,
          regressors,
          needsPositiveValue: by === 'holder' && !hasPayments,
          isFinal: false,
        });
      };
      const actions = new Map([
        ['pay', (amount: Expr) => contract.pay(now, amount)],
        ['exercise', offer('holder')],
        ['redeem', offer('issuer')],
      ]);
      const statements = compileScript(source, { ...scopeAt(now, model, variables), variables, actions });
      contract.isDiscontinuous ||= hasComparison(statements);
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
