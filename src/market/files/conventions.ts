import type { Compounding, RateKind, RateUnit, ReadingOptions } from '../../job/curve-schema.js';
import { invalid } from '../../job/errors.js';
import { rounded } from '../../job/wording.js';
import { TIMES_A_YEAR } from '../rates.js';
import { ambiguous, flagOf } from './faults.js';
import type { Layout, Series } from './layout.js';
import { type Facts, publisherFacts } from './publishers.js';

/** What a table's figures mean. */
export interface Conventions {
  publisher?: string;
  kind: RateKind;
  unit: RateUnit;
  /** Of zero rates. */
  compounding?: Compounding;
  /** Coupons a year, of par yields. */
  frequency?: number;
}

/** What the figures themselves show of their unit. */
export interface Evidence {
  /** The largest size among figures with no sign of a unit; undefined if there are none. */
  largestPlain?: number;
  /** A unit that figures carry, as "4.2%" does. */
  marked?: RateUnit;
  longestTenor: number;
  hasPercentFormat: boolean;
}

type Words<Meaning extends string> = Partial<Record<Meaning, RegExp>>;

const KIND_WORDS: Words<RateKind> = {
  par: /\bpar\b|swap|constant maturity|to maturity|\bytm\b|到期/i,
  zero: /\bzero|\bspot\b|nullkupon|即期/i,
  forward: /\bforwards?\b(?! looking)|\bfwds?\b|远期/i,
  discountFactor: /discount ?factor|\bdfs?\b|^discount$/im,
  bankDiscount: /bank discount|discount basis/i,
  billYield: /weeks coupon equivalent/i,
};

const UNIT_WORDS: Words<RateUnit> = {
  percent: /(?<!\d ?)%|\bper ?cent|\bpct\b|prozent/i,
  decimal: /\bdecimals?\b(?! (?:places?|points?|commas?))(?<!(?:\d|two|three|four) decimals?)/i,
  basisPoints: /(?<!\d ?)\b(?:bps?|basis ?points)\b/i,
};

const COMPOUNDING_WORDS: Words<Compounding> = {
  continuous: /continuous/i,
  simple: /\bsimple\b/i,
  annual: /(?<!semi ?)\bannual(?:ly)? comp|compound\w*:? annual|[(,] ?annual ?[),]|^annual$/im,
  semiannual: /semi ?annual/i,
  quarterly: /quarterly comp|compound\w*:? quarterly|[(,] ?quarterly ?[),]|^quarterly$/im,
  monthly: /monthly comp|compound\w*:? monthly/i,
};

function meaningsIn<Meaning extends string>(text: string, words: Words<Meaning>): Meaning[] {
  const spaced = text.replace(/([a-z])([A-Z])/g, '$1 $2').replace(/[_-]/g, ' ');
  return (Object.keys(words) as Meaning[]).filter((meaning) => words[meaning]?.test(spaced));
}

/** The meaning in the first text that has any. Two in one text are a question for the user. */
function stated<Meaning extends string>(
  key: keyof ReadingOptions,
  words: Words<Meaning>,
  texts: string[],
): Meaning | undefined {
  const meanings = texts.map((text) => meaningsIn(text, words)).find((found) => found.length > 0) ?? [];
  if (meanings.length > 1)
    throw ambiguous(key, `the table speaks of both ${meanings.join(' and ')}`, meanings.join(' or '));
  return meanings[0];
}

/** Each convention comes from the user, else a publisher's series code, else the table's words, else its publisher. */
export function findConventions(
  layout: Layout,
  series: Series,
  sheetName: string,
  evidence: Evidence,
  options: ReadingOptions,
  notices: string[],
): Conventions {
  const facts = series.facts ?? publisherFacts(layout.title);
  const texts = series.facts ? [] : [series.heading, layout.title, sheetName];
  const assumed = <Value>(value: Value, what: string, reading: string, key: keyof ReadingOptions): Value => {
    notices.push(`the table does not say ${what}, so they are read as ${reading}; ${flagOf(key)} says otherwise`);
    return value;
  };
  const kind =
    options.kind ??
    stated('kind', KIND_WORDS, texts) ??
    facts?.kind ??
    assumed<RateKind>('par', 'what kind of rates it holds', 'par yields', 'kind');
  if (options.compounding && kind !== 'zero') {
    throw invalid(
      'curve.compounding',
      `applies to zero rates, but the figures are read as "${kind}"; add --kind zero if they are`,
    );
  }
  if (options.frequency && kind !== 'par') throw invalid('curve.frequency', `applies to par yields, not to "${kind}"`);
  const unit = options.unit ?? findUnit(kind, [...texts, layout.notes], facts, evidence);
  const conventions = { publisher: facts?.publisher, kind, unit };

  if (kind === 'zero') {
    const compounding =
      options.compounding ??
      stated('compounding', COMPOUNDING_WORDS, [...texts, layout.notes]) ??
      facts?.compounding ??
      assumed<Compounding>('continuous', 'how its zero rates compound', 'continuous', 'compounding');
    return { ...conventions, compounding };
  }
  if (kind === 'forward' && !options.kind && !facts && !/instantaneous/i.test(texts.join())) {
    assumed(kind, 'what period its forward rates cover', 'instantaneous', 'kind');
  }
  if (kind !== 'par') return conventions;
  const coupons = options.frequency ? undefined : stated('frequency', COMPOUNDING_WORDS, texts);
  const perYear = coupons === 'continuous' || coupons === 'simple' || !coupons ? undefined : TIMES_A_YEAR[coupons];
  const frequency =
    options.frequency ??
    perYear ??
    facts?.frequency ??
    assumed(2, 'how often its yields pay', 'semiannual', 'frequency');
  return { ...conventions, frequency };
}

/** No market's whole curve, out to ten years and over a whole file, has stayed this close to zero in percent. */
const TOO_SMALL_FOR_PERCENT = 0.2;

function findUnit(kind: RateKind, texts: string[], facts: Facts | undefined, evidence: Evidence): RateUnit {
  const { largestPlain: largest, marked, longestTenor, hasPercentFormat } = evidence;
  if (largest === undefined) return marked ?? 'percent';
  const unsure = (why: string, choices = 'percent or decimal'): Error =>
    ambiguous('unit', `the largest figure is ${rounded(largest)}, ${why}`, choices);
  if (marked) {
    if (largest < 1) throw unsure('and only some figures carry a unit');
    return marked;
  }
  if (kind === 'discountFactor') return largest > 5 ? 'percent' : 'decimal';
  if (hasPercentFormat && largest < TOO_SMALL_FOR_PERCENT) return 'decimal';
  if (hasPercentFormat && largest < 1) throw unsure('and the workbook shows some numbers as percent');

  const said = stated('unit', UNIT_WORDS, texts);
  const unit = said ?? facts?.unit;
  if (unit === 'decimal' && largest >= 1) throw unsure('though these should be decimals');
  if (!said && unit === 'percent' && largest < TOO_SMALL_FOR_PERCENT && longestTenor >= 10) {
    throw unsure(`though files of the ${facts?.publisher} are in percent`);
  }
  if (unit) return unit;
  if (largest < 1) throw unsure(`which may mean ${rounded(largest)}% or ${rounded(100 * largest)}%`);
  if (largest > 100) throw unsure('and the table gives no unit', 'percent or basisPoints');
  return 'percent';
}
