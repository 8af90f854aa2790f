// A product as the market quotes it: options on forwards, for Black's or Bachelier's formula.
import type { OptionStrip } from '../analytic/implied-volatility.js';
import { total } from '../formula/numbers.js';
import type { ProductSpec } from '../job/product-schema.js';
import { bondPayments } from '../market/bond-payments.js';
import type { Curve } from '../market/curve.js';
import { discountFactor, swapRate } from '../market/rates.js';
import { SAME_TIME } from '../models/timeline.js';
import { capPeriods } from '../products/cap.js';
import type { Contract } from '../products/contract.js';

export interface QuotedOption extends OptionStrip {
  /** Today's value of all that the holder could receive, which no European price can reach. */
  ceiling: number;
  isOnRate: boolean;
}

function onPrice(option: string, strike: number, forward: number, expiry: number, weight: number): QuotedOption {
  const sign = option === 'call' ? 1 : -1;
  const ceiling = weight * (sign > 0 ? forward + Math.max(-strike, 0) : Math.max(strike, 0));
  return { sign, strike, options: [{ forward, expiry, weight }], ceiling, isOnRate: false };
}

/** Per unit of notional. There is none for a product that has no volatility quote. */
export function quotedOption(spec: ProductSpec, contract: Contract, curve: Curve): QuotedOption | undefined {
  const { clock, path } = contract;
  const discount = (time: number): number => discountFactor(curve, Math.max(time, 0));
  switch (spec.type) {
    case 'cap':
    case 'floor': {
      const periods = capPeriods(spec, clock, path).filter(({ end }) => end > SAME_TIME);
      const options = periods.map(({ start, end, accrual }, i) => ({
        forward: (i === 0 ? spec.firstRate : undefined) ?? (discount(start) / discount(end) - 1) / accrual,
        expiry: start > SAME_TIME ? start : 0,
        weight: accrual * discount(end),
      }));
      // A caplet is a put on a bond, and a floorlet a call: they receive 1 + Lδ and 1 + Kδ at the period's end.
      const received = options.map(
        ({ forward, weight }, i) => weight * (1 / periods[i].accrual + (spec.type === 'cap' ? forward : spec.strike)),
      );
      return {
        sign: spec.type === 'cap' ? 1 : -1,
        strike: spec.strike,
        options,
        ceiling: total(received),
        isOnRate: true,
      };
    }
    case 'swaption': {
      const periods = clock.periods({ ...spec, start: spec.expiry, frequency: spec.frequency ?? 1 }, path);
      const expiry = contract.futureTime(spec.expiry, 'expiry');
      const weight = total(periods.map(({ end, accrual }) => accrual * discount(end)));
      const [sign, { strike }] = [spec.side === 'payer' ? 1 : -1, spec];
      const principal = discount(sign > 0 ? expiry : periods[periods.length - 1].end);
      const options = [{ forward: swapRate(curve, periods), expiry, weight }];
      return { sign, strike, options, ceiling: principal + weight * Math.max(-sign * strike, 0), isOnRate: true };
    }
    case 'bondOption': {
      const expiry = contract.futureTime(spec.expiry, 'expiry');
      const bond = bondPayments(spec.bond, clock, `${path}.bond`);
      const later = bond.payments.filter(({ time }) => time > expiry + SAME_TIME);
      const value = total(later.map(({ time, interest, principal }) => (interest + principal) * discount(time)));
      return onPrice(
        spec.option,
        spec.strike + bond.accrued(expiry),
        value / discount(expiry),
        expiry,
        discount(expiry),
      );
    }
    case 'vanilla': {
      const expiry = contract.futureTime(spec.expiry, 'expiry');
      const { asset } = contract.underlying(spec.underlying);
      return asset && onPrice(spec.option, spec.strike, asset.forward(expiry), expiry, discount(expiry));
    }
    default:
      return undefined;
  }
}
