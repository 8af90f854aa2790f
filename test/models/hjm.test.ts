import { createCurve, discountFactor } from 'montegpu';
import { expect, test } from 'vitest';
import { Draws } from '../../cpu-reference/draws.js';
import { cpu, gapOf, gpu, plain } from '../support/engines.js';
import { cap, curve, hullWhite, humped, process } from '../support/jobs.js';

const products = [cap, { type: 'swaption', side: 'receiver', strike: 0.04, expiry: 2, end: 7 }];
const priced = (model, seed = 1) => gpu.price({ curve, model, products, simulation: { paths: 2 ** 16, seed } });

test.each([
  [0.01, { type: 'hoLee', volatility: 0.01 }],
  ['0.01 * exp(-0.1 * tau)', hullWhite],
  [
    't < 1.3 ? 0.005 : 0.02',
    {
      type: 'hoLee',
      volatility: [
        [1.3, 0.005],
        [2, 0.02],
      ],
    },
  ],
])('hjm with volatility %s is its short-rate model', async (volatility, model) => {
  const [grid, exact] = [await priced({ type: 'hjm', factors: [{ volatility }] }), await priced(model)];
  for (const i of [0, 1]) expect(grid.products[i]).toBeWithinStandardErrors(4, exact.products[i].analytic);
});

test('svHjm with constant variance is hjm', async () => {
  const correlation = [
    [1, -0.5],
    [-0.5, 1],
  ];
  const markov = {
    type: 'svHjm',
    correlation,
    factors: humped.map((factor) => ({ ...factor, variance: process(4, 1, 4, 0) })),
  };
  const grid = {
    type: 'hjm',
    correlation,
    factors: [{ volatility: '2 * (0.004 + 0.008 * tau) * exp(-0.45 * tau)' }, { volatility: 0.018 }],
  };
  const [a, b] = [await priced(markov, 1), await priced(grid, 2)];
  for (const i of [0, 1]) expect(gapOf(a.products[i], b.products[i])).toBeWithinStandardErrors(4, 0);
});

test('discounted bonds are martingales on a coarse, uneven grid with eight wild factors', async () => {
  const factors = Array.from({ length: 8 }, (_, i) => ({
    volatility: `0.2 * min(abs(f), 0.1) * exp(-${i / 20} * tau)`,
  }));
  const correlation = factors.map((_, i) => factors.map((_, j) => (i === j ? 1 : 0.3)));
  const model = { type: 'hjm', factors, correlation, maturities: [0.7, 3, 3.1, 9, 20] };
  const product = { type: 'forward', strike: 0, expiry: 9, underlying: 'bond(20)' };
  const result = await gpu.price(plain({ curve, model, product }, 2 ** 20, { stepsPerYear: 0.01 }));
  expect(result.steps).toBe(4);
  expect(result).toBeWithinStandardErrors(4, discountFactor(createCurve(curve), 20));
});

test('a daily Asian on a three-month rate needs only a monthly grid', async () => {
  const product = { type: 'asian', option: 'call', strike: 0.04, expiry: 1, fixings: 252, underlying: 'rate(0.25)' };
  const grid = await gpu.price(
    plain({ curve, model: { type: 'hjm', factors: [{ volatility: '0.01 * exp(-0.1 * tau)' }] }, product }, 2 ** 15),
  );
  expect(grid.steps).toBe(252);
  expect(
    gapOf(grid, await gpu.price(plain({ curve, model: hullWhite, product }, 2 ** 16, { seed: 2 }))),
  ).toBeWithinStandardErrors(4, 0);
});

// The curve after eight steps of one path, rebuilt from the same shocks in two other ways.
const factors = [humped[0], { ...humped[1], alpha1: 0.002, gamma: 0.2 }];
const [STEPS, DT, RHO, TENOR] = [8, 0.25, -0.4, 3];
const shape = ({ alpha0, alpha1, gamma }, tau) => (alpha0 + alpha1 * tau) * Math.exp(-gamma * tau);

