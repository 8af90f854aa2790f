export { type BarrierOption, barrier } from './barrier.js';
export {
  bachelier,
  black,
  blackDigital,
  blackScholes,
  digital,
  type ForwardOption,
  type SpotOption,
  type Uncertainty,
} from './black.js';
export type { OptionKind, ProcessParameters } from './checks.js';
export { type NoncentralChiSquare, noncentralChiSquareCdf, noncentralChiSquarePdf } from './chi-square.js';
export { cirModel } from './cir.js';
export { type GaussianBonds, gaussianTermStructure } from './gaussian-bonds.js';
export {
  type Coefficient,
  type GaussianFactor,
  type GeneralGaussian,
  g2Model,
  gaussianModel,
  hoLeeModel,
  hullWhiteModel,
  vasicekModel,
} from './gaussian-models.js';
export {
  type GeometricAsian,
  type GeometricAsianOnForwards,
  geometricAsian,
  geometricAsianOnForwards,
  type LognormalFixing,
} from './geometric-asian.js';
export { type HestonOption, heston, hestonDigital } from './heston.js';
export { impliedNormalVolatility, impliedVolatility } from './implied-volatility.js';
export { type LongstaffSchwartz, longstaffSchwartzModel } from './longstaff-schwartz.js';
export { type LookbackOption, lookback } from './lookback.js';
export { normalCdf, normalPdf, normalQuantile } from './normal.js';
export { type AccrualPeriod, type CapTerms, capPrice, type SwaptionTerms, swaptionPrice } from './rate-options.js';
export {
  capImpliedVolatility,
  capPriceFromVolatility,
  type PriceQuote,
  swaptionImpliedVolatility,
  swaptionPriceFromVolatility,
  type VolatilityQuote,
} from './rate-quotes.js';
export {
  bdfsModel,
  chenModel,
  type FongVasicek,
  fongVasicekModel,
  type StochasticMeanAndVariance,
} from './stochastic-volatility-models.js';
export { studentQuantile } from './student.js';
export { type SvHjmFactor, svHjmModel } from './sv-hjm.js';
export type {
  BondPayment,
  CouponBondModel,
  CouponBondOption,
  CurveInput,
  DiscountCurve,
  TermStructureModel,
  ZeroBondOption,
} from './term-structure.js';
export { gbmTransition, ornsteinUhlenbeckTransition, squareRootTransition, type Transition } from './transitions.js';
