import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bondPayments } from '../../src/market/bond-payments.js';
import { createBond, createClock, createCurve, discountFactor } from '../../src/market/index.js';

const curve = createCurve({
  zeroRates: [
    [1, -0.005],
    [10, 0.03],
  ],
});
const amounts = (terms) =>
  createBond(terms)
    .cashFlows()
    .map(({ interest, principal }) => interest + principal);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 13));

test('each kind repays in its own way', () => {
  const terms = { maturity: 4, coupon: 0.1 };
  expect(amounts({ maturity: 4 })).toEqual([1]);
  expect(amounts(terms)).toEqual(closeTo([0.1, 0.1, 0.1, 1.1]));
  expect(amounts({ ...terms, kind: 'serial' })).toEqual(closeTo([0.35, 0.325, 0.3, 0.275]));
  expect(amounts({ ...terms, kind: 'annuity' })).toEqual(closeTo(new Array(4).fill(0.1 / (1 - 1.1 ** -4))));
  expect(amounts({ ...terms, kind: 'annuity', coupon: 0 })).toEqual(closeTo([0.25, 0.25, 0.25, 0.25]));
});

test('between coupons the next one is paid whole, and part of it has accrued', () => {
  const bond = bondPayments({ kind: 'serial', maturity: 1.25, coupon: 0.08 }, createClock(), 'bond');
  expect(bond.payments.map(({ time, interest }) => [time, interest])).toEqual([
    [0.25, 0.08],
    [1.25, 0.04],
  ]);
  expect([0, 0.25, 0.75, 1.25].map(bond.accrued)).toEqual(closeTo([0.06, 0, 0.02, 0]));
  expect([0, 0.25, 1.25].map(bond.outstanding)).toEqual([1, 0.5, 0]);
});

test("a coupon that falls on today is not the buyer's", () => {
  const bond = createBond({ maturity: '2028-01-15', coupon: 0.05, dayCount: '30/360', valuationDate: '2026-01-15' });
  expect(bond.cashFlows()).toHaveLength(2);
  expect(bond.atYield(0.05)).toMatchObject({ accruedInterest: 0, cleanPrice: expect.closeTo(1, 14) });
});

test('a floater is at par on a reset date, and between them is worth its next coupon and par', () => {
  expect(createBond({ kind: 'floating', maturity: 5, frequency: 4 }).onCurve(curve).dirtyPrice).toBeCloseTo(1, 14);
  const seasoned = createBond({ kind: 'floating', maturity: 4.25, frequency: 2, fixing: 0.04 }).onCurve(curve);
  expect(seasoned.dirtyPrice).toBeCloseTo(1.02 * discountFactor(curve, 0.25), 14);
  expect([seasoned.accruedInterest, seasoned.macaulayDuration]).toEqual(closeTo([0.01, 0.25]));
});

test('a perpetual is the limit of long bonds', () => {
  const terms = { coupon: 0.05, frequency: 2 };
  const [perpetual, long] = [createBond({ ...terms, kind: 'perpetual' }), createBond({ ...terms, maturity: 1000 })];
  expect(perpetual.atYield(0.04).dirtyPrice).toBeCloseTo(1.25, 13);
  for (const [name, value] of Object.entries(long.onCurve(curve)))
    expect(perpetual.onCurve(curve)[name]).toBeCloseTo(value, 6);
});

test('yield and price invert each other, and duration and convexity are their derivatives', () => {
  const bonds = fc.record({
    kind: fc.constantFrom('bullet', 'annuity', 'serial'),
    maturity: fc.double({ min: 0.1, max: 50, noNaN: true }),
    coupon: fc.double({ min: 0, max: 0.12, noNaN: true }),
    frequency: fc.constantFrom(1, 2, 12),
  });
  const yields = fc.double({ min: -0.02, max: 0.25, noNaN: true });
  const property = fc.property(
    bonds,
    yields,
    fc.constantFrom(undefined, 'continuous', 'annual'),
    (terms, rate, compounding) => {
      const bond = createBond(terms);
      const [down, at, up] = [-1e-5, 0, 1e-5].map((shift) => bond.atYield(rate + shift, compounding));
      expect(bond.atPrice(at.cleanPrice, compounding).yield).toBeCloseTo(rate, 11);
      expect((down.dirtyPrice - up.dirtyPrice) / 2e-5 / at.dirtyPrice).toBeRelativelyClose(at.modifiedDuration, 1e-6);
      const slope = (measures) => measures.modifiedDuration * measures.dirtyPrice;
      expect((slope(down) - slope(up)) / 2e-5 / at.dirtyPrice).toBeRelativelyClose(at.convexity, 1e-6);
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  [() => createBond({ coupon: 0.05 }), /^bond\.maturity: is required/],
  [() => createBond({ maturity: -1 }), /^bond\.maturity: must be after today/],
  [() => createBond({ kind: 'zero', maturity: 1, coupon: 0.05 }), /^bond\.coupon:/],
  [() => createBond({ kind: 'annuity', maturity: 1 }), /^bond\.coupon: is required/],
  [() => createBond({ kind: 'perpetual', maturity: 1, coupon: 0.05 }), /^bond\.maturity: does not apply/],
  [() => createBond({ kind: 'floating', maturity: 1.5 }), /^bond\.fixing: is required/],
  [() => createBond({ kind: 'perpetual', coupon: 0.05 }).onCurve(createCurve(-0.01)), /no finite price/],
  [() => createBond({ maturity: 1 }).atPrice(-1), /^price:/],
  [() => createBond({ maturity: 1 }).atYield(-1), /^yield:/],
])('bad bond %# is refused by name', (attempt, message) => {
  expect(attempt).toThrow(message);
});
