import type { Command, OptionValues } from 'commander';
import type { CalibrationJob } from '../job/calibration-schema.js';
import { calibrate, writeModelFile } from '../node/index.js';
import { figure, formatCalibration } from './calibrate-report.js';
import { addJobOptions, jobFromArguments, numberOrText, overridden } from './job-flags.js';
import { interruptible, notify, print, toJson } from './terminal.js';

export function addCalibrateCommand(program: Command): void {
  addJobOptions(program.command('calibrate').description("fit a model's parameters to market quotes"))
    .option('--quotes <file>', "a CSV file, in place of the job's quotes")
    .option('--max-iterations <count>', 'give up after this many', numberOrText)
    .option('--out <file>', 'write the fitted model, for a job to name as "model": {"file": ...}')
    .action(calibrateJob);
}

async function calibrateJob(path: string, options: OptionValues): Promise<void> {
  const given = (await jobFromArguments(path, options)) as CalibrationJob;
  const quotes = options.quotes && { ...(!Array.isArray(given.quotes) && given.quotes), file: options.quotes };
  const job = overridden(given, { quotes, maxIterations: options.maxIterations });
  const result = await interruptible((signal, show) =>
    calibrate(job, {
      signal,
      backend: options.backend,
      onProgress: ({ iteration, maxIterations, sumOfSquares }) =>
        show(iteration / maxIterations, `iteration ${iteration}, sum of squares ${figure(sumOfSquares)}`),
    }),
  );
  for (const warning of result.warnings) notify('warning', warning);
  await print(options.json ? toJson(result) : `${formatCalibration(result)}\n`);
  if (!result.converged) {
    throw new Error(
      `the fit did not converge: ${result.reason}${options.out ? `. ${options.out} was not written` : ''}`,
    );
  }
  if (options.out) await writeModelFile(options.out, result.model);
}