function simpson(f, from, to, count = 200) {
  const h = (to - from) / count;
  return (
    (h / 3) *
    Array.from({ length: count + 1 }, (_, i) => (i % count === 0 ? 1 : 2 + 2 * (i % 2)) * f(from + i * h)).reduce(
      (a, b) => a + b,
    )
  );
}

/** Each step's √v ΔW and cᵢⱼΔ, which arrive at its middle. */
function shocksOfPath() {
  const draws = new Draws({ key: [1, 0] }, 4, 1);
  draws.startPath(0);
  const v = factors.map(({ variance }) => variance.initial);
  return Array.from({ length: STEPS }, (_, step) => {
    draws.startStep(step);
    const w = [draws.z[0], RHO * draws.z[0] + Math.sqrt(1 - RHO ** 2) * draws.z[1]];
    const deviations = factors.map(({ variance, correlation }, i) => {
      const [level, before] = [Math.max(v[i], 0), v[i]];
      const mean = before + variance.meanReversion * (variance.longRunMean - level) * DT;
      v[i] =
        mean +
        variance.volatility *
          Math.sqrt(level * DT) *
          (correlation * w[i] + Math.sqrt(1 - correlation ** 2) * draws.z[2 + i]);
      return Math.sqrt(Math.max((before + mean) / 2, 0) * DT);
    });
    return {
      age: (STEPS - step - 0.5) * DT,
      noise: w.map((x, i) => deviations[i] * x),
      c: (i, j) => deviations[i] * deviations[j] * (i === j ? 1 : RHO),
    };
  });
}

const PAIRS = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
];
const sum = (values) => values.reduce((a, b) => a + b);

const byIntegration = (shocks, tau) =>
  sum(
    shocks.flatMap(({ age, noise, c }) => [
      ...factors.map((factor, i) => shape(factor, tau + age) * noise[i]),
      ...PAIRS.map(
        ([i, j]) => c(i, j) * shape(factors[i], tau + age) * simpson((u) => shape(factors[j], u), 0, tau + age),
      ),
    ]),
  );

/** Yang and Su's states, each a sum of impulses that have decayed for their age. */
function byFivePhis(shocks, tau) {
  const state = (impulse, rate, power) =>
    sum(shocks.map((shock) => impulse(shock) * shock.age ** power * Math.exp(-rate * shock.age)));
  const diffusive = factors.map((factor, i) => {
    const [x, phi] = [0, 1].map((power) => state(({ noise }) => noise[i], factor.gamma, power));
    return shape(factor, tau) * x + factor.alpha1 * Math.exp(-factor.gamma * tau) * phi;
  });
  const drifts = PAIRS.map(([i, j]) => {
    const [a, b] = [factors[i], factors[j]];
    const both = a.gamma + b.gamma;
    const phis = [
      [a.gamma, 0],
      [both, 0],
      [a.gamma, 1],
      [both, 1],
      [both, 2],
    ].map(([rate, power]) => state(({ c }) => c(i, j), rate, power));
    const [p, n] = [b.alpha0 + b.alpha1 / b.gamma, a.alpha1 * b.alpha1];
    const [m, decay] = [a.alpha0 * b.alpha1 + a.alpha1 * b.alpha0 + n / b.gamma, Math.exp(-both * tau)];
    const loadings = [
      p * shape(a, tau),
      -(a.alpha0 * p + m * tau + n * tau ** 2) * decay,
      p * a.alpha1 * Math.exp(-a.gamma * tau),
      -(m + 2 * n * tau) * decay,
      -n * decay,
    ];
    return sum(loadings.map((loading, k) => loading * phis[k])) / b.gamma;
  });
  return sum([...diffusive, ...drifts]);
}

