/** A figure that the host knows: one number, or one for each time that its routine runs. */
export type Numbers = number | Float64Array;

export function entry(numbers: Numbers, index: number): number {
  return typeof numbers === 'number' ? numbers : numbers[index];
}

export function tabulate(length: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}

export function mapNumbers(numbers: Numbers, transform: (value: number, index: number) => number): Numbers {
  return typeof numbers === 'number' ? transform(numbers, 0) : numbers.map(transform);
}

/** Applies a function of up to three numbers entry by entry. */
export function combine(apply: (a: number, b: number, c: number) => number, operands: readonly Numbers[]): Numbers {
  const [a, b = 0, c = 0] = operands;
  const series = operands.find((operand) => typeof operand !== 'number');
  const valueAt = (i: number): number => apply(entry(a, i), entry(b, i), entry(c, i));
  return series ? tabulate(series.length, valueAt) : valueAt(0);
}

export function listOf(numbers: Numbers): number[] {
  return typeof numbers === 'number' ? [numbers] : Array.from(numbers);
}

export function everyEntry(numbers: Numbers, holds: (value: number) => boolean): boolean {
  return typeof numbers === 'number' ? holds(numbers) : numbers.every(holds);
}

/** One number in place of a series whose entries differ by rounding alone, which saves the kernel a load a step. */
export function steady(series: Float64Array): Numbers {
  const first = series[0] ?? 0;
  return series.every((value) => Math.abs(value - first) <= 1e-9 * Math.abs(first)) ? first : series;
}

export function total(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

export const dot = (a: readonly number[], b: readonly number[]): number => total(a.map((x, i) => x * b[i]));

/** How many entries of an ascending list are at most `value`. */
export function countUpTo(ascending: ArrayLike<number>, value: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
