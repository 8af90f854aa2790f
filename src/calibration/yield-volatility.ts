// Today's volatility of each zero yield: that of ln P(0, T), over T.
import { Evaluator, type Frame } from '../../cpu-reference/evaluator.js';
import { setUp } from '../engine/setting.js';
import { log } from '../formula/arithmetic.js';
import { total } from '../formula/numbers.js';
import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { rounded } from '../job/wording.js';
import { type Kernel, range } from '../models/model.js';
import type { Market } from './closed-forms.js';
import type { YieldTarget } from './targets.js';

/** Years from today to the moment that stands for it: today's own state is fixed, and has no volatility to read. */
const SOON = 1e-5;

/** A path on which nothing has moved yet. Under HJM a bond's shock is the sum of those to the forwards it spans. */
function unmoved(kernel: Kernel, occurrence = 0): Frame {
  const { initial, cell = [] } = kernel;
  const shockAt = (row: number, factor: number): number =>
    new Evaluator(unmoved(kernel, row), []).value(cell[factor])();
  return {
    state: Float64Array.from(initial),
    variables: new Float64Array(1),
    occurrence,
    version: 0,
    call: (name, [first, end, row, factor]) =>
      name === 'shockSum' ? total(range(end - first).map((j) => shockAt(row + j, factor))) : 0,
    uniform: () => 0.5,
    record: () => undefined,
  };
}

/** For a model without bond formulas: the local variance of the very bonds that its paths would observe. */
function fromDynamics(maturities: number[], job: Job): number[] {
  const { stage, kernel } = setUp(
    job,
    () => undefined,
    (survey) => {
      for (const maturity of maturities) survey.momentAt(SOON).bond(maturity);
    },
  );
  const now = stage.momentAt(SOON);
  const variances = maturities.map((maturity) => now.covarianceRate(log(now.bond(maturity))));
  const evaluator = new Evaluator(unmoved(kernel), variances);
  return variances.map((variance, i) => Math.sqrt(evaluator.value(variance)()) / (maturities[i] - SOON));
}

/** Each in the form in which it is quoted. */
export function yieldVolatilities(targets: YieldTarget[], job: Job, { model }: Market): number[] {
  const { curve } = model;
  if (!model.hasBonds || !curve)
    throw invalid(targets[0].path, `a yield's volatility needs a model of interest rates, not ${job.model.type}`);
  const maturities = targets.map(({ maturity }) => maturity);
  const formulas = model.termStructure?.();
  const normal = formulas ? maturities.map(formulas.spotRateVolatility) : fromDynamics(maturities, job);
  return targets.map(({ maturity, form, path }, i) => {
    if (form !== 'yieldVolatility') return form === 'yieldVariance' ? normal[i] ** 2 : normal[i];
    const level = -curve.logDiscount(maturity) / maturity;
    if (level > 0) return normal[i] / level;
    throw invalid(
      `${path}.${form}`,
      `is a share of the yield, which is ${rounded(level)}; quote normalYieldVolatility`,
    );
  });
}
