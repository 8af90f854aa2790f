// A history of curves as a table of rates at fixed tenors, with its holidays and gaps accounted for.
import { total } from '../../formula/numbers.js';
import type { CurveObject } from '../../job/curve-schema.js';
import { invalid, MontegpuError } from '../../job/errors.js';
import type { EstimationSettings } from '../../job/estimation-schema.js';
import type { Time } from '../../job/time-schema.js';
import { rounded } from '../../job/wording.js';
import { buildCurve } from '../../market/build-curve.js';
import { createClock } from '../../market/clock.js';
import type { Curve } from '../../market/curve.js';
import { DAYS_PER_YEAR, type Day, formatDate, parseDate, parseTenor } from '../../market/dates.js';
import { someOf } from '../../market/files/faults.js';
import type { CurveHistory, QuotedCurve } from '../../market/files/index.js';
import { periodForwardRate, zeroRate } from '../../market/rates.js';
import type { Turns } from '../../plan/interruption.js';
import { reworded } from '../reworded.js';
import type { Sample } from './result.js';

/** Rates have a row for each date. */
export interface Panel {
  sample: Sample;
  shortRates: number[];
  spotRates: number[][];
  forwardTenors: number[];
  forwardRates: number[][];
  /** The rows from which a change to the next row is counted. */
  steps: number[];
}

const FEWEST_CHANGES = 20;
/** A tenor is used if this share of the dates quote it. */
const COVERAGE = 0.9;
/** Markets close for up to a week; a longer break in a daily history is a gap. */
const LONGEST_HOLIDAY_DAYS = 7;
/** For lists of bonds, whose maturities draw nearer every day. */
const USUAL_TENORS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];
const CURVE_FORMS = ['parYields', 'zeroRates', 'forwardRates', 'discountFactors'] as const;

// Day 0 was a Thursday.
const isWeekend = (day: Day): boolean => [2, 3].includes(((day % 7) + 7) % 7);

function requireLength(changes: number, dates: string[]): void {
  if (changes >= FEWEST_CHANGES) return;
  const span = dates.length > 1 ? ` from ${dates[0]} to ${dates.at(-1)}` : '';
  const found = `${dates.length} usable ${dates.length === 1 ? 'date' : 'dates'}${span}`;
  throw invalid(
    'history',
    `is too short: it has ${found}, and estimation needs ${FEWEST_CHANGES} changes between dates`,
  );
}

function datesIn({ dates }: CurveHistory, { from, to }: EstimationSettings): string[] {
  const [first, last] = [from ? parseDate(from, 'from') : -Infinity, to ? parseDate(to, 'to') : Infinity];
  if (first > last) throw invalid('to', `${to} comes before from, ${from}`);
  const chosen = dates.filter((date) => parseDate(date) >= first && parseDate(date) <= last);
  if (chosen.length === 0 && dates.length > 0)
    throw invalid(
      from ? 'from' : 'to',
      `no date is in this range; the history runs from ${dates[0]} to ${dates.at(-1)}`,
    );
  requireLength(chosen.length - 1, chosen);
  return chosen;
}

/** A tenor that comes and goes would move the curve around it, so every date is built from the same ones. */
function commonTenors(days: QuotedCurve[], wanted: number[], warn: (warning: string) => void): number[] {
  const counts = new Map<number, number>();
  for (const { quotes } of days) for (const { time } of quotes) counts.set(time, (counts.get(time) ?? 0) + 1);
  const all = [...counts.keys()].sort((a, b) => a - b);
  const isCommon = (time: number): boolean => (counts.get(time) ?? 0) >= COVERAGE * days.length;
  const common = all.filter(isCommon);
  const end = common.find((time) => time >= Math.max(...wanted) && wanted.length > 0) ?? Infinity;
  const rare = all.filter((time) => !isCommon(time) && time < end);
  if (rare.length > 0 && common.length > 0)
    warn(`tenors left out, as under ${100 * COVERAGE}% of the dates quote them: ${someOf(rare.map(rounded))}`);
  return common.filter((time) => time <= end);
}

function curveOn({ date, curve }: QuotedCurve, common: Set<number>, isBonds: boolean): Curve {
  const form = CURVE_FORMS.find((key) => curve[key]);
  const spec: CurveObject =
    form && common.size > 0 ? { ...curve, [form]: curve[form]?.filter(([time]) => common.has(Number(time))) } : curve;
  try {
    return buildCurve(spec, createClock(isBonds ? { valuationDate: date } : {}), () => undefined);
  } catch (error) {
    throw error instanceof MontegpuError ? reworded(error, 'history', (reason) => `on ${date}: ${reason}`) : error;
  }
}