test.each([
  ['direct integration of df', byIntegration],
  ["the paper's five-φ form", byFivePhis],
])('the Markov state rebuilds the curve of %s', async (_, deviation) => {
  const shocks = shocksOfPath();
  const job = {
    curve: 0.03,
    model: {
      type: 'svHjm',
      factors,
      correlation: [
        [1, RHO],
        [RHO, 1],
      ],
    },
    simulation: { paths: 1, stepsPerYear: 1 / DT },
    scenarios: { times: [STEPS * DT], observe: ['shortRate', `-log(bond(t + ${TENOR}))`] },
  };
  const expected = [
    0.03 + deviation(shocks, 0),
    0.03 * TENOR + simpson((tau) => deviation(shocks, tau), 0, TENOR, 100),
  ];
  for (const [engine, digits] of [
    [cpu, 9],
    [gpu, 7],
  ]) {
    const { observables } = await engine.simulate(job);
    for (const i of [0, 1]) expect(observables[i].mean[0]).toBeCloseTo(expected[i], digits);
  }
});

test('real-world means match their formulas', async () => {
  const [alpha0, gamma, w0, wx, wv, z0, zv, T] = [0.01, 0.3, -0.3, -0.2, 0.1, 0.4, -0.5, 2];
  const [kappa, drive] = [1 - 0.8 * zv, 1 + 0.8 * z0];
  const variance = (t) => drive / kappa + (2 - drive / kappa) * Math.exp(-kappa * t);
  const x = simpson((t) => Math.exp((wx - gamma) * (T - t)) * (w0 + wv * variance(t)), 0, T);
  const drift = simpson(
    (t) => (alpha0 ** 2 * variance(t) * Math.exp(-gamma * (T - t)) * -Math.expm1(-gamma * (T - t))) / gamma,
    0,
    T,
  );
  const { observables, paths } = await gpu.simulate({
    curve: 0.03,
    model: {
      type: 'svHjm',
      factors: [
        { alpha0, gamma, variance: process(2, 1, 1, 0.8), correlation: 0.3, riskPremium: { w0, wx, wv, z0, zv } },
      ],
    },
    simulation: { paths: 2 ** 16, measure: 'realWorld' },
    scenarios: { times: [T], observe: ['shortRate', 'variance'] },
  });
  for (const [i, expected] of [0.03 + alpha0 * x + drift, variance(T)].entries()) {
    expect({
      value: observables[i].mean[0],
      standardError: observables[i].deviation[0] / Math.sqrt(paths),
    }).toBeWithinStandardErrors(4, expected);
  }
});

test.each([
  { type: 'hjm', factors: [{ volatility: '0.01 * exp(-0.1 * tau)' }] },
  { type: 'svHjm', factors: [{ alpha0: 0.01, gamma: 0.1, variance: process(1, 1, 1, 0) }] },
])("whole curves under $type have Hull-White's mean and spread", async (model) => {
  const [tenors, paths, B] = [[0, 1, 10], 2 ** 14, (a, tau) => -Math.expm1(-a * tau) / a];
  const { curves } = await gpu.simulate({
    curve: 0.03,
    model,
    simulation: { paths },
    scenarios: { times: [2], curves: { tenors } },
  });
  const [{ zero, forward }] = curves;
  const spread = 0.01 * Math.sqrt(B(0.2, 2));
  const deviation = (value) => ({ value, standardError: value / Math.sqrt(2 * paths) });
  for (const [i, tau] of tenors.entries()) {
    const mean = 0.03 + (0.01 ** 2 / 2) * (B(0.1, 2 + tau) ** 2 - B(0.1, tau) ** 2);
    expect({ value: forward.mean[i], standardError: forward.deviation[i] / Math.sqrt(paths) }).toBeWithinStandardErrors(
      4,
      mean,
    );
    expect(deviation(forward.deviation[i])).toBeWithinStandardErrors(4, spread * Math.exp(-0.1 * tau));
    expect(deviation(zero.deviation[i])).toBeWithinStandardErrors(4, tau ? (spread * B(0.1, tau)) / tau : spread);
  }
  expect(zero.samples[3]).toHaveLength(3);
});
