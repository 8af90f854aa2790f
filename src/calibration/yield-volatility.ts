// Today's volatility of each zero yield: that of ln P(0, T), over T.

import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { rounded } from '../job/wording.js';
import type { Market } from './closed-forms.js';
import type { YieldTarget } from './targets.js';

export function yieldVolatilities(targets: YieldTarget[], job: Job, { model }: Market): number[] {
  const { curve } = model;
  const formulas = model.termStructure?.();
  if (!model.hasBonds || !curve || !formulas)
    throw invalid(
      `${targets[0].path}.maturity`,
      `a yield volatility needs a model of interest rates, not ${job.model.type}`,
    );
  const normal = targets.map(({ maturity }) => formulas.spotRateVolatility(maturity));
  return targets.map(({ maturity, isProportional, path }, i) => {
    const level = isProportional ? -curve.logDiscount(maturity) / maturity : 1;
    if (level > 0) return normal[i] / level;
    const reason = `is a share of the yield, which is ${rounded(level)}; quote normalYieldVolatility`;
    throw invalid(`${path}.yieldVolatility`, reason);
  });
}
