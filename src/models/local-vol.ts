// dS/S = (r − q) dt + σ(S, t) dW. The state is ln(S/F).
import { atMost, growth, guard, min } from '../formula/arithmetic.js';
import { compileFormula } from '../formula/compile.js';
import { type Expr, literal, state, ZERO } from '../formula/expression.js';
import { mapNumbers, type Numbers, tabulate } from '../formula/numbers.js';
import { parseFormula } from '../formula/syntax.js';
import { invalid } from '../job/errors.js';
import type { ModelOf } from '../job/model-schema.js';
import { deterministicAccount, forwardPrice } from './asset.js';
import { dupire } from './dupire.js';
import {
  chooseScheme,
  formulaTime,
  type Model,
  type ModelContext,
  mapSteps,
  requireCurve,
  stepInput,
} from './model.js';
import { type LocalVolatility, volatilityTable } from './volatility-table.js';

/** Above this (100,000%) one step takes any price to zero, so the cap changes nothing but keeps σ² in range. */
const WILDEST = 1e3;

export function localVol(spec: ModelOf<'localVol'>, context: ModelContext): Model {
  const curve = requireCurve(context);
  const forward = forwardPrice(spec, 'model', context);
  const scheme = chooseScheme(context, 'logEuler', 'euler');
  const local = localVolatility(spec, forward, context);
  return {
    scheme,
    stepsPerYear: 128,
    fewestSteps: 128,
    observables: ['spot'],
    defaultUnderlying: 'spot',
    hasBonds: false,
    curve,
    // Euler's floor at zero adds to the mean.
    assets: scheme === 'logEuler' ? [{ name: 'spot', forward }] : undefined,
    breaks: () => local.breaks,
    discretise(timeline) {
      const { times } = timeline;
      const during = (step: Numbers, logMoneyness: Expr): Expr =>
        min(
          local.at(
            mapNumbers(step, (s) => (times[s] + times[s + 1]) / 2),
            logMoneyness,
          ),
          literal(WILDEST),
        );
      return {
        kernel: {
          family: 'localVol',
          sizes: { EULER: Number(scheme === 'euler') },
          initial: [0],
          normals: 1,
          inputs: {
            volatility: [
              during(
                tabulate(times.length - 1, (step) => step),
                state(0),
              ),
            ],
            rootStep: [
              stepInput(
                mapSteps(timeline, (from, to) => to - from),
                Math.sqrt,
              ),
            ],
          },
        },
        observe: (_, at) => growth(mapNumbers(at.time, forward), at.state(0)),
        account: deterministicAccount(curve),
        diffusion: (_, at, step) => [during(step, at.state(0))],
      };
    },
  };
}

function localVolatility(
  spec: ModelOf<'localVol'>,
  forward: (time: number) => number,
  context: ModelContext,
): LocalVolatility {
  const { localVolatility: given, impliedVolatility: surface } = spec;
  const path = 'model.localVolatility';
  if (surface && given === undefined) {
    const quotedForward = forwardPrice({ ...spec, drift: undefined }, 'model', { ...context, measure: 'riskNeutral' });
    return dupire(surface, quotedForward, forward, context);
  }
  if (surface || given === undefined) throw invalid(path, 'give either localVolatility or impliedVolatility');
  if (typeof given === 'object') return volatilityTable(given, forward, context.clock);
  const formula = parseFormula(String(given), path);
  return {
    breaks: [],
    at(time, logMoneyness) {
      const spot = growth(mapNumbers(time, forward), logMoneyness);
      const values = new Map([
        ['t', (): Expr => formulaTime(time, context.clock)],
        ['spot', () => spot],
      ]);
      const volatility = compileFormula(formula, { values });
      if (volatility.kind === 'growth') return volatility;
      return guard(atMost(ZERO, volatility), volatility, {
        path,
        reason: 'is negative at a price that a path reached',
      });
    },
  };
}
