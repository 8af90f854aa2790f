import { describe, expect, test } from 'vitest';
import {
  bdfsModel,
  black,
  chenModel,
  fongVasicekModel,
  heston,
  hestonDigital,
  hullWhiteModel,
  squareRootTransition,
  svHjmModel,
  vasicekModel,
} from '../../src/analytic/index.js';
import { curve, expectAbsolute, expectNineDigits, expectRelative, faultOf, processOf, simpson } from './support.js';

const callAt = (strike) => ({ option: 'call', strike, expiry: 1, maturity: 5 });

describe('Heston', () => {
  const mild = {
    option: 'call',
    strike: 110,
    forward: 100,
    expiry: 2,
    variance: processOf(0.04, 2, 0.05, 0.3),
    correlation: -0.7,
  };

  test.each([
    // QuantLib 1.29.
    [100, 1, 0.05, processOf(0.04, 2, 0.05, 0.3), -0.7, 10.90186],
    [130, 1, 0.05, processOf(0.04, 2, 0.05, 0.3), -0.7, 1.12215004],
    [130, 10, 0.05, processOf(0.04, 0.5, 0.04, 1), -0.9, 28.6388389],
    // Andersen 2008, case I, and van Haastrecht and Pelsser 2010, recomputed to more digits.
    [70, 10, 0, processOf(0.04, 0.5, 0.04, 1), -0.9, 35.8497697],
    [140, 5, 0.05, processOf(0.09, 1, 0.09, 1), -0.3, 18.1569569],
  ])('a call struck at %f for %f years', (strike, expiry, rate, variance, correlation, expected) => {
    const discount = Math.exp(-rate * expiry);
    expectNineDigits(
      heston({ option: 'call', strike, expiry, variance, correlation, discount, forward: 100 / discount }),
      expected,
    );
  });

  test.each([
    [2, 0],
    [2, 1e-10],
    [0, 0],
    [1e-9, 1e-10],
  ])('at mean reversion %f and volatility of variance %f it is Black', (kappa, xi) => {
    const totalVariance = 0.1 - 0.01 * (kappa === 0 ? 2 : -Math.expm1(-2 * kappa) / kappa);
    expectRelative(
      heston({ ...mild, variance: processOf(0.04, kappa, 0.05, xi) }),
      black({ ...mild, totalVariance }),
      1e-9,
    );
  });

  test('without time or variance it is the intrinsic value', () => {
    expect(heston({ ...mild, option: 'put', expiry: 0 })).toBe(10);
    expect(heston({ ...mild, option: 'put', variance: processOf(0, 1, 0, 0.5) })).toBe(10);
  });

  test.each([97, 100, 130])('with ρ = 1 and ξ = 2κ, the price at strike %f follows the final variance', (strike) => {
    // Then ln(F_T/F) = (v_T − v₀ − κθT)/ξ, and the transform decays only as a small power.
    const variance = processOf(0.04, 0.4, 0.04, 0.8);
    const law = squareRootTransition({ ...variance, time: 2 });
    const below = (level) => law.cdf(0.8 * Math.log(level / 100) + 0.072);
    const floor = 100 * Math.exp(-0.09);
    const put = simpson((s) => below(floor + (strike - floor) * s ** 5) * 5 * s ** 4 * (strike - floor), 0, 1);
    const terms = { ...mild, option: 'put', strike, variance, correlation: 1 };
    expectRelative(heston(terms), put, 1e-9);
    expectAbsolute(hestonDigital(terms), below(strike), 1e-8);
  });

  test('with ρ = −1 the price cannot pass its bound', () => {
    const terms = { ...mild, variance: processOf(0.04, 0.5, 0.04, 1), correlation: -1 };
    const bound = 100 * Math.exp(0.08);
    expectAbsolute(heston({ ...terms, strike: 1.001 * bound }), 0, 1e-10);
    expect(heston({ ...terms, strike: 0.99 * bound })).toBeGreaterThan(0.01);
  });

  test('the digital is the slope of the vanilla in its strike', () => {
    const slope = (heston({ ...mild, strike: 109.999 }) - heston({ ...mild, strike: 110.001 })) / 0.002;
    expectAbsolute(hestonDigital(mild), slope, 1e-9);
  });

  test('bad input names its field', () => {
    expect(faultOf(() => heston({ ...mild, correlation: 1.1 }))).toBe('correlation');
    expect(faultOf(() => heston({ ...mild, variance: processOf(-0.04, 1, 0.04, 1) }))).toBe('variance.initial');
  });
});

