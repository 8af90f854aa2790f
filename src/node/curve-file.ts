import { resolve } from 'node:path';
import type { CurveSpec } from '../job/curve-schema.js';
import { invalid, MontegpuError } from '../job/errors.js';
import { rounded } from '../job/wording.js';
import { curveForm } from '../market/build-curve.js';
import { parseDate } from '../market/dates.js';
import { badFile, enforceFileLimit } from '../market/files/faults.js';
import { type QuotedCurve, type Reading, readCurveFile } from '../market/files/index.js';
import { fileFailure, readBytes } from './files.js';

export interface CurveFileContext {
  /** What a relative path starts from; the working directory by default. */
  directory?: string;
  valuationDate?: string;
}

export interface ResolvedCurveFile extends QuotedCurve {
  reading: Reading;
}

/** Reads the file that a curve names, and gives one date's quotes as a curve of plain data. */
export async function resolveCurveFile(spec: CurveSpec, context: CurveFileContext = {}): Promise<ResolvedCurveFile> {
  if (typeof spec === 'number' || curveForm(spec) !== 'file') throw invalid('curve.file', 'is required');
  const { directory = '.', valuationDate } = context;
  if (valuationDate !== undefined) parseDate(valuationDate, 'valuationDate');
  const { file = '', date = valuationDate, method, interpolation, knots, ...options } = spec;
  const history = await readCurveFile(await readCurveBytes(resolve(directory, file)), { ...options, date });
  const { curve, ...day } = history.on(date);
  const notices = [...history.notices, ...day.notices];
  if (day.quotes.length === 1) {
    const tenor = `one tenor, ${rounded(day.quotes[0].time)} years`;
    if (history.dates.length > 1) throw badFile(`on ${day.date} it has only ${tenor}: a rate's history, not a curve`);
    notices.push(`the file has only ${tenor}, so the curve is flat`);
  }
  if (valuationDate !== undefined && day.date !== valuationDate) {
    notices.push(`the quotes of ${day.date} serve unchanged as the curve of ${valuationDate}`);
  }
  const fitting = { ...(method && { method }), ...(interpolation && { interpolation }), ...(knots && { knots }) };
  return { ...day, curve: { ...curve, ...fitting }, reading: history.reading, notices };
}

async function readCurveBytes(path: string): Promise<Uint8Array> {
  try {
    return await readBytes(path, (size) => enforceFileLimit(size, 'bytes'));
  } catch (error) {
    throw error instanceof MontegpuError ? error : badFile(fileFailure('read', path, error), error);
  }
}
