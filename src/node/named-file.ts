import { resolve } from 'node:path';
import { MontegpuError } from '../job/errors.js';
import { enforceLimit } from '../job/limits.js';
import { FILE_LIMITS } from '../market/files/faults.js';
import { fileFailure, readBytes } from './files.js';

/** The bytes of the model, quotes or history in the file that `field` names. */
export async function readNamedFile(file: string, field: string, directory = '.'): Promise<Uint8Array> {
  const path = file === '-' ? file : resolve(directory, file);
  try {
    return await readBytes(path, (size) => enforceLimit(size, FILE_LIMITS.bytes, field, 'bytes'));
  } catch (cause) {
    if (cause instanceof MontegpuError) throw cause;
    throw new MontegpuError('INVALID_FILE', fileFailure('read', path, cause), { path: field, cause });
  }
}
