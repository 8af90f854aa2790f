import { describe, expect, test } from 'vitest';
import {
  black,
  capPrice,
  cirModel,
  g2Model,
  gaussianModel,
  gaussianTermStructure,
  hoLeeModel,
  hullWhiteModel,
  longstaffSchwartzModel,
  normalPdf,
  swaptionPrice,
  vasicekModel,
} from '../../src/analytic/index.js';
import {
  curve,
  expectAbsolute,
  expectNineDigits,
  expectRelative,
  faultOf,
  periodsOf,
  processOf,
  simpson,
  zeroCurve,
} from './support.js';

const callAt = (strike) => ({ option: 'call', strike, expiry: 1, maturity: 5 });
const cap = { type: 'cap', strike: 0.04, periods: periodsOf(0.25, 5, 4) };
const swaption = { side: 'payer', strike: 0.045, periods: periodsOf(2, 10, 1) };
// biome-ignore lint/suspicious/noApproximativeNumericConstant: the reference values use 0.693, not ln 2
const fastReversion = 0.693;
const hullWhite = { curve, meanReversion: 0.1, volatility: 0.01 };
const g2 = {
  curve,
  factors: [
    { meanReversion: 0.1, volatility: 0.01 },
    { meanReversion: 0.8, volatility: 0.013 },
  ],
  correlation: -0.7,
};
const twoFactors = {
  initial: 0.06,
  initialVariance: 0.0012,
  alpha: 0.004,
  beta: 0.05,
  gamma: 2.5,
  delta: 0.3,
  eta: 0.9,
  theta: 1.6,
};

