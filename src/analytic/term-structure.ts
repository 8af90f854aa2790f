import type { Curve } from '../market/curve.js';
import {
  type OptionKind,
  optionSign,
  reject,
  requireFinite,
  requireList,
  requireNonNegative,
  unlessExploded,
} from './checks.js';

export type DiscountCurve = Pick<Curve, 'logDiscount'>;

/** A curve, or a flat continuously compounded rate. */
export type CurveInput = DiscountCurve | number;

export interface ZeroBondOption {
  option: OptionKind;
  /** Per unit of face value. */
  strike: number;
  expiry: number;
  maturity: number;
}

export interface BondPayment {
  time: number;
  amount: number;
}

export interface CouponBondOption {
  option: OptionKind;
  strike: number;
  expiry: number;
  /** What the holder of the bond receives; none before `expiry`. */
  payments: readonly BondPayment[];
}

/** Today's closed-form prices under one interest-rate model. */
export interface TermStructureModel {
  discount(maturity: number): number;
  /** Continuously compounded; the short rate at 0. */
  zeroYield(maturity: number): number;
  /** Today's normal volatility of the zero yield of term `tau`. */
  spotRateVolatility(tau: number): number;
  zeroBondOption(terms: ZeroBondOption): number;
  /** Absent where the model has no closed form for it. */
  couponBondOption?(terms: CouponBondOption): number;
}

/** A model that also prices options on coupon bonds, and so swaptions. */
export type CouponBondModel = Required<TermStructureModel>;

/** What a model supplies. Its inputs are checked, its expiries positive, and `sign` is +1 for a call. */
export interface BondFormulas {
  curve: DiscountCurve;
  /** Today's volatility of ln P(0, τ). */
  bondVolatility(tau: number): number;
  /** With a positive strike and a maturity after the expiry. */
  zeroBondOption(sign: number, strike: number, expiry: number, maturity: number): number;
}

type CouponBondFormula = (sign: number, strike: number, expiry: number, payments: readonly BondPayment[]) => number;

/** Stands for a term of zero in ratios such as −ln P/τ. */
export const INSTANT = 2 ** -40;

export function discountCurve(curve: CurveInput): DiscountCurve {
  if (typeof curve === 'number' && Number.isFinite(curve)) return { logDiscount: (time) => -curve * time };
  if (typeof curve === 'object' && typeof curve?.logDiscount === 'function') return curve;
  return reject('curve', 'a flat rate, or a curve with a logDiscount(time) method', curve);
}

/** Adds the input checks and the degenerate cases that all models share. */
export function termStructure({ curve, bondVolatility, zeroBondOption }: BondFormulas): TermStructureModel {
  const discount = (maturity: number): number => {
    requireNonNegative({ maturity });
    return unlessExploded(Math.exp(curve.logDiscount(maturity)));
  };
  return {
    discount,
    zeroYield(maturity) {
      requireNonNegative({ maturity });
      return unlessExploded(-curve.logDiscount(maturity || INSTANT) / (maturity || INSTANT));
    },
    spotRateVolatility(tau) {
      requireNonNegative({ tau });
      return unlessExploded(bondVolatility(tau || INSTANT) / (tau || INSTANT));
    },
    zeroBondOption({ option, strike, expiry, maturity }) {
      const sign = optionSign(option);
      requireFinite({ strike, maturity });
      requireNonNegative({ expiry });
      if (maturity < expiry) reject('maturity', `at least the expiry, ${expiry}`, maturity);
      const intrinsic = Math.max(sign * (discount(maturity) - strike * discount(expiry)), 0);
      if (expiry === 0 || maturity === expiry || strike <= 0) return intrinsic;
      return Math.max(unlessExploded(zeroBondOption(sign, strike, expiry, maturity)), intrinsic);
    },
  };
}

export function withCouponBondOption(model: TermStructureModel, formula: CouponBondFormula): CouponBondModel {
  return {
    ...model,
    couponBondOption({ option, strike, expiry, payments }) {
      const sign = optionSign(option);
      requireFinite({ strike });
      requireNonNegative({ expiry });
      requireList('payments', payments);
      let forwardGain = -strike * model.discount(expiry);
      for (const [i, payment] of payments.entries()) {
        const { time, amount } = payment ?? {};
        requireFinite({ time, amount }, `payments.${i}.`);
        if (time < expiry) reject(`payments.${i}.time`, `at least the expiry, ${expiry}`, time);
        forwardGain += amount * model.discount(time);
      }
      const intrinsic = Math.max(sign * forwardGain, 0);
      return expiry === 0 ? intrinsic : Math.max(unlessExploded(formula(sign, strike, expiry, payments)), intrinsic);
    },
  };
}
