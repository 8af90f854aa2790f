import { invalid } from '../job/errors.js';
import { quoted } from '../job/wording.js';

export type OptionKind = 'call' | 'put';

/** A mean-reverting process, with the keys it has in a job. */
export interface ProcessParameters {
  initial: number;
  meanReversion: number;
  longRunMean: number;
  volatility: number;
}

/** Throws for the first value that fails, naming its key after `prefix`. */
type Check = (values: Record<string, unknown>, prefix?: string) => void;

/** Far beyond any real input, and small enough that the formulas' powers of it stay finite. */
const LARGEST = 1e40;

export function reject(path: string, expected: string, value: unknown): never {
  throw invalid(path, value === undefined ? `is required: ${expected}` : `must be ${expected}, not ${quoted(value)}`);
}

function check(values: Record<string, unknown>, prefix: string, expected: string, low: number, high: number): void {
  for (const key in values) {
    const value = values[key];
    if (!(typeof value === 'number' && value >= low && value <= high)) reject(prefix + key, expected, value);
    if (high < Infinity && Math.abs(value) > LARGEST) reject(prefix + key, `at most ${LARGEST} in size`, value);
  }
}

export const requireFinite: Check = (values, prefix = '') =>
  check(values, prefix, 'a finite number', -Number.MAX_VALUE, Number.MAX_VALUE);

export const requirePositive: Check = (values, prefix = '') =>
  check(values, prefix, 'a number above 0', Number.MIN_VALUE, Number.MAX_VALUE);

export const requireNonNegative: Check = (values, prefix = '') =>
  check(values, prefix, 'a number of at least 0', 0, Number.MAX_VALUE);

export const requireCorrelation: Check = (values, prefix = '') => check(values, prefix, 'a number from -1 to 1', -1, 1);

export const requireProbability: Check = (values, prefix = '') => check(values, prefix, 'a number from 0 to 1', 0, 1);

/** Infinite values pass: distribution functions have limits there. */
export const requireNumber: Check = (values, prefix = '') => check(values, prefix, 'a number', -Infinity, Infinity);

export function requireChoice(path: string, value: unknown, choices: readonly string[]): void {
  if (!choices.includes(value as string)) reject(path, choices.map(quoted).join(' or '), value);
}

export function requireList(path: string, value: unknown, shortest = 1): void {
  if (!Array.isArray(value)) reject(path, 'a list', value);
  if (value.length < shortest) throw invalid(path, 'must not be empty');
}

export function requireSquareRootProcess(process: ProcessParameters, prefix: string): void {
  const { initial, meanReversion, longRunMean, volatility } = process ?? {};
  requireNonNegative({ initial, meanReversion, longRunMean, volatility }, prefix);
}

export function requireGaussianProcess(process: ProcessParameters, prefix: string): void {
  const { initial, meanReversion, longRunMean, volatility } = process ?? {};
  requireFinite({ initial, meanReversion, longRunMean }, prefix);
  requireNonNegative({ volatility }, prefix);
}

/** +1 for a call and −1 for a put, so that either pays max(sign · (underlying − strike), 0). */
export function optionSign(option: OptionKind): number {
  if (option === 'call') return 1;
  return option === 'put' ? -1 : reject('option', '"call" or "put"', option);
}

export function requireStrike(strike: number | 'floating'): void {
  if (strike !== 'floating' && !Number.isFinite(strike)) reject('strike', 'a finite number or "floating"', strike);
}

/** The value, unless a process that flees its mean has left the range of doubles. */
export function unlessExploded(value: number): number {
  if (Number.isFinite(value)) return value;
  throw invalid('meanReversion', 'is so low, for this volatility and horizon, that the result overflows');
}
