import { dirname, resolve } from 'node:path';
import { MontegpuError } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { parseJob } from '../job/job-text.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { printable } from '../job/wording.js';
import { fileFailure, readBytes } from './files.js';

/**
 * Reads a job from a file, or from standard input for "-". The `file` of its curve, model or quotes is made absolute, from the job's folder.
 * The engine checks the job's shape when it is run.
 */
export async function readJobFile(path: string): Promise<Job> {
  const name = path === '-' ? 'standard input' : printable(path);
  const bytes = await readBytes(path, (size) => enforceLimit(size, LIMITS.jobBytes, name, 'bytes')).catch((cause) => {
    throw cause instanceof MontegpuError
      ? cause
      : new MontegpuError('INVALID_FILE', fileFailure('read', path, cause), { cause });
  });
  const job = parseJob(bytes, name) as Job;
  if (typeof job !== 'object' || job === null || Array.isArray(job)) {
    throw new MontegpuError('INVALID_FILE', 'must hold one job: an object with a model and a product', { path: name });
  }
  const placed = Object.entries(job).flatMap(([key, section]) => {
    const { file } = (section ?? {}) as { file?: unknown };
    if (!['curve', 'model', 'quotes'].includes(key) || typeof file !== 'string' || !file) return [];
    return [[key, { ...(section as object), file: resolve(dirname(path), file) }]];
  });
  return { ...job, ...Object.fromEntries(placed) };
}
