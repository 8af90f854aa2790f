// One line a figure: what it is, its value, its target and whether that is met.
import { median } from './statistics.mjs';

/** Hundreds of prices are compared in a run, so a narrower band would raise false alarms. */
const MOST_STANDARD_ERRORS = 5;

export const tally = { met: 0, missed: 0 };

export const format = (value) =>
  value.toLocaleString('en-US', Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 });
export const atLeast = (bound) => ({ text: `at least ${format(bound)}`, isMet: (value) => value >= bound });
export const atMost = (bound) => ({ text: `at most ${format(bound)}`, isMet: (value) => value <= bound });

export const heading = (text) => console.log(`\n${text}`);
export const note = (text) => console.log(`  ${text}`);

/** A list of figures, one a round, is shown as its median and range. Returns whether the target is met. */
export function report(label, figures, unit, target) {
  const values = [figures].flat();
  const value = median(values);
  const range = values.length > 1 ? ` (${format(Math.min(...values))} to ${format(Math.max(...values))})` : '';
  const isMet = target?.isMet(value) ?? true;
  if (target) tally[isMet ? 'met' : 'missed']++;
  const verdict = target ? `target ${target.text}: ${isMet ? 'met' : 'MISSED'}` : '';
  note(`${label.padEnd(54)} ${`${format(value)} ${unit}${range}`.padEnd(42)} ${verdict}`.trimEnd());
  return isMet;
}

/** For a wrong result, as opposed to a slow one. */
export function fail(message) {
  note(`FAILED: ${message}`);
  process.exitCode = 1;
}

export const reportMissing = ({ name, missing }) => note(`${name} is missing; install it with: ${missing}`);

/** Compares two lists of estimates. `bias` is the share of the price by which the two methods may truly differ. */
export function checkAgreement(name, ours, theirs, bias = 0) {
  if (ours.length !== theirs.length) return fail(`${name} gave ${theirs.length} prices, not ${ours.length}`);
  const differing = ours.findIndex(({ price, standardError }, i) => {
    const allowed = MOST_STANDARD_ERRORS * Math.hypot(standardError, theirs[i].standardError) + bias * Math.abs(price);
    return !(Math.abs(price - theirs[i].price) <= allowed);
  });
  if (differing < 0) return;
  const show = ({ price, standardError }) => `${price.toPrecision(7)} ± ${format(standardError)}`;
  fail(`prices disagree: ${name} gives ${show(theirs[differing])}, against ${show(ours[differing])}`);
}