describe('Gaussian models', () => {
  // Clewlow and Strickland, Implementing Derivatives Models: an option at the forward price, on a flat 5% curve.
  test.each([
    ['Ho-Lee', hoLeeModel({ curve: 0.05, volatility: 0.01 }), 0.01242703],
    ['Hull-White', hullWhiteModel({ ...hullWhite, curve: 0.05 }), 0.0097512],
  ])('%s gives the textbook figure', (_, model, expected) => {
    expectAbsolute(model.zeroBondOption(callAt(Math.exp(-0.2))), expected, 5e-9);
  });

  test.each([
    [0.1, 0.0181837569],
    [0, 0.0216011667],
    [1e-9, 0.0216011667],
    [-0.2994, 0.0409227201],
  ])('a Hull-White cap at mean reversion %f', (meanReversion, expected) => {
    const { price, caplets } = capPrice({ ...cap, model: hullWhiteModel({ ...hullWhite, meanReversion }) });
    expectNineDigits(price, expected);
    expect(caplets).toHaveLength(19);
  });

  test('a floor below zero, and a cap whose first rate is set today', () => {
    const model = hullWhiteModel({
      ...hullWhite,
      curve: zeroCurve([
        [1, -0.007],
        [5, -0.004],
        [10, 0.001],
      ]),
    });
    expectNineDigits(capPrice({ ...cap, type: 'floor', strike: -0.005, model }).price, 0.0223607971);
    const spotStarting = { ...cap, strike: 0.01, periods: periodsOf(0, 5, 4), model: hullWhiteModel(hullWhite) };
    expectNineDigits(capPrice(spotStarting).price, 0.128455399);
  });

  test('Vasicek, also as its mean reversion vanishes', () => {
    const model = vasicekModel(processOf(0.08, fastReversion, 0.08, 0.03));
    expectNineDigits(model.discount(10), 0.452641261);
    expectNineDigits(model.zeroBondOption(callAt(0.7281)), 0.00799312026);
    expectRelative(model.spotRateVolatility(2), (0.03 * (1 - Math.exp(-1.386))) / 1.386, 1e-11);
    expectAbsolute(vasicekModel(processOf(0.05, 1e-8, 0.03, 0.01)).discount(10), 0.61672422, 5e-9);
    expectNineDigits(vasicekModel(processOf(0.03, 0, 0.05, 0.01)).discount(10), 0.753268656);
  });

  test.each([0.04, -0.01])('a Hull-White swaption struck at %f is its payoff integrated over the rate', (strike) => {
    const model = hullWhiteModel(hullWhite);
    const periods = periodsOf(2, 10, 2);
    const deviation = 0.01 * Math.sqrt((1 - Math.exp(-0.4)) / 0.2);
    const swap = (z) =>
      periods.reduce((value, { end, accrual }) => {
        const s = (deviation * (1 - Math.exp(-0.1 * (end - 2)))) / 0.1;
        return value - (strike * accrual + Number(end === 10)) * model.discount(end) * Math.exp(-s * z - (s * s) / 2);
      }, model.discount(2));
    let boundary = 0;
    for (let step = 5; step > 1e-12; step /= 2) boundary -= step * Math.sign(swap(boundary));
    const expected = simpson((z) => swap(z) * normalPdf(z), boundary, 10, 4000);
    expectRelative(swaptionPrice({ side: 'payer', strike, periods, model }), expected, 1e-11);
  });

  test('G2', () => {
    expectNineDigits(g2Model(g2).zeroBondOption(callAt(0.8624)), 0.00830778422);
    // QuantLib 1.29, G2SwaptionEngine.
    expectRelative(swaptionPrice({ ...swaption, model: g2Model({ ...g2, curve: 0.04 }) }), 0.010189512594908, 1e-10);
  });

  test.each([-1, 0.3, 1])('G2 with equal mean reversions and correlation %f is Hull-White', (correlation) => {
    const factors = [0.012, 0.005].map((volatility) => ({ meanReversion: 0.1, volatility }));
    const volatility = Math.sqrt(0.012 ** 2 + 0.005 ** 2 + 2 * correlation * 0.012 * 0.005);
    const [two, one] = [g2Model({ curve, factors, correlation }), hullWhiteModel({ ...hullWhite, volatility })];
    expectRelative(swaptionPrice({ ...swaption, model: two }), swaptionPrice({ ...swaption, model: one }), 1e-12);
  });

  test('a bond that is exercised in both tails of the rate', () => {
    const payments = [
      { time: 3, amount: -2.2 },
      { time: 5, amount: 1.2 },
    ];
    const model = hoLeeModel({ curve: 0, volatility: 0.1 });
    const gain = (z) => 0.98 - 2.2 * Math.exp(-0.2 * z - 0.02) + 1.2 * Math.exp(-0.4 * z - 0.08);
    const expected = simpson((z) => Math.max(gain(z), 0) * normalPdf(z), -10, 10, 100_000);
    expectAbsolute(model.couponBondOption({ option: 'call', strike: -0.98, expiry: 1, payments }), expected, 1e-9);
  });

  test('the general model contains Vasicek, and follows coefficients that vary or jump', () => {
    const general = gaussianModel({ initial: 0.03, g: 0.025, h: -0.5, volatility: 0.02 });
    const vasicek = vasicekModel(processOf(0.03, 0.5, 0.05, 0.02));
    expectRelative(
      swaptionPrice({ ...swaption, model: general }),
      swaptionPrice({ ...swaption, model: vasicek }),
      1e-9,
    );
    const varying = { initial: 0.03, g: (t) => 0.01 + 0.001 * t, h: -0.2, volatility: (t) => 0.01 * (1 + 0.1 * t) };
    expectNineDigits(gaussianModel(varying).discount(8), 0.687162905);
    const stepped = gaussianModel({
      initial: 0.05,
      g: 0,
      h: 0,
      volatility: (t) => (t <= 0.3 ? 0.02 : 0.01),
      breaks: [0.3],
    });
    const terms = { option: 'call', strike: 0.82 * stepped.discount(1), forward: stepped.discount(5) };
    expectRelative(stepped.zeroBondOption(callAt(0.82)), black({ ...terms, totalVariance: 16 * 1.9e-4 }), 1e-12);
  });

  test('three factors have options on zero bonds, but no swaptions', () => {
    const covariance = (t) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 1e-4 * t : 0)));
    const model = gaussianTermStructure({ curve, covariance, loadings: (t, T) => [T - t, 2 * (T - t), 2 * (T - t)] });
    const hoLee = hoLeeModel({ curve, volatility: 0.03 });
    expectRelative(model.zeroBondOption(callAt(0.86)), hoLee.zeroBondOption(callAt(0.86)), 1e-13);
    expect(faultOf(() => swaptionPrice({ ...swaption, model }))).toBe('model');
  });
});

