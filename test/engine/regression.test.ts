// The two fast regressions against their definition.
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { anyBasis } from '../../src/engine/regression/any-basis.js';
import { oneRegressor } from '../../src/engine/regression/one-regressor.js';
import { basis } from '../../src/products/exercise-rule.js';

const PATHS = 1000;

function problemOf(regressors) {
  const random = seedrandom('regression');
  const draws = (List, length, least) => List.from({ length }, () => least + 2 * random());
  const [value, paidSoFar, hedge, hedges] = [-0.5, 0, -1, -1].map((least) => draws(Float32Array, PATHS, least));
  const paths = Int32Array.from(value.keys()).filter((path) => value[path] > 0);
  const squashed = Array.from({ length: regressors }, () => draws(Float64Array, paths.length, -1));
  const [deflator, totals] = [draws(Float32Array, PATHS, 0.5), draws(Float64Array, PATHS, 0)];
  return { value, paidSoFar, hedge, hedges, deflator, totals, paths, squashed, typical: 1.5 };
}

function basisAt({ squashed }, k) {
  const values = [1];
  for (const { parent, regressor } of basis(squashed.length).slice(1))
    values.push(values[parent] * squashed[regressor][k]);
  return values;
}

function figuresAt(problem, k) {
  const { value, paidSoFar, hedge, hedges, deflator, totals, paths, squashed, typical } = problem;
  const path = paths[k];
  const [goingOn, gain] = [totals[path] - paidSoFar[path], hedges[path] - hedge[path]].map((x) => x / deflator[path]);
  const figures = [...basisAt(problem, k), value[path], goingOn, gain, gain * squashed[0][k]];
  return figures.map((figure) => (figure * typical) / (typical + Math.abs(value[path])));
}

const CASES = [
  ['oneRegressor', 1, oneRegressor],
  ...[1, 2, 3, 5].map((regressors) => ['anyBasis', regressors, anyBasis]),
];

test.each(CASES)('%s sums every product of figures, for %i regressors', (_, regressors, regression) => {
  const problem = problemOf(regressors);
  const rows = Array.from(problem.paths, (_, k) => figuresAt(problem, k));
  const goingOn = basis(regressors).length + 1;
  for (const count of [goingOn + 1, goingOn + 3]) {
    const product = regression.products(problem, count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= (i === goingOn ? i - 1 : i); j++) {
        const exact = rows.reduce((sum, row) => sum + row[i] * row[j], 0);
        expect(product(i, j), `${i} by ${j}`).toBeCloseTo(exact, 9);
      }
    }
  }
});

test.each(CASES)('%s evaluates the fit on every path, for %i regressors', (_, regressors, regression) => {
  const problem = problemOf(regressors);
  const coefficients = basis(regressors).map((_, i) => Math.sin(i + 1));
  const fitted = new Float64Array(PATHS).fill(Number.NaN);
  regression.evaluate(problem, coefficients, fitted);
  for (const k of problem.paths.keys()) {
    const exact = basisAt(problem, k).reduce((sum, term, i) => sum + coefficients[i] * term, 0);
    expect(fitted[k]).toBeCloseTo(exact, 12);
  }
});
