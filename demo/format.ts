import type { AdapterInfo } from 'montegpu';

export const grouped = (count: number): string => Math.round(count).toLocaleString('en-US');

const compactFormat = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
export const compact = (count: number): string => compactFormat.format(count);

export const significant = (value: number, digits = 4): string =>
  value.toLocaleString('en-US', { maximumSignificantDigits: digits });

export const percent = (value: number, digits = 4): string => `${significant(100 * value, digits)}%`;

export const duration = (ms: number): string =>
  ms < 1000 ? `${significant(ms, ms < 10 ? 2 : 3)} ms` : `${significant(ms / 1000, 3)} s`;

/** Writes figures to the second digit of this estimate's error, or of f32's rounding if that is larger. */
export function digitsOf(estimate: number, standardError: number): (value: number) => string {
  const error = Math.max(standardError, 1e-7 * Math.abs(estimate));
  const decimals = error > 0 ? Math.min(Math.max(1 - Math.floor(Math.log10(error)), 0), 14) : 0;
  return (value) => value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export function withError(value: number, standardError: number): string {
  const write = digitsOf(value, standardError);
  return `${write(value)} ± ${write(standardError)}`;
}

/** "meanReversion" as "Mean reversion". */
export function inWords(key: string): string {
  const words = key.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function describeAdapter(adapter: AdapterInfo | null): string {
  if (!adapter) return 'CPU reference (f64)';
  return `${adapter.name} (${adapter.software ? 'software, not a GPU' : 'GPU'})`;
}
