// dS/S = (r − q) dt + √v dW, dv = κ(θ − v) dt + ξ√v dW'. The state is ln(S/F) and v.
import { hestonDigital, heston as hestonVanilla } from '../analytic/heston.js';
import { growth, positivePart, scale, sqrt } from '../formula/arithmetic.js';
import { mapNumbers } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import type { ModelOf } from '../job/model-schema.js';
import { deterministicAccount, forwardPrice } from './asset.js';
import { chooseScheme, type Model, type ModelContext, mapSteps, requireCurve, stepInput } from './model.js';
import {
  SQUARE_ROOT_SCHEMES,
  type SquareRootStep,
  squareRootInputs,
  squareRootStep,
  stepsPerYearFor,
  termsOf,
} from './square-root-step.js';

export function heston(spec: ModelOf<'heston'>, context: ModelContext): Model {
  const { variance, correlation: rho } = spec;
  const xi = variance.volatility;
  const curve = requireCurve(context);
  const forward = forwardPrice(spec, 'model', context);
  const scheme = chooseScheme(context, 'qe', 'euler');
  // The log-price's loading on the variance's shock, net of what that shock adds to ½∫v.
  const tilt = ({ gain, explained, weight }: SquareRootStep): number =>
    scheme === 'euler' ? rho : rho * gain - (rho * rho * explained * weight * xi) / 2;
  return {
    scheme,
    stepsPerYear: stepsPerYearFor(scheme === 'qe' ? 32 : 256, 32 * xi, 8 * variance.meanReversion),
    observables: ['spot', 'variance'],
    defaultUnderlying: 'spot',
    hasBonds: false,
    curve,
    assets: [
      {
        name: 'spot',
        forward,
        european: (payoff, terms) =>
          (payoff === 'vanilla' ? hestonVanilla : hestonDigital)({ ...spec, ...terms, forward: forward(terms.expiry) }),
      },
    ],
    discretise(timeline) {
      const steps = mapSteps(timeline, (from, to) => squareRootStep(termsOf(variance), to - from, scheme));
      // The martingale correction is E[exp(tilt·shock)], which a long step can make infinite.
      if (scheme === 'qe' && steps.some((step) => 2 * tilt(step) * xi * step.weight > 0.9)) {
        throw invalid('simulation.stepsPerYear', 'is too few for this correlation and volatility of variance');
      }
      return {
        kernel: {
          family: 'heston',
          sizes: { SCHEME: SQUARE_ROOT_SCHEMES[scheme] },
          initial: [0, variance.initial],
          normals: 2,
          inputs: {
            ...squareRootInputs([steps]),
            tilt: [stepInput(steps, tilt)],
            ownShare: [stepInput(steps, ({ explained }) => Math.max(0, 1 - rho * rho * explained))],
          },
        },
        observe: (name, at) =>
          name === 'spot' ? growth(mapNumbers(at.time, forward), at.state(0)) : positivePart(at.state(1)),
        account: deterministicAccount(curve),
        diffusion(leaf, at) {
          const loadings = leaf.kind === 'state' && leaf.index === 0 ? [rho, Math.sqrt(1 - rho * rho)] : [xi];
          const volatility = sqrt(positivePart(at.state(1)));
          return loadings.map((loading) => scale(loading, volatility));
        },
      };
    },
  };
}
