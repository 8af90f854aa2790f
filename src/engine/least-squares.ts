/**
 * Solves the normal equations `gram` · β = `moments` by sweeping out one regressor at a time, in the order given.
 * A regressor of which the earlier ones leave less than `collinear` of its sum of squares gets a coefficient of 0.
 */
export function leastSquares(
  gram: readonly ArrayLike<number>[],
  moments: ArrayLike<number>,
  collinear: number,
): number[] {
  const size = gram.length;
  const rows = gram.map((row, i) =>
    Float64Array.from({ length: size + 1 }, (_, j) => (j < size ? row[j] : moments[i])),
  );
  const isUsed = rows.map((pivot, k) => {
    if (!(pivot[k] > collinear * gram[k][k])) return false;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k] / pivot[k];
      for (let j = 0; j <= size; j++) row[j] -= factor * pivot[j];
    }
    return true;
  });
  return rows.map((row, k) => (isUsed[k] ? row[size] / row[k] : 0));
}