/** Time runs in steps from one date to the next; a step's length is the mean of theirs, weekends included. */
function stepsBetween(days: Day[]): Pick<Panel, 'steps'> & Pick<Sample, 'yearsPerStep' | 'holidays' | 'gaps'> {
  const lengths = days.slice(1).map((day, i) => day - days[i]);
  const usual = lengths.toSorted((a, b) => a - b)[lengths.length >> 1];
  const isGap = (i: number): boolean => lengths[i] > Math.max(LONGEST_HOLIDAY_DAYS, 1.5 * usual);
  const all = lengths.map((_, i) => i);
  const steps = all.filter((i) => !isGap(i));
  const closed = (i: number): number =>
    Array.from({ length: lengths[i] - 1 }, (_, k) => days[i] + k + 1).filter((day) => !isWeekend(day)).length;
  return {
    steps,
    yearsPerStep: total(steps.map((i) => lengths[i])) / steps.length / DAYS_PER_YEAR,
    holidays: usual === 1 ? total(steps.map(closed)) : 0,
    gaps: all.filter(isGap).map((i) => ({ from: formatDate(days[i]), to: formatDate(days[i + 1]) })),
  };
}

/**
 * Each bond or bill has noise of its own, which the forward from s to t magnifies (t + s)/(t − s) times. Tenors that
 * at least double keep that to 3.
 */
function wellApart(tenors: number[]): number[] {
  const kept = tenors.slice(-1);
  for (const tenor of tenors.toReversed()) if (tenor <= kept[0] / 2 && tenor > 0) kept.unshift(tenor);
  return kept.length >= Math.min(tenors.length, 3) ? kept : tenors;
}

function yearsOf(tenor: Time, path: string): number {
  if (typeof tenor === 'string' && !parseTenor(tenor)) throw invalid(path, 'must be years (0.25) or a tenor ("3M")');
  const years = createClock().pillar(tenor, path);
  if (years < 0) throw invalid(path, 'must not be negative');
  return years;
}

export async function panelOf(
  history: CurveHistory,
  settings: EstimationSettings,
  turns: Turns,
  warn: (warning: string) => void,
): Promise<Panel> {
  const { layout, kind } = history.reading;
  const inRange = datesIn(history, settings).map((date) => history.on(date));
  const asked = [...new Set(settings.tenors?.map((tenor, i) => yearsOf(tenor, `tenors.${i}`)))].sort((a, b) => a - b);
  const short = settings.shortRate === undefined ? undefined : yearsOf(settings.shortRate, 'shortRate');
  const common = layout === 'bonds' ? [] : commonTenors(inRange, asked.length ? [...asked, short ?? 0] : [], warn);
  const commonSet = new Set(common);
  const used = inRange.filter(
    ({ quotes }) => quotes.filter(({ time }) => commonSet.has(time)).length === common.length,
  );
  const dates = used.map(({ date = '' }) => date);
  const { steps, ...spacing } = stepsBetween(dates.map((date) => parseDate(date)));
  requireLength(steps.length, dates);

  const reach =
    common.at(-1) ?? used.reduce((least, { quotes }) => Math.min(least, quotes.at(-1)?.time ?? 0), Infinity);
  const standard = common.length ? common : [...USUAL_TENORS.filter((tenor) => tenor < reach), reach];
  const tenors = asked.length ? asked : standard.filter((tenor) => tenor > 0 || kind === 'forward');
  const shortTenor = short ?? tenors[0];
  for (const [path, tenor] of [
    ['tenors', tenors[tenors.length - 1]],
    ['shortRate', shortTenor],
  ] as const) {
    if (tenor > reach)
      throw invalid(path, `${rounded(tenor)} is past the longest regular quote, ${rounded(reach)} years`);
  }

  // Quoted instantaneous forwards are taken as they are; otherwise a forward spans the time between two edges.
  const edges = asked.length > 0 || ['forward', 'zero', 'discountFactor'].includes(kind) ? tenors : wellApart(tenors);
  const spans = edges.map((edge, j) => [kind === 'forward' ? edge : (edges[j - 1] ?? 0), edge]);
  const curves: Curve[] = [];
  for (const day of used) {
    curves.push(curveOn(day, commonSet, layout === 'bonds'));
    await turns.giveWay();
  }
  return {
    sample: {
      from: dates[0],
      to: dates[dates.length - 1],
      dates: dates.length,
      changes: steps.length,
      incompleteDates: inRange.length - used.length,
      ...spacing,
      tenors,
      shortTenor,
    },
    shortRates: curves.map((curve) => zeroRate(curve, shortTenor)),
    spotRates: curves.map((curve) => tenors.map((tenor) => zeroRate(curve, tenor))),
    forwardTenors: spans.map(([start, end]) => (start + end) / 2),
    forwardRates: curves.map((curve) =>
      spans.map(([start, end]) => periodForwardRate(curve, start, end, 'continuous')),
    ),
    steps,
  };
}
