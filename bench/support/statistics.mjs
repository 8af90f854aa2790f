export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function estimateFromSums(sum, squares, count) {
  const price = sum / count;
  return { price, standardError: Math.sqrt((squares / count - price ** 2) / (count - 1)) };
}

/** The mean of independent estimates. */
export function pool(estimates) {
  const variance = mean(estimates.map(({ standardError }) => standardError ** 2)) / estimates.length;
  return { price: mean(estimates.map(({ price }) => price)), standardError: Math.sqrt(variance) };
}

/** Round by round, so that a drift in the machine's speed cancels. */
export const ratios = (above, below) => above.map((value, round) => value / below[round]);
