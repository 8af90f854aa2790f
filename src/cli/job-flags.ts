// The flags that `price` and `simulate` share, and how they change a job.
import { type Command, Option, type OptionValues } from 'commander';
import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { flagOf } from '../market/files/faults.js';
import { readJobFile } from '../node/job-file.js';
import { addCurveFileOptions, curveFileSpec, givenCurveFileOptions, numeric } from './curve-flags.js';

/** 4e6, 4_000_000 and 4,000,000 alike. */
export function numberOrText(text: string): number | string {
  const isGrouped = /^[1-9]\d{0,2}([,_]\d{3})+$/.test(text);
  return numeric(isGrouped ? text.replace(/[,_]/g, '') : text);
}

export function addJobOptions(command: Command): Command {
  command
    .argument('<job>', 'a job file, or - for standard input')
    .option('--json', 'print the result as JSON')
    .addOption(new Option('--backend <name>', 'where paths run').choices(['auto', 'gpu', 'cpu']).default('auto'))
    .option('--paths <count>', "in place of the job's simulation.paths", numberOrText)
    .option('--seed <seed>', 'a whole number or text', (text) => (/^-?\d{1,15}$/.test(text) ? Number(text) : text))
    .option('--sampler <name>', 'philox or sobol')
    .option('--curve <file>', "a yield file, in place of the job's curve");
  return addCurveFileOptions(command);
}

/** Adds the given values to one of the job's objects. One that is malformed is left for the schema to refuse. */
export function overridden<Section>(section: Section, values: Record<string, unknown>): Section {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  const isObject =
    section === undefined || (typeof section === 'object' && section !== null && !Array.isArray(section));
  return given.length > 0 && isObject ? { ...section, ...Object.fromEntries(given) } : section;
}

export async function jobFromArguments(path: string, options: OptionValues): Promise<Job> {
  const job = await readJobFile(path);
  const { paths, seed, sampler, tolerance } = options;
  const simulation = overridden(job.simulation, { paths, seed, sampler, tolerance });
  if (options.curve !== undefined) return { ...job, simulation, curve: curveFileSpec(options.curve, options) };
  const reading = givenCurveFileOptions(options);
  const [key] = Object.keys(reading) as Parameters<typeof flagOf>[0][];
  if (key && (typeof job.curve !== 'object' || !job.curve?.file))
    throw invalid(flagOf(key), 'applies to a curve file; name one with --curve');
  return { ...job, simulation, curve: overridden(job.curve, reading) };
}
