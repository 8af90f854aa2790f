// The backward pass over a product's offers of exercise, from the last to the first.
import { range } from '../../models/model.js';
import { Turns } from '../../plan/interruption.js';
import type { Contract } from '../../products/contract.js';
import { type ExerciseRule, mapFigures } from '../../products/exercise-rule.js';
import type { ColumnReader } from '../columns.js';
import type { Setting } from '../setting.js';
import { fitDate } from './fit-date.js';
import { startInduction } from './induction.js';

export async function fitBackward(
  { exerciseSites: sites, column }: Contract,
  setting: Setting,
  read: ColumnReader,
  signal: AbortSignal,
): Promise<ExerciseRule[][]> {
  const induction = startInduction(read(column));
  const paths = induction.totals.length;
  const lists = range(Math.max(...sites.map(({ width }) => width))).map(() => new Float32Array(paths));
  const rules = sites.map((): ExerciseRule[] => []);
  const offers = sites.flatMap((site, s) =>
    site.times.map((time, date) => ({ s, date, step: setting.stage.indexOf(time) })),
  );
  const turns = new Turns(signal);
  offers.sort((a, b) => b.step - a.step || b.s - a.s);
  for (const [offer, { s, date }] of offers.entries()) {
    const { firstColumn, width, figures } = sites[s];
    for (let offset = 0; offset < width; offset++) read(firstColumn + date * width + offset, lists[offset]);
    const sample = mapFigures(figures, (offset) => lists[offset]);
    rules[s][date] = fitDate(sites[s], sample, induction, offer);
    await turns.giveWay();
  }
  const counts = new Int32Array(offers.length + 1);
  for (const offer of induction.taken) counts[offer + 1]++;
  for (const [offer, { s, date }] of offers.entries()) rules[s][date].probability = counts[offer + 1] / paths;
  return rules;
}
