import type { Command, OptionValues } from 'commander';
import type { PathBatch, SimulationResult, Summary } from '../engine/simulate.js';
import { invalid, MontegpuError } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { printable, rounded } from '../job/wording.js';
import { fileFailure, writeWhole } from '../node/files.js';
import { createEngine } from '../node/index.js';
import { addJobOptions, jobFromArguments, numberOrText, overridden } from './job-flags.js';
import { grouped, provenanceRows } from './price-report.js';
import { formatTable } from './table.js';
import { interruptible, notify, print, toJson } from './terminal.js';

type Write = (text: string) => Promise<void>;

const CHUNK_LENGTH = 1 << 16;

export function addSimulateCommand(program: Command): void {
  addJobOptions(
    program.command('simulate').description("simulate a job's model, and print statistics or write every path"),
  )
    .option('--times <list>', 'years, dates or tenors, such as 0.5,1,2Y', (list) =>
      list.split(',').map((each) => numberOrText(each.trim())),
    )
    .option('--observe <formula>', 'what to report; may be repeated', (formula, earlier: string[] = []) => [
      ...earlier,
      formula,
    ])
    .option('--csv', 'write every path as CSV, a row for each path and time')
    .option('--out <file>', 'write to a file: JSON with --json or a name ending in .json, else CSV')
    .action(simulateJob);
}

/** Quoted where need be, and never taken for a formula by a spreadsheet. */
function csvName(name: string): string {
  const text = printable(/^\s*[=+\-@]/.test(name) ? `'${name}` : name);
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvWriter(write: Write, signal: AbortSignal): (batch: PathBatch) => Promise<void> {
  return async ({ firstPath, paths, names, times, values }) => {
    let text = firstPath === 0 ? `path,time,${names.map(csvName).join(',')}\n` : '';
    const digits = values[0][0] instanceof Float32Array ? 8 : 15;
    for (let path = 0; path < paths && !signal.aborted; path++) {
      for (const [k, time] of times.entries()) {
        text += `${firstPath + path},${time},${values.map((figure) => Number(figure[k][path].toPrecision(digits))).join(',')}\n`;
      }
      if (text.length < CHUNK_LENGTH) continue;
      await write(text);
      text = '';
    }
    await write(text);
  };
}

function formatSummary(title: string, axis: string, points: number[], { mean, deviation, quantiles }: Summary): string {
  const header = [axis, 'mean', 'deviation', ...quantiles.map(({ probability }) => `${rounded(100 * probability)}%`)];
  const rows = points.map((point, i) =>
    [point, mean[i], deviation[i], ...quantiles.map(({ values }) => values[i])].map(rounded),
  );
  return `${printable(title)}\n${formatTable(
    [header, ...rows],
    header.map(() => 'right'),
  )}`;
}

function formatSimulation(result: SimulationResult): string {
  const { times, observables, curves = [], payoffs = [], measure } = result;
  return [
    ...observables.map((each) => formatSummary(each.name, 'time', times, each)),
    ...curves.flatMap((curve) =>
      (['zero', 'forward'] as const).map((kind) =>
        formatSummary(`${kind} rates at ${rounded(curve.time)}`, 'tenor', curve.tenors, curve[kind]),
      ),
    ),
    ...payoffs.map(({ name, mean, deviation, quantiles }) =>
      formatTable([
        [`discounted payoff of ${name}: mean`, rounded(mean)],
        ['deviation', rounded(deviation)],
        ...quantiles.map(({ probability, value }) => [`${rounded(100 * probability)}%`, rounded(value)]),
      ]),
    ),
    formatTable([['measure', measure], ...provenanceRows(result)]),
  ].join('\n\n');
}

async function simulateJob(path: string, options: OptionValues): Promise<void> {
  const { times, observe, out, csv, backend } = options;
  if (csv && options.json) throw invalid('--csv', 'cannot go with --json');
  const given = await jobFromArguments(path, options);
  const job: Job = { ...given, scenarios: overridden(given.scenarios, { times, observe }) };
  const isJson = options.json || (!csv && /\.json$/i.test(out ?? ''));
  const isCsv = !isJson && (csv || out !== undefined);
  const result = await interruptible(async (signal, show) => {
    const engine = await createEngine({ backend });
    const run = async (write: Write): Promise<SimulationResult> => {
      const simulated = await engine.simulate(job, {
        signal,
        onProgress: ({ fraction, paths }) => show(fraction, `${grouped(paths)} paths`),
        onPaths: isCsv ? csvWriter(write, signal) : undefined,
      });
      if (isJson && out !== undefined) await write(toJson(simulated));
      return simulated;
    };
    try {
      return await (out === undefined ? run(print) : writeWhole(out, run));
    } catch (error) {
      const isFileError = out !== undefined && !(error instanceof MontegpuError) && 'syscall' in Object(error);
      throw isFileError ? invalid('--out', fileFailure('write', out, error)) : error;
    } finally {
      engine.dispose();
    }
  });
  for (const warning of result.warnings) notify('warning', warning);
  if (out !== undefined || !isCsv)
    await print(isJson && out === undefined ? toJson(result) : `${formatSimulation(result)}\n`);
}
