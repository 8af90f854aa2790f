import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  convertRate,
  createBond,
  createClock,
  createCurve,
  discountFactor,
  parYield,
  periodForwardRate,
  swapRate,
  zeroRate,
} from '../../src/market/index.js';

const TENORS = [1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];
const COMPOUNDINGS = ['continuous', 'simple', 'annual', 'semiannual', 'quarterly', 'monthly'];
const interpolations = fc.constantFrom('logLinear', 'monotoneCubic');
const largestResidual = ({ residuals }) => Math.max(...residuals.map(({ residual }) => Math.abs(residual)));

/** Curves from negative to high rates, with a slope and some roughness. */
const quotedRates = fc
  .tuple(
    fc.integer({ min: -100, max: 900 }),
    fc.integer({ min: -100, max: 100 }),
    fc.array(fc.integer({ min: -10, max: 10 }), { minLength: 11, maxLength: 11 }),
  )
  .map(([level, slope, noise]) =>
    TENORS.map((time, i) => [time, (level + (slope * time) / (time + 3) + noise[i]) / 1e4]),
  );

describe('round trips', () => {
  test('zero rates come back in their own compounding', () => {
    const property = fc.property(
      quotedRates,
      fc.constantFrom(...COMPOUNDINGS),
      interpolations,
      (zeroRates, compounding, interpolation) => {
        const curve = createCurve({ zeroRates, compounding, interpolation });
        for (const [time, rate] of zeroRates) expect(zeroRate(curve, time, compounding)).toBeCloseTo(rate, 12);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  test('a bootstrap reprices its par yields', () => {
    const property = fc.property(
      quotedRates,
      fc.constantFrom(1, 2, 4),
      interpolations,
      (parYields, frequency, interpolation) => {
        const curve = createCurve({ parYields, frequency, interpolation });
        for (const [time, rate] of parYields) expect(parYield(curve, time, frequency)).toBeCloseTo(rate, 11);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  test('bonds priced on a curve give that curve back', () => {
    const property = fc.property(
      quotedRates,
      interpolations,
      fc.constantFrom('bullet', 'annuity', 'serial'),
      (zeroRates, interpolation, kind) => {
        const source = createCurve({ zeroRates, interpolation });
        const terms = TENORS.map((maturity) => ({ kind, maturity, coupon: 0.04, frequency: 2 }));
        const bonds = terms.map((bond) => ({ ...bond, price: createBond(bond).onCurve(source).cleanPrice }));
        expect(createCurve({ bonds, interpolation }).logDiscount(17)).toBeCloseTo(source.logDiscount(17), 9);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('a rate converts to another compounding and back', () => {
    const rule = fc.constantFrom(...COMPOUNDINGS, 52);
    const property = fc.property(fc.double({ min: -0.05, max: 0.5, noNaN: true }), rule, rule, (rate, from, to) => {
      expect(convertRate(convertRate(rate, from, to, 3), to, from, 3)).toBeCloseTo(rate, 13);
    });
    fc.assert(property, { seed: 1 });
    expect(convertRate(0.1, 'semiannual', 'annual')).toBeCloseTo(0.1025, 14);
  });
});

const humped = { beta0: 0.05, beta1: -0.055, beta2: 0.03, theta: 1.7 };
const twiceHumped = { ...humped, beta3: -0.02, theta2: 9 };
const parYields = TENORS.map((time) => [time, parYield(createCurve({ nelsonSiegel: twiceHumped }), time)]);

test.each([
  0.03,
  { parYields },
  { parYields, interpolation: 'monotoneCubic' },
  { parYields, method: 'mcculloch' },
  { nelsonSiegel: twiceHumped },
  {
    forwardRates: [
      [1, 0.02],
      [5, -0.01],
    ],
  },
  {
    discountFactors: [
      [0, 1],
      ['2Y', 1.01],
      [1, 1.002],
    ],
  },
])('the forward rate is the slope of −ln P, on curve %#', (spec) => {
  const curve = createCurve(spec);
  expect(discountFactor(curve, 0)).toBe(1);
  for (const time of [0.1, 1.3, 4.4, 12, 45]) {
    expect(periodForwardRate(curve, time - 1e-5, time + 1e-5, 'continuous')).toBeCloseTo(curve.forwardRate(time), 8);
  }
});

test('forward rates are linear between their times and flat outside', () => {
  const curve = createCurve({
    forwardRates: [
      [1, 0.02],
      [3, 0.04],
    ],
  });
  expect([0, 2, 9].map(curve.forwardRate)).toEqual([0.02, 0.03, 0.04]);
  expect(curve.logDiscount(4)).toBeCloseTo(-(0.02 + 0.06 + 0.04), 15);
});

test('the cubic keeps forward rates continuous, and positive where the data are', () => {
  const curve = createCurve({
    zeroRates: [
      [1, 0.08],
      [2, 0.0401],
      [3, 0.06],
      [10, 0.0181],
    ],
    interpolation: 'monotoneCubic',
  });
  for (const time of curve.pillars) expect(curve.forwardRate(time - 1e-10)).toBeCloseTo(curve.forwardRate(time), 8);
  for (let time = 0; time < 11; time += 0.01) expect(curve.forwardRate(time)).toBeGreaterThanOrEqual(0);
});

test('a par yield within one period is a simple rate, and a one-period swap rate is the forward', () => {
  const curve = createCurve({
    parYields: [
      [0.25, 0.04],
      [2, 0.05],
    ],
  });
  expect(discountFactor(curve, 0.25)).toBeCloseTo(1 / 1.01, 14);
  const periods = createClock().periods({ start: 1, end: 1.5, frequency: 2 }, 'swap');
  expect(swapRate(curve, periods)).toBeCloseTo(periodForwardRate(curve, 1, 1.5), 14);
});

test('a bond that pays a par yield given by tenor is worth par on the calendar', () => {
  const settings = { valuationDate: '2026-08-31', businessDay: 'modifiedFollowing' };
  const curve = createCurve(
    {
      parYields: [
        ['6M', 0.03],
        ['5Y', 0.04],
      ],
    },
    settings,
  );
  const bond = createBond({ maturity: '5Y', coupon: 0.04, frequency: 2, ...settings });
  expect(bond.onCurve(curve).dirtyPrice).toBeCloseTo(1, 12);
});

describe('a payment matrix', () => {
  const matrix = {
    times: [1, 2],
    payments: [
      [10, 110],
      [60, 55],
    ],
    prices: [108.5, 106.5],
  };
  const withThird = (price) => ({
    times: [1, 2],
    payments: [...matrix.payments, [5, 105]],
    prices: [...matrix.prices, price],
  });

  test('is solved even where the bonds share a maturity, and may hold a consistent spare', () => {
    for (const bonds of [matrix, withThird(99.25)]) {
      const curve = createCurve({ bonds });
      expect(discountFactor(curve, 1)).toBeCloseTo(0.95, 13);
      expect(discountFactor(curve, 2)).toBeCloseTo(0.9, 13);
    }
  });

  test('names the bond whose price is an arbitrage', () => {
    expect(() => createCurve({ bonds: withThird(99.26) })).toThrow(
      /^curve\.bonds\.payments\.2: arbitrage: bond 3 costs 99\.26, .* for 99\.25;/,
    );
  });
});

describe('fits', () => {
  const bondsOn = (curve) =>
    Array.from({ length: 16 }, (_, i) => ({ maturity: 0.4 + 1.3 * i, coupon: 0.02 + (i % 4) / 100 })).map((bond) => ({
      ...bond,
      price: createBond(bond).onCurve(curve).cleanPrice,
    }));

  test('Nelson-Siegel recovers its parameters from zero rates, par yields, forwards and bond prices', () => {
    const source = createCurve({ nelsonSiegel: humped });
    const sampled = (rate) => TENORS.map((time) => [time, rate(source, time)]);
    const forwardRates = sampled((curve, time) => curve.forwardRate(time));
    for (const quotes of [
      { zeroRates: sampled(zeroRate) },
      { parYields: sampled(parYield) },
      { forwardRates },
      { bonds: bondsOn(source) },
    ]) {
      const { nelsonSiegel } = createCurve({ ...quotes, method: 'nelsonSiegel' });
      for (const [name, value] of Object.entries(humped)) expect(nelsonSiegel[name]).toBeRelativelyClose(value, 1e-5);
    }
  });

  test('Svensson fits two humps, which Nelson-Siegel cannot', () => {
    expect(largestResidual(createCurve({ parYields, method: 'svensson' }))).toBeLessThan(1e-8);
    const single = createCurve({ parYields, method: 'nelsonSiegel' });
    expect(largestResidual(single)).toBeGreaterThan(1e-5);
    expect(single.residuals[3].residual).toBeCloseTo(parYield(single, 1) - parYields[3][1], 14);
  });

  test("McCulloch's spline recovers a discount function that is such a spline", () => {
    const discount = (t) => 1 - 0.04 * t + 5e-4 * t ** 2 + 1e-5 * t ** 3 - 2e-5 * Math.max(t - 6, 0) ** 3;
    const bonds = bondsOn({ logDiscount: (time) => Math.log(discount(time)), pillars: [] });
    const curve = createCurve({ bonds, method: 'mcculloch', knots: [6] });
    expect(discountFactor(curve, 11.1)).toBeCloseTo(discount(11.1), 12);
    expect(curve.warnings).toEqual([]);
    expect(createCurve({ bonds, method: 'mcculloch' }).knots).toEqual([3, 7, 11].map((i) => bonds[i].maturity));
  });

  test("McCulloch's spline warns of negative and wild forward rates", () => {
    const discountFactors = [
      [1, 0.95],
      [2, 0.8],
      [3, 0.9],
      [4, 0.7],
    ];
    expect(createCurve({ discountFactors, method: 'mcculloch' }).warnings.join()).toMatch(
      /is negative near.*swings to/,
    );
  });
});

test('a rate that looks like a percentage is warned of', () => {
  expect(createCurve(5).warnings[0]).toMatch(/5 is a rate of 500%/);
});

const sameDay = [0.02, 0.06].map((coupon) => ({ maturity: 5, coupon, price: 1 }));

test.each([
  [{}, /^curve: needs one of zeroRates/],
  [{ zeroRate: [[1, 0.1]] }, /did you mean "zeroRates"/],
  [{ zeroRates: [[1, 0.1]], parYields }, /one form/],
  [{ parYields, compounding: 'annual' }, /^curve\.compounding: does not apply to parYields/],
  [{ parYields, knots: [2] }, /^curve\.knots:/],
  [
    {
      zeroRates: [
        [1, 0.1],
        ['12M', 0.2],
      ],
    },
    /^curve\.zeroRates\.1\.0: is the same time/,
  ],
  [{ zeroRates: [[-1, 0.1]] }, /in the past/],
  [{ zeroRates: [[1, -2]], compounding: 'annual' }, /gives no discount factor/],
  [{ discountFactors: [[1, 0]] }, /^curve\.discountFactors\.0\.1:/],
  [
    {
      parYields: [
        [10, 0.01],
        [11, 0.4],
      ],
    },
    /^curve\.parYields\.1: the 11-year par yield, at 0\.4, cannot be bootstrapped/,
  ],
  [{ parYields: parYields.slice(0, 5), method: 'svensson' }, /at least 6 quotes/],
  [{ parYields, method: 'mcculloch', knots: [40] }, /before the last maturity/],
  [{ bonds: [{ maturity: 1, price: 97 }] }, /notional: 100/],
  [{ bonds: sameDay }, /^curve\.bonds\.1: the 6% bullet bond due in 5 years matures with the 2%/],
  [{ nelsonSiegel: { ...humped, beta3: 0.1 } }, /both beta3 and theta2/],
  [{ file: 'rates.csv' }, /only in Node/],
])('bad curve %# is refused by name', (spec, message) => {
  expect(() => createCurve(spec)).toThrow(message);
});
