// How well the quotes pin each parameter down, from the singular values of the errors' slopes at the optimum.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { total } from '../formula/numbers.js';
import { type Point, type Problem, scaleOf, slopesAt } from './optimiser.js';
import type { FittedParameter } from './result.js';

/** A parameter with more than this share in a direction that moves no quote is not determined. */
const SHARE_IN_FLAT_DIRECTION = 1e-3;

/** `resolution` is the least singular value that differs from zero, as a share of the greatest. */
export async function diagnose(
  problem: Problem,
  point: Point,
  observations: number,
  resolution: number,
): Promise<Pick<FittedParameter, 'standardError' | 'bound' | 'determined'>[]> {
  const { variables } = problem;
  const bounds = variables.map(({ lower, upper }, j) =>
    point.values[j] <= lower ? 'lower' : point.values[j] >= upper ? 'upper' : null,
  );
  const slopes = await slopesAt(problem, point, true);
  const free = slopes.filter((_, j) => !bounds[j]);
  const decomposition = free.length > 0 ? new SingularValueDecomposition(new Matrix(free).transpose()) : undefined;
  const sizes = decomposition?.diagonal ?? [];
  const isFlat = sizes.map((size) => size <= resolution * sizes[0]);
  const spare = observations - isFlat.filter((flat) => !flat).length;
  return bounds.map((bound, j) => {
    if (bound || !decomposition) return { standardError: null, bound, determined: true };
    const shares = decomposition.rightSingularVectors.getRow(free.indexOf(slopes[j])).map((entry) => entry ** 2);
    if (total(shares.filter((_, k) => isFlat[k])) > SHARE_IN_FLAT_DIRECTION)
      return { standardError: null, bound, determined: false };
    if (spare <= 0) return { standardError: null, bound, determined: true };
    // The diagonal of s² (JᵀJ)⁻¹.
    const inverse = total(shares.map((share, k) => (isFlat[k] ? 0 : share / sizes[k] ** 2)));
    const relative = Math.sqrt((inverse * point.sumOfSquares) / spare);
    return { standardError: relative * scaleOf(variables[j], point.values[j]), bound, determined: relative < 1 };
  });
}
