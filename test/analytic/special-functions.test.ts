import { describe, expect, test } from 'vitest';
import { noncentralChiSquareCdf, noncentralChiSquarePdf } from '../../src/analytic/chi-square.js';
import { decayIntegral, humpIntegral, squaredDecayIntegral } from '../../src/analytic/decay.js';
import { normalCdf, normalPdf, normalQuantile } from '../../src/analytic/normal.js';
import { gaussHermite, gaussLegendre } from '../../src/analytic/quadrature.js';
import { squareRootLoading, squareRootLoadingIntegral } from '../../src/analytic/square-root-bond.js';
import { studentQuantile } from '../../src/analytic/student.js';
import { expectAbsolute, expectRelative, faultOf, simpson } from './support.js';

describe('against SciPy 1.10', () => {
  test.each([
    [-37.5, 4.605353009581954e-308],
    [-20, 2.7536241186061556e-89],
    [-9.25, 1.1224633591327901e-20],
    [-5, 2.866515718791933e-7],
    [-1.5, 0.06680720126885807],
    [-0.125, 0.4502617751698871],
    [0.5, 0.6914624612740131],
    [3, 0.9986501019683699],
  ])('the normal law at %f', (x, probability) => {
    // SciPy rounds x/√2 first, which costs it x² units in the last place.
    expectRelative(normalCdf(x), probability, 5e-16 * (1 + x * x));
    expectRelative(normalQuantile(probability), x, 1e-14);
  });

  test.each([
    [-30, 0.5, 0.05854684149005346],
    [-6, 1, 0.052568456711253424],
    [2, 3.5, 0.9369307387120432],
    [-0.3, 7, 0.38644502520106716],
    [2.04, 31, 0.9750256699004176],
    [-6, 500, 1.8952211692396465e-9],
    [1.96, 6000, 0.9749789959820434],
    [-2, 1000000000.0, 0.022750132083156665],
  ])('the Student quantile %f with %f degrees', (t, degrees, probability) => {
    expectRelative(studentQuantile(probability, degrees), t, 1e-13);
  });

  test.each([
    [0.01, 0.05, 1, 0.5399787286719787, 1.474289809080368],
    [3, 2, 1, 0.6206436532195437, 0.12876542477554595],
    [5, 7, 30, 2.1811474674160036e-5, 2.462319748655823e-5],
    [400, 0.5, 900, 8.440945818089602e-24, 2.128313511671827e-24],
    [1990, 2, 1990, 0.49552821599074437, 0.004471784009255166],
    [2100, 2, 2100, 0.49564692369654956, 0.004353076303450242],
    [1500, 300, 2100, 9.523596760862748e-27, 1.3789093730660639e-27],
    [101000, 100000.0, 30, 0.9847238553901291, 8.544151531400025e-5],
    [1000000.0, 7, 1000000.0, 0.49880317475456243, 0.00019947054178789025],
  ])('the noncentral χ² at %f with %f degrees and noncentrality %f', (x, degrees, noncentrality, cdf, pdf) => {
    expectRelative(noncentralChiSquareCdf({ x, degrees, noncentrality }), cdf, 1e-11);
    expectRelative(noncentralChiSquarePdf({ x, degrees, noncentrality }), pdf, 1e-11);
  });
});

test.each([0, 3, 40, 2 ** 10, 2 ** 20, 2 ** 25])('a χ² of one degree is a squared normal of mean %f', (mean) => {
  for (const root of [mean + 0.5, mean + 4, Math.abs(mean - 2), Math.abs(mean - 20)]) {
    const law = { x: root * root, degrees: 1, noncentrality: mean * mean };
    expectRelative(noncentralChiSquareCdf(law), normalCdf(root - mean) - normalCdf(-root - mean), 1e-12);
    expectRelative(noncentralChiSquarePdf(law), (normalPdf(root - mean) + normalPdf(root + mean)) / (2 * root), 1e-12);
  }
});

test('a χ² of no degrees has an atom at zero, and its density holds the rest', () => {
  const law = { degrees: 0, noncentrality: 3 };
  const mass = simpson((x) => noncentralChiSquarePdf({ ...law, x }), 0, 4);
  expect(noncentralChiSquareCdf({ ...law, x: 0 })).toBe(Math.exp(-1.5));
  expectRelative(noncentralChiSquareCdf({ ...law, x: 4 }), Math.exp(-1.5) + mass, 1e-12);
});

test('distributions have their limits, and name bad input', () => {
  expect([-Infinity, 0, Infinity].map(normalCdf)).toEqual([0, 0.5, 1]);
  expect([0, 0.5, 1].map(normalQuantile)).toEqual([-Infinity, 0, Infinity]);
  expect(faultOf(() => normalCdf(Number.NaN))).toBe('x');
  expect(faultOf(() => normalQuantile(1.5))).toBe('probability');
  expect(faultOf(() => studentQuantile(0.9, 0))).toBe('degrees');
  expect(faultOf(() => gaussHermite(2.5))).toBe('n');
});

test.each([1, 2, 5, 16, 64])('%i Gauss nodes integrate polynomials below twice that degree', (n) => {
  const moment = ({ nodes, weights }, power) => nodes.reduce((sum, x, i) => sum + weights[i] * x ** power, 0);
  for (let power = 0, normalMoment = 1; power < 2 * n; normalMoment *= power + 1, power += 2) {
    expectRelative(moment(gaussLegendre(n), power + 1), 1 / (power + 2), 1e-13);
    expectRelative(moment(gaussHermite(n), power), normalMoment, 1e-13);
  }
});

describe.each([-0.3, -1e-9, 0, 1e-9, 0.015, 0.19, 2])('with a mean reversion of %f', (a) => {
  test('the decay integrals are the integrals they name', () => {
    expectRelative(
      decayIntegral(a, 5),
      simpson((s) => Math.exp(-a * s), 0, 5),
      1e-11,
    );
    expectRelative(
      humpIntegral(a, 5),
      simpson((s) => s * Math.exp(-a * s), 0, 5),
      1e-10,
    );
    expectRelative(
      squaredDecayIntegral(a, 5),
      simpson((s) => decayIntegral(a, s) ** 2, 0, 5),
      1e-11,
    );
  });

  test.each([0, 1e-10, 0.05, 0.8])('the square-root loading solves its Riccati equation at volatility %f', (sigma) => {
    const b = (tau) => squareRootLoading(a, sigma, tau);
    expectAbsolute(
      b(5),
      simpson((s) => 1 - a * b(s) - 0.5 * (sigma * b(s)) ** 2, 0, 5),
      1e-10,
    );
    expectRelative(squareRootLoadingIntegral(a, sigma, 5), simpson(b, 0, 5), 1e-11);
  });
});
