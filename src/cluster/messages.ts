// What coordinators and workers send each other, and how each checks what it receives.
import { createHash } from 'node:crypto';
import * as z from 'zod/mini';
import manifest from '../../package.json' with { type: 'json' };
import { checkJob } from '../engine/check-job.js';
import type { Recipe } from '../engine/price.js';
import { invalid, MontegpuError, messageOf } from '../job/errors.js';
import { count, nonNegative, number, object, text } from '../job/fields.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { validate } from '../job/validate.js';
import { printable, quoted } from '../job/wording.js';
import { MOMENT, type Plan } from '../plan/plan.js';

export const VERSION: string = manifest.version;
const MOST_RANGE_BYTES = 4 * 2 ** 20;

const pathIndex = z.int().check(z.gte(0));
const numbers = z.array(number);

export interface Range {
  firstPath: number;
  paths: number;
}

/** Figures in one block's row. */
export const rowLength = ({ statistics = [] }: Plan): number => statistics.length * MOMENT.size;

/** The most paths whose moments make a message of moderate size. */
export function mostRangePaths(plan: Plan): number {
  return plan.blockSize * Math.max(1, Math.floor(MOST_RANGE_BYTES / Float64Array.BYTES_PER_ELEMENT / rowLength(plan)));
}

function parsed(json: string, what: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw invalid(what, 'is not JSON');
  }
}

function checkVersion(message: unknown, what: string): void {
  const { version } = validate(z.looseObject({ version: text }), message, what);
  if (version === VERSION) return;
  throw new MontegpuError('VERSION_MISMATCH', `a worker of montegpu ${VERSION} refuses work from ${quoted(version)}`);
}

const taskSchema = object({
  version: text,
  job: text.check(z.regex(/^[0-9a-f]{32}$/)),
  firstPath: pathIndex,
  paths: count,
});

/** A range of the job whose recipe has the hash `job`. */
export type Task = z.infer<typeof taskSchema>;

export function readTask(data: unknown): Task {
  checkVersion(data, 'task');
  return validate(taskSchema, data, 'task');
}

const ruleSchema = object({
  centres: numbers,
  scales: numbers,
  coefficients: z.optional(numbers),
  probability: nonNegative,
});
const recipeSchema = object({
  version: text,
  job: z.unknown(),
  rules: z.array(z.array(z.array(ruleSchema))),
  reduction: object({ isAntithetic: z.boolean(), coefficients: z.array(z.array(numbers)) }),
});

export const hashOf = (recipe: string): string => createHash('sha256').update(recipe).digest('hex').slice(0, 32);

export const writeRecipe = (recipe: Recipe): string => JSON.stringify({ version: VERSION, ...recipe });

export async function readRecipe(json: string, hash: string): Promise<Recipe> {
  // The exercise rules get as much room as the job.
  enforceLimit(json.length, 2 * LIMITS.jobBytes, 'recipe', 'bytes');
  if (hashOf(json) !== hash) throw invalid('recipe', 'does not match its hash');
  const message = parsed(json, 'recipe');
  checkVersion(message, 'recipe');
  const { job: input, rules, reduction } = validate(recipeSchema, message, 'recipe');
  const { job } = await checkJob(input);
  if (typeof job.curve === 'object' && job.curve.file !== undefined)
    throw invalid('curve.file', 'a worker reads no files; the coordinator sends the curve itself');
  return {
    job,
    rules: rules.map((sites) => sites.map((dates) => dates.map((rule) => ({ coefficients: undefined, ...rule })))),
    reduction,
  };
}

const reportSchema = object({
  firstPath: pathIndex,
  paths: count,
  worker: text,
  /** Null for the CPU reference, whose moments are f64. */
  adapter: z.nullable(object({ name: text, software: z.boolean() })),
  timing: object({ totalMs: nonNegative, compileMs: nonNegative, gpuMs: z.nullable(nonNegative) }),
});

/** Who ran a range, and how long it took. */
export type Report = z.infer<typeof reportSchema>;

export interface FinishedRange extends Report {
  /** A row of `rowLength` for each block. */
  moments: Float32Array | Float64Array;
}

export function momentsFor(
  plan: Plan,
  { paths, adapter }: Pick<Report, 'paths' | 'adapter'>,
): FinishedRange['moments'] {
  return new (adapter ? Float32Array : Float64Array)(Math.ceil(paths / plan.blockSize) * rowLength(plan));
}

export function readFinishedRange(json: string, bytes: Uint8Array, plan: Plan): FinishedRange {
  try {
    const report = validate(reportSchema, parsed(json, 'report'), 'report');
    enforceLimit(report.paths, mostRangePaths(plan), 'report.paths', 'paths');
    const moments = momentsFor(plan, report);
    if (moments.byteLength !== bytes.length)
      throw invalid('moments', `${bytes.length} bytes, not ${moments.byteLength}`);
    new Uint8Array(moments.buffer).set(bytes);
    const { worker, adapter } = report;
    return {
      ...report,
      worker: printable(worker),
      adapter: adapter && { ...adapter, name: printable(adapter.name) },
      moments,
    };
  } catch (cause) {
    throw new MontegpuError('WORKER_FAILURE', `a worker sent a malformed result (${messageOf(cause)})`, { cause });
  }
}

const failureSchema = z.object({ worker: text, code: z.optional(text), path: z.optional(text), message: text });

/** BullMQ keeps only an error's message, so the rest travels inside it. */
export function writeFailure(worker: string, error: unknown): string {
  const { code, path } = error instanceof MontegpuError ? error : { code: undefined, path: undefined };
  return JSON.stringify({ worker, code, path, message: messageOf(error) });
}

/** A fault on a path is the job's own, and reads as it would on one machine. Any other is the worker's. */
export function readFailure(reason: string, { firstPath, paths }: Range): MontegpuError {
  const where = `paths ${firstPath} to ${firstPath + paths - 1}`;
  try {
    const { worker, code, path, message } = validate(failureSchema, parsed(reason, 'failure'));
    if (code !== 'PATH_FAULT')
      return new MontegpuError('WORKER_FAILURE', printable(`${where} failed on ${worker}: ${message}`));
    const bare = path ? message.slice(`${path}: `.length) : message;
    return new MontegpuError(code, printable(bare), { path: path && printable(path) });
  } catch {
    // BullMQ's own reason: every worker that took the range stalled.
    return new MontegpuError('WORKER_FAILURE', printable(`${where} failed: ${reason}`));
  }
}
