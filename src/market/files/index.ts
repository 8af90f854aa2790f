import type { CurveHistory } from './history.js';
import type { CurveFileOptions } from './read-curve-file.js';

export type { CurveHistory, QuotedCurve, Reading } from './history.js';
export type { CurveFileOptions };

/**
 * Reads the curves in a CSV or xlsx file. The reader is loaded on first use.
 *
 * @example
 * const history = await readCurveFile(await file.arrayBuffer());
 * const { curve } = history.on('2025-09-26');
 */
export async function readCurveFile(
  bytes: Uint8Array | ArrayBuffer,
  options: CurveFileOptions = {},
): Promise<CurveHistory> {
  const { readCurveBytes } = await import('./read-curve-file.js');
  return readCurveBytes(bytes, options);
}
