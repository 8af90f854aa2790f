import { type Command, Option, type OptionValues } from 'commander';
import {
  COMPOUNDINGS,
  CURVE_METHODS,
  type CurveSpec,
  curveSchema,
  DATE_ORDERS,
  INTERPOLATIONS,
  RATE_KINDS,
  RATE_UNITS,
  TENOR_UNITS,
} from '../job/curve-schema.js';
import { DAY_COUNTS } from '../job/time-schema.js';
import { validate } from '../job/validate.js';

const choice = (what: string, choices: readonly string[]): string => `${what}: ${choices.join(', ')}`;

/** Text that is no number stays text, for the schema to refuse by name. */
export const numeric = (text: string): number | string =>
  text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;

/** One flag for each key of a `file` curve, under the same name. */
export function curveFileOptions(): Option[] {
  return [
    new Option('--date <date>', 'the date of the quotes, as 2025-09-26'),
    new Option('--sheet <sheet>', "a workbook's sheet, by name or number"),
    new Option('--series <name>', 'the curve to take from a table that holds several'),
    new Option('--kind <kind>', choice('what the figures are', RATE_KINDS)),
    new Option('--unit <unit>', choice('the unit of the figures', RATE_UNITS)),
    new Option('--compounding <rule>', choice('of zero rates', COMPOUNDINGS)),
    new Option('--frequency <n>', 'coupons a year, of par yields or bonds').argParser(numeric),
    new Option('--day-count <rule>', choice('of a list of bonds', DAY_COUNTS)),
    new Option('--tenor-unit <unit>', choice('of tenors given as bare numbers', TENOR_UNITS)),
    new Option('--date-order <order>', choice('of dates such as 03/01/2012', DATE_ORDERS)),
    new Option('--encoding <name>', 'the text encoding, such as shift_jis'),
    new Option('--method <method>', choice('how quotes become a curve', CURVE_METHODS)),
    new Option('--interpolation <rule>', choice('between the pillars of a bootstrap', INTERPOLATIONS)),
    new Option('--knots <years>', "the knots of McCulloch's spline, as 2,5,10").argParser((list) =>
      list.split(',').map(numeric),
    ),
  ];
}

export function addCurveFileOptions(command: Command): Command {
  for (const option of curveFileOptions()) command.addOption(option.helpGroup('Curve file options:'));
  return command;
}

/** The curve-file flags that were given, under their keys in a job. */
export function givenCurveFileOptions(options: OptionValues): Record<string, unknown> {
  const keys = curveFileOptions().map((option) => option.attributeName());
  return Object.fromEntries(keys.filter((key) => options[key] !== undefined).map((key) => [key, options[key]]));
}

/** The job's `curve` that a file and the flags describe. Options of other purposes are passed over. */
export function curveFileSpec(file: string, options: OptionValues): CurveSpec {
  return validate(curveSchema, { file, ...givenCurveFileOptions(options) }, 'curve');
}
