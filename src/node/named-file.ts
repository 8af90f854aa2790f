import { resolve } from 'node:path';
import { MontegpuError } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { fileFailure, readBytes } from './files.js';

/** The bytes of a model or of quotes, in the file that a job's `field` names. */
export async function readNamedFile(file: string, field: string, directory = '.'): Promise<Uint8Array> {
  const path = resolve(directory, file);
  try {
    return await readBytes(path, (size) => enforceLimit(size, LIMITS.jobBytes, field, 'bytes'));
  } catch (cause) {
    if (cause instanceof MontegpuError) throw cause;
    throw new MontegpuError('INVALID_FILE', fileFailure('read', path, cause), { path: field, cause });
  }
}