describe('square-root models', () => {
  test.each([
    [processOf(0.08, fastReversion, 0.08, 0.106), 0.452577286, 0.728, 0.00787861467],
    [processOf(0.03, 0.3, 0.04, 0.3), 0.738894102, 0.8836, 0.026978771],
  ])('CIR with %o', (process, bond, strike, option) => {
    expectNineDigits(cirModel(process).discount(10), bond);
    expectNineDigits(cirModel(process).zeroBondOption(callAt(strike)), option);
  });

  test('CIR is smooth as its volatility vanishes', () => {
    const at = (volatility) => cirModel(processOf(0.03, 0.1, 0.05, volatility));
    expectAbsolute(at(1e-10).discount(10), 0.68826875, 5e-9);
    const atTheMoney = callAt(at(0).discount(5) / at(0).discount(1));
    const vega = (volatility) => at(volatility).zeroBondOption(atTheMoney) / volatility;
    for (const volatility of [1e-5, 2e-6, 1e-6, 1e-7, 1e-10]) expectRelative(vega(volatility), vega(3e-6), 1e-4);
    expectAbsolute(at(0).zeroBondOption(atTheMoney), 0, 1e-15);
  });

  test('a shift of CIR scales the bond and the strike of an option', () => {
    const process = processOf(0.03, 0.3, 0.04, 0.3);
    const [plain, fitted] = [cirModel(process), cirModel({ ...process, curve })];
    const ratio = (time) => fitted.discount(time) / plain.discount(time);
    expectNineDigits(fitted.discount(10), 0.65704682);
    const expected = ratio(5) * plain.zeroBondOption(callAt((0.86 * ratio(1)) / ratio(5)));
    expectRelative(fitted.zeroBondOption(callAt(0.86)), expected, 1e-12);
  });

  test("a CIR coupon-bond option is the sum of Jamshidian's zero-bond options", () => {
    const [model, critical] = [0.03, 0.045].map((initial) => cirModel(processOf(initial, 0.3, 0.04, 0.2)));
    const payments = [2, 3, 4].map((time) => ({ time, amount: time === 4 ? 1.05 : 0.05 }));
    const total = (value) =>
      payments.reduce((sum, { time, amount }) => sum + amount * value(time, critical.discount(time - 1)), 0);
    expectRelative(
      model.couponBondOption({ option: 'put', strike: total((_, strike) => strike), expiry: 1, payments }),
      total((maturity, strike) => model.zeroBondOption({ option: 'put', strike, expiry: 1, maturity })),
      1e-12,
    );
  });

  test('Longstaff-Schwartz', () => {
    const model = longstaffSchwartzModel(twoFactors);
    expectNineDigits(model.discount(10), 0.536948944);
    expectNineDigits(model.zeroBondOption(callAt(0.7766)), 0.00798092438);
    expectRelative(model.spotRateVolatility(0), Math.sqrt(0.0012), 1e-11);
  });

  test.each([
    [0, 0],
    [0.05, 0.1],
    [2, 0.2],
    [40, 60],
  ])('Longstaff-Schwartz with like factors, of drifts %f and %f, is CIR', (gamma, eta) => {
    const alike = { initial: 0.06, initialVariance: 0.06 * 0.01 * (1 + 5e-11), alpha: 0.01, beta: 0.01 * (1 + 1e-10) };
    const model = longstaffSchwartzModel({ ...alike, gamma, eta, delta: 2, theta: 2 });
    const cir = cirModel(processOf(0.06, 2, (0.01 * (gamma + eta)) / 2, 0.1));
    const terms = callAt(cir.discount(5) / cir.discount(1));
    expectRelative(model.zeroBondOption(terms), cir.zeroBondOption(terms), 1e-7);
  });
});

test.each([
  ['Hull-White', hullWhiteModel(hullWhite), 0.044],
  ['G2', g2Model(g2), 0.044],
  ['CIR', cirModel(processOf(0.03, 0.3, 0.04, 0.3)), 0.03],
  ['Longstaff-Schwartz', longstaffSchwartzModel(twoFactors), 0.06],
])('under %s a cap less a floor, and a payer less a receiver, is the swap', (_, model, shortRate) => {
  const swap = ({ strike, periods }) =>
    periods.reduce(
      (sum, { start, end, accrual }) => sum + model.discount(start) - (1 + strike * accrual) * model.discount(end),
      0,
    );
  expectRelative(model.zeroYield(0), shortRate, 1e-10);
  expectAbsolute(
    capPrice({ ...cap, model }).price - capPrice({ ...cap, model, type: 'floor' }).price,
    swap(cap),
    1e-13,
  );
  if (!model.couponBondOption) return;
  const early = { ...swaption, model, expiry: 1.5 };
  expectAbsolute(swaptionPrice(early) - swaptionPrice({ ...early, side: 'receiver' }), swap(swaption), 1e-13);
});

test('bad input names its field', () => {
  const model = hullWhiteModel(hullWhite);
  expect(faultOf(() => hoLeeModel({ volatility: 0.01 }))).toBe('curve');
  expect(faultOf(() => g2Model({ ...g2, factors: [g2.factors[0], {}] }))).toBe('factors.1.meanReversion');
  expect(
    faultOf(() => gaussianModel({ initial: 0, g: (t) => Math.sqrt(1 - t), h: 0, volatility: 0 }).discount(2)),
  ).toBe('g');
  expect(faultOf(() => cirModel(processOf(0.03, 0.1, -0.05, 0.1)))).toBe('longRunMean');
  expect(faultOf(() => longstaffSchwartzModel({ ...twoFactors, initialVariance: 0.01 }))).toBe('initialVariance');
  expect(faultOf(() => model.zeroBondOption({ ...callAt(1), maturity: 0.5 }))).toBe('maturity');
  expect(faultOf(() => capPrice({ ...cap, model, periods: [{ start: 1, end: 1, accrual: 1 }] }))).toBe('periods.0.end');
  expect(faultOf(() => swaptionPrice({ ...swaption, model, expiry: 3 }))).toBe('expiry');
  expect(faultOf(() => capPrice({ ...cap, model: hullWhiteModel({ ...hullWhite, meanReversion: -500 }) }))).toBe(
    'meanReversion',
  );
});
