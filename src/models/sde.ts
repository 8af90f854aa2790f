// dxᵢ = μᵢ(x, t) dt + σᵢ(x, t) dWᵢ by Euler's scheme, with the user's own formulas.
import { add, finite, growth, guard, multiply, scale } from '../formula/arithmetic.js';
import { compileFormula } from '../formula/compile.js';
import { type Expr, state, ZERO } from '../formula/expression.js';
import { mapNumbers, type Numbers, steady, tabulate } from '../formula/numbers.js';
import { assign } from '../formula/program.js';
import { type Formula, parseFormula } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelOf } from '../job/model-schema.js';
import { quoted } from '../job/wording.js';
import { checkNames, deterministicAccount } from './asset.js';
import { factorExpressions } from './correlation.js';
import {
  chooseScheme,
  everyStep,
  formulaTime,
  ignoreCurve,
  type Model,
  type ModelContext,
  requireCurve,
  requireMeasure,
} from './model.js';

export function sde(spec: ModelOf<'sde'>, context: ModelContext): Model {
  enforceLimit(spec.states.length, LIMITS.states, 'model.states', 'states');
  const names = spec.states.map(({ name }) => name);
  const count = names.length;
  const rate = spec.shortRate === undefined ? undefined : parseFormula(String(spec.shortRate), 'model.shortRate');
  const rateIsState = rate?.text.trim() === 'shortRate';
  checkNames(names, (i) => `model.states.${i}.name`, rate && !rateIsState ? ['shortRate'] : []);
  const [drifts, diffusions] = (['drift', 'diffusion'] as const).map((key) =>
    spec.states.map((each, i) => parseFormula(String(each[key]), `model.states.${i}.${key}`)),
  );
  const rho = spec.correlation;
  if (typeof rho === 'number' && count !== 2)
    throw invalid('model.correlation', `must be a ${count} by ${count} matrix`);
  const factor = factorExpressions(
    typeof rho === 'number'
      ? [
          [1, rho],
          [rho, 1],
        ]
      : rho,
    names,
    'model.correlation',
  );
  if (rate) {
    requireMeasure(context, 'riskNeutral', 'realWorld');
    ignoreCurve(context);
  }
  // With a short rate of the user's, all the discounting is along the path.
  const curve = rate ? undefined : requireCurve(context);
  const evaluate = (formula: Formula, time: Numbers, stateOf: (index: number) => Expr): Expr =>
    compileFormula(formula, {
      values: new Map([
        ['t', (): Expr => formulaTime(time, context.clock)],
        ...names.map((name, i) => [name, () => stateOf(i)] as const),
      ]),
    });

  return {
    scheme: chooseScheme(context, 'euler'),
    stepsPerYear: 256,
    fewestSteps: 64,
    observables: rate && !rateIsState ? [...names, 'shortRate'] : names,
    defaultUnderlying: names.includes('spot') ? 'spot' : rate ? 'shortRate' : count === 1 ? names[0] : undefined,
    hasBonds: false,
    curve,
    discretise(timeline) {
      const { times } = timeline;
      const middle = (step: number): number => (times[step] + times[step + 1]) / 2;
      const middles = tabulate(times.length - 1, middle);
      const dt = steady(tabulate(middles.length, (step) => times[step + 1] - times[step]));
      // ∫r by the trapezoid rule: half before the step, and half after it.
      const accrual = rate
        ? scale(
            mapNumbers(dt, (step) => step / 2),
            evaluate(rate, middles, state),
          )
        : ZERO;
      const checks = names.map((name, i) => {
        const fault = {
          path: `model.states.${i}`,
          reason: `${quoted(name)} overflows; check its formulas, or raise simulation.stepsPerYear`,
        };
        return assign(state(i), guard(finite(state(i)), state(i), fault));
      });
      return {
        kernel: {
          family: 'sde',
          sizes: { STATES: count },
          initial: [...spec.states.map(({ initial }) => initial), 0],
          normals: count,
          inputs: {
            drift: drifts.map((formula) => scale(dt, evaluate(formula, middles, state))),
            deviation: diffusions.map((formula) => scale(mapNumbers(dt, Math.sqrt), evaluate(formula, middles, state))),
            factor: factor.flat(),
            accrual: [accrual],
          },
        },
        routines: [
          { steps: everyStep(timeline), statements: [...checks, assign(state(count), add(state(count), accrual))] },
        ],
        observe: (name, at) =>
          rate && !names.includes(name) ? evaluate(rate, at.time, at.state) : at.state(names.indexOf(name)),
        account: curve ? deterministicAccount(curve) : (at) => growth(1, at.state(count)),
        diffusion(leaf, at, step) {
          const i = leaf.kind === 'state' ? leaf.index : 0;
          const deviation = evaluate(diffusions[i], mapNumbers(step, middle), at.state);
          return factor[i].map((loading) => multiply(loading, deviation));
        },
      };
    },
  };
}
