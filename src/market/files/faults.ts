import type { CurveObject } from '../../job/curve-schema.js';
import { MontegpuError } from '../../job/errors.js';
import { enforceLimit } from '../../job/limits.js';

/** Sizes past which a file is refused before it is parsed. A workbook's bytes count unpacked. */
export const FILE_LIMITS = { bytes: 128 * 2 ** 20, rows: 4_000_000, columns: 16_384, cells: 32_000_000 } as const;

export function enforceFileLimit(amount: number, what: keyof typeof FILE_LIMITS, label: string = what): void {
  enforceLimit(amount, FILE_LIMITS[what], 'curve.file', label, 'keep only the dates you need');
}

export function badFile(reason: string, cause?: unknown): MontegpuError {
  return new MontegpuError('INVALID_FILE', reason, { path: 'curve.file', ...(cause ? { cause } : {}) });
}

export function flagOf(key: keyof CurveObject): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The file can be read in more than one way, and `key` chooses. */
export function ambiguous(key: keyof CurveObject, reason: string, choices: string): MontegpuError {
  return new MontegpuError('INVALID_FILE', `${reason}; say which with ${flagOf(key)} ${choices}`, {
    path: `curve.${key}`,
  });
}

/** The first few of a list, for a message. */
export function someOf(items: readonly string[], most = 12): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}
