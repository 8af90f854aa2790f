import { Matrix, solve } from 'ml-matrix';

export interface Solution {
  parameters: number[];
  errors: number[];
  sumOfSquares: number;
}

const BUMP = 1e-7;
const MOST_ROUNDS = 40;

/**
 * Gauss-Newton for nearly linear problems, halving any step that does not help. It is undamped, so that where the
 * errors can vanish they do so to the last digits.
 */
export function leastSquares(errorsAt: (parameters: number[]) => number[], start: number[]): Solution {
  const attempt = (parameters: number[]): Solution => {
    const errors = errorsAt(parameters);
    const sum = errors.reduce((total, error) => total + error * error, 0);
    return { parameters, errors, sumOfSquares: Number.isNaN(sum) ? Infinity : sum };
  };
  let best = attempt(start);
  for (let round = 0; round < MOST_ROUNDS && best.sumOfSquares > 1e-30; round++) {
    const { parameters, errors, sumOfSquares } = best;
    const slopes = parameters.map((value, j) =>
      errorsAt(parameters.with(j, value + BUMP)).map((error, i) => (error - errors[i]) / BUMP),
    );
    if (!slopes.flat().every(Number.isFinite)) break;
    const step = solve(new Matrix(slopes).transpose(), Matrix.columnVector(errors), true).to1DArray();
    for (let share = 1; share > 0.01 && best.parameters === parameters; share /= 2) {
      const next = attempt(parameters.map((value, j) => value - share * step[j]));
      if (next.sumOfSquares <= sumOfSquares) best = next;
    }
    if (best.sumOfSquares >= sumOfSquares * (1 - 1e-6)) break;
  }
  return best;
}
