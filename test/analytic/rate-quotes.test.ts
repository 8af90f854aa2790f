import { describe, expect, test } from 'vitest';
import {
  capImpliedVolatility,
  capPriceFromVolatility,
  swaptionImpliedVolatility,
  swaptionPriceFromVolatility,
} from '../../src/analytic/index.js';
import { expectRelative, faultOf, periodsOf } from './support.js';

const swaption = { side: 'payer', strike: 0.045, periods: periodsOf(2, 10, 1) };

describe('quotes', () => {
  // QuantLib 1.29, on a flat 4% curve.
  test('a flat cap volatility, to its price and back', () => {
    const terms = { ...swaption, type: 'cap', curve: 0.04 };
    expectRelative(capPriceFromVolatility({ ...terms, blackVolatility: 0.2 }), 0.03526035734163999, 1e-12);
    expectRelative(capImpliedVolatility({ ...terms, price: 0.03526035734163999 }), 0.2, 1e-12);
    expect(faultOf(() => capImpliedVolatility({ ...terms, price: 1 }))).toBe('price');
  });

  test('a swaption volatility, to its price and back', () => {
    const terms = { ...swaption, curve: 0.04 };
    expectRelative(
      swaptionPriceFromVolatility({ ...terms, blackVolatility: 0.2, shift: 0.01 }),
      0.025306903552444387,
      1e-12,
    );
    expectRelative(swaptionPriceFromVolatility({ ...terms, normalVolatility: 0.008 }), 0.01687857042269578, 1e-12);
    expectRelative(swaptionImpliedVolatility({ ...terms, price: 0.025306903552444387, shift: 0.01 }), 0.2, 1e-12);
    expectRelative(
      swaptionImpliedVolatility({ ...terms, price: 0.01687857042269578, convention: 'normal' }),
      0.008,
      1e-12,
    );
  });

  test('a normal quote holds on a negative curve, with the first rate set today', () => {
    const terms = { type: 'floor', strike: 0, periods: periodsOf(0, 2, 4), curve: -0.005 };
    const price = capPriceFromVolatility({ ...terms, normalVolatility: 0.006 });
    expectRelative(capImpliedVolatility({ ...terms, price, convention: 'normal' }), 0.006, 1e-12);
    expect(() => capPriceFromVolatility({ ...terms, blackVolatility: 0.2 })).toThrow(
      /^blackVolatility: .*normal.*shift/,
    );
  });
});
