/** Four running sums, which a processor can work on side by side. */
export function dot(a: Float64Array, b: Float64Array, length = a.length): number {
  let w = 0;
  let x = 0;
  let y = 0;
  let z = 0;
  let i = 0;
  for (; i + 3 < length; i += 4) {
    w += a[i] * b[i];
    x += a[i + 1] * b[i + 1];
    y += a[i + 2] * b[i + 2];
    z += a[i + 3] * b[i + 3];
  }
  for (; i < length; i++) w += a[i] * b[i];
  return w + x + y + z;
}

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