describe('stochastic-volatility short rates', () => {
  const variance = processOf(0.0004, 1.2, 0.0006, 0.03);
  const fongVasicek = { initial: 0.05, meanReversion: 0.4, longRunMean: 0.06, variance, correlation: 0.5 };
  const threeFactors = (volatility) => ({
    initial: 0.05,
    meanReversion: 0.6,
    mean: processOf(0.055, 0.15, 0.065, volatility),
    variance,
  });

  // From an independent solution of the Riccati equations.
  test.each([
    ['Fong-Vasicek', fongVasicekModel(fongVasicek), 0.568744197, 0.7997, 0.0105654992],
    ['BDFS', bdfsModel({ ...threeFactors(0.01), correlation: 0.3 }), 0.566586146, 0.8012, 0.0101243568],
    ['Chen', chenModel(threeFactors(0.06)), 0.569007351, 0.8016, 0.0121691802],
  ])('%s', (_, model, bond, strike, option) => {
    expectNineDigits(model.discount(10), bond);
    expectNineDigits(model.zeroBondOption(callAt(strike)), option);
    expectRelative(model.spotRateVolatility(0), 0.02, 1e-10);
  });

  test.each([-0.1, 0, 1e-9, 0.4, 8])('with constant variance and mean reversion %f it is Vasicek', (meanReversion) => {
    const model = fongVasicekModel({ ...fongVasicek, meanReversion, variance: processOf(1e-4, 1, 1e-4, 1e-12) });
    const vasicek = vasicekModel(processOf(0.05, meanReversion, 0.06, 0.01));
    const terms = callAt(vasicek.discount(5) / vasicek.discount(1));
    for (const time of [0.013, 1.7, 12]) expectRelative(model.discount(time), vasicek.discount(time), 1e-10);
    expectRelative(model.spotRateVolatility(3), vasicek.spotRateVolatility(3), 1e-9);
    expectAbsolute(model.zeroBondOption(terms), vasicek.zeroBondOption(terms), 1e-9);
  });

  test('a bond whose price is infinite is an error', () => {
    const model = fongVasicekModel({ ...fongVasicek, meanReversion: 0.01, variance: processOf(4e-4, 0.1, 4e-4, 0.2) });
    expect(model.discount(1)).toBeLessThan(1);
    expect(faultOf(() => model.discount(30))).toBe('variance.volatility');
  });
});

describe('svHjm', () => {
  const humped = { alpha0: 0.004, alpha1: 0.008, gamma: 0.45, variance: processOf(1, 0.8, 1.1, 1), correlation: 0.4 };
  const decaying = { alpha0: 0.009, gamma: 0.1, variance: processOf(0.9, 1.5, 1, 1.2), correlation: -0.2 };

  // From an independent Fourier inversion.
  test.each([
    ['one humped factor', [humped], 0.00936360497, 0.00151784686],
    ['two factors', [humped, decaying], 0.0130247368, 0.00430414264],
    ['γ = 0', [{ alpha0: 1, variance: processOf(1e-4, 1, 1.2e-4, 0.01) }], 0.0134342352, 0.00476850543],
  ])('%s', (_, factors, atTheMoney, outOfTheMoney) => {
    const model = svHjmModel({ curve, factors });
    expectNineDigits(model.zeroBondOption(callAt(0.8624)), atTheMoney);
    expectNineDigits(model.zeroBondOption(callAt(0.8883)), outOfTheMoney);
  });

  // SciPy's DOP853 on the risk-neutral Riccati equations.
  test.each([
    [humped, 0.4493, 10, 30, 0.009075415692],
    [
      { alpha0: 0.01, alpha1: 0.002, variance: processOf(1, 0.2, 1, 1.5), correlation: -0.7 },
      0.8187,
      5,
      10,
      0.05447047807,
    ],
    [
      { alpha0: 0.01, alpha1: 0.02, gamma: 2, variance: processOf(0.5, 6, 1, 3), correlation: 0.9 },
      0.99,
      20,
      20.25,
      0.000314765569,
    ],
    [
      { alpha0: 0.01, gamma: 0.1, variance: processOf(0.3, 0.1, 0.5, 2), correlation: 0.6 },
      0.8869,
      2,
      5,
      0.003652922303,
    ],
  ])('long expiries and a broken Feller condition: case %#', (factor, strike, expiry, maturity, expected) => {
    const model = svHjmModel({ curve: 0.04, factors: [factor] });
    expectAbsolute(model.zeroBondOption({ option: 'call', strike, expiry, maturity }), expected, 1e-9);
  });

  test.each([-0.2, 0, 1e-9, 0.3])('with constant variance and γ = %f it is Hull-White', (gamma) => {
    const model = svHjmModel({ curve, factors: [{ alpha0: 0.01, gamma, variance: processOf(1, 0, 1, 0) }] });
    const hullWhite = hullWhiteModel({ curve, meanReversion: gamma, volatility: 0.01 });
    expectRelative(model.zeroBondOption(callAt(0.86)), hullWhite.zeroBondOption(callAt(0.86)), 1e-9);
    expectRelative(model.spotRateVolatility(7), hullWhite.spotRateVolatility(7), 1e-11);
  });

  test('bad input names its field', () => {
    expect(faultOf(() => svHjmModel({ curve, factors: [humped, { alpha0: 1 }] }))).toBe('factors.1.variance.initial');
  });
});
