import type { CurveSpec } from '../job/curve-schema.js';
import { type Job, jobSchema } from '../job/job-schema.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { validate } from '../job/validate.js';

/** Turns a curve that names a file into plain data. Only Node can. */
export type CurveFileResolver = (
  spec: CurveSpec,
  context: { directory?: string; valuationDate?: string },
) => Promise<{ curve: CurveSpec; notices: string[] }>;

/** A job that has passed its schema, with any curve file read, and the warnings that this raised. */
export interface CheckedJob {
  job: Job;
  warnings: string[];
}

export async function checkJob(input: unknown, resolve?: CurveFileResolver, directory?: string): Promise<CheckedJob> {
  const { products } = (input ?? {}) as Partial<Job>;
  if (Array.isArray(products)) enforceLimit(products.length, LIMITS.products, 'products', 'products', 'split the book');
  const job = validate(jobSchema, input);
  if (!resolve || typeof job.curve !== 'object' || job.curve.file === undefined) return { job, warnings: [] };
  const { curve, notices } = await resolve(job.curve, { directory, valuationDate: job.valuationDate });
  return { job: { ...job, curve }, warnings: notices.map((notice) => `curve.file: ${notice}`) };
}
