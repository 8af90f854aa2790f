import type { CurveSpec } from '../job/curve-schema.js';
import { invalid, MontegpuError } from '../job/errors.js';
import { object, text } from '../job/fields.js';
import { type Job, jobSchema } from '../job/job-schema.js';
import { parseJob } from '../job/job-text.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { type ModelSpec, modelSchema } from '../job/model-schema.js';
import { validate } from '../job/validate.js';
import { quoted } from '../job/wording.js';

/** Turns a curve that names a file into plain data. Only Node can. */
export type CurveFileResolver = (
  spec: CurveSpec,
  context: { directory?: string; valuationDate?: string },
) => Promise<{ curve: CurveSpec; notices: string[] }>;

/** The bytes of the file that a job's `field` names. Only Node can read them. */
export type FileReader = (file: string, field: string, directory?: string) => Promise<Uint8Array>;

/** A job whose `model` may, in Node, be a file that `calibrate --out` or `estimate --out` wrote. */
export type JobInput = Omit<Job, 'model'> & { model: ModelSpec | { file: string } };

/** A job that has passed its schema, with any curve file read, and the warnings that this raised. */
export interface CheckedJob {
  job: Job;
  warnings: string[];
}

/** The input with the model in place of a `model` that names a file. */
export async function withModelRead(input: unknown, read?: FileReader, directory?: string): Promise<unknown> {
  const { model } = (input ?? {}) as { model?: unknown };
  if (typeof model !== 'object' || model === null || !('file' in model)) return input;
  const { file } = validate(object({ file: text }), model, 'model');
  if (!read) throw invalid('model.file', "can be read only in Node; give the file's model itself");
  const saved = parseJob(await read(file, 'model.file', directory), 'model.file') ?? {};
  const { version = 1, model: held } = saved as { version?: unknown; model?: unknown };
  const badFile = (reason: string) => new MontegpuError('INVALID_FILE', reason, { path: 'model.file' });
  if (version !== 1) throw badFile(`has version ${quoted(version)}, but this release reads version 1`);
  if (held === undefined) throw badFile('holds no model; expected {"version": 1, "model": {...}}, as --out writes');
  return { ...(input as object), model: validate(modelSchema, held, 'model.file.model') };
}

export async function checkJob(
  input: unknown,
  resolve?: CurveFileResolver,
  directory?: string,
  read?: FileReader,
): Promise<CheckedJob> {
  const { products } = (input ?? {}) as Partial<Job>;
  if (Array.isArray(products)) enforceLimit(products.length, LIMITS.products, 'products', 'products', 'split the book');
  const job = validate(jobSchema, await withModelRead(input, read, directory));
  if (!resolve || typeof job.curve !== 'object' || job.curve.file === undefined) return { job, warnings: [] };
  const { curve, notices } = await resolve(job.curve, { directory, valuationDate: job.valuationDate });
  return { job: { ...job, curve }, warnings: notices.map((notice) => `curve.file: ${notice}`) };
}
