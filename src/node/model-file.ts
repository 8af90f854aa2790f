import { MontegpuError } from '../job/errors.js';
import type { ModelSpec } from '../job/model-schema.js';
import { fileFailure, writeWhole } from './files.js';

/** Writes a model for a job to refer to as `"model": {"file": path}`. The file is complete or as it was. */
export async function writeModelFile(path: string, model: ModelSpec): Promise<void> {
  // Each [time, value] pair, and each row of a matrix, stays on one line.
  const text = JSON.stringify({ version: 1, model }, null, 2).replace(/\[\n[^[\]{}]*\]/g, (list) =>
    list.replace(/(,?)\n */g, (_, comma) => (comma ? ', ' : '')),
  );
  await writeWhole(path, (write) => write(`${text}\n`)).catch((cause) => {
    throw new MontegpuError('INVALID_FILE', fileFailure('write', path, cause), { cause });
  });
}
