import { type Command, Option, type OptionValues } from 'commander';
import { readingFields } from '../job/curve-schema.js';
import { invalid } from '../job/errors.js';
import { estimate, writeModelFile } from '../node/index.js';
import { curveFileOptions } from './curve-flags.js';
import { formatEstimation } from './estimate-report.js';
import { numberOrText } from './job-flags.js';
import { interruptible, notify, print, toJson } from './terminal.js';

const MODELS = { hjm: 'principalComponents', hullWhite: 'volatilityCurve', vasicek: 'shortRate' } as const;

export function addEstimateCommand(program: Command): void {
  const command = program
    .command('estimate')
    .description('estimate models of interest rates from a history of yield curves')
    .argument('<file>', 'any dated table that the curve command reads')
    .option('--json', 'print the result as JSON')
    .option('--from <date>', 'the first date to use, as 2020-01-31')
    .option('--to <date>', 'the last date to use')
    .option('--tenors <list>', "in place of the file's, as 3M,1,5,10", (list) => list.split(',').map(numberOrText))
    .option('--short-rate <tenor>', 'the tenor that stands for the short rate (default: the shortest)', numberOrText)
    .option('--factors <count>', 'principal components to keep (default: 3)', numberOrText)
    .option('--errors <kind>', 'of the volatility curve: relative in volatility (default), or absolute in variance')
    .option('--out <file>', 'write a model, for a job to name as "model": {"file": ...}')
    .addOption(new Option('--model <type>', 'the model that --out writes').choices(Object.keys(MODELS)).default('hjm'))
    .action(estimateFile);
  for (const option of curveFileOptions()) {
    if (option.attributeName() in readingFields) command.addOption(option.helpGroup('Curve file options:'));
  }
}

async function estimateFile(file: string, { json, out, model: type, ...settings }: OptionValues): Promise<void> {
  const result = await interruptible((signal) => estimate(file, { ...settings, signal }));
  for (const warning of result.warnings) notify('warning', warning);
  await print(json ? toJson(result) : `${formatEstimation(result)}\n`);
  const section = result[MODELS[type as keyof typeof MODELS]];
  if (result.volatilityCurve?.converged === false) process.exitCode = 1;
  if (!out) return;
  if (section && 'converged' in section && !section.converged)
    throw new Error(`the fit of ${type} did not converge. ${out} was not written`);
  if (!section?.model) {
    const cause = section ? 'its short rate has no exact AR(1) form' : 'it has one tenor; try --model vasicek';
    throw invalid('--model', `this history gives no ${type} model: ${cause}`);
  }
  await writeModelFile(out, section.model);
}
