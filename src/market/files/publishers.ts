import type { Compounding, RateKind, RateUnit } from '../../job/curve-schema.js';
import { findTenor } from './cell-values.js';

/** What a publisher's files hold without saying so. */
export interface Facts {
  publisher: string;
  kind?: RateKind;
  unit?: RateUnit;
  compounding?: Compounding;
  frequency?: number;
  /** The series to take from a file that holds several of one curve. */
  isPreferred?: boolean;
}

/** A tenor as a heading or cell gives it. `rest` tells one series from another. */
export interface TenorLabel {
  years: number;
  rest: string;
  facts?: Facts;
}

const TREASURY_PAR = { kind: 'par', unit: 'percent', frequency: 2 } as const;
const FED = { publisher: 'Federal Reserve', unit: 'percent' } as const;
const ECB = { publisher: 'European Central Bank', unit: 'percent' } as const;
const CONTINUOUS_ZERO = { kind: 'zero', compounding: 'continuous' } as const;

/** Series codes. Each captures its `series`, and its tenor as `years`, `months`, `hundredths` or a `label`. */
const CODES: [RegExp, Facts][] = [
  [/^(?:H15\/H15\/)?(?<series>RIFLGFC)(?:M(?<months>\d\d)|Y(?<years>\d\d))_N\.\w+$/i, { ...FED, ...TREASURY_PAR }],
  [/^(?<series>[DW]?GS)(?:(?<months>\d)MO?|(?<years>\d\d?))$/i, { publisher: 'FRED', ...TREASURY_PAR }],
  [/^(?<series>SVENY)(?<years>\d\d)$/i, { ...FED, ...CONTINUOUS_ZERO, isPreferred: true }],
  [/^(?<series>SVENPY)(?<years>\d\d)$/i, { ...FED, ...TREASURY_PAR }],
  [/^(?<series>SVENF)(?<years>\d\d)$/i, { ...FED, kind: 'forward' }],
  [/^(?<series>ZC)(?<hundredths>\d{3,4})YR$/i, { publisher: 'Bank of Canada', ...CONTINUOUS_ZERO, unit: 'decimal' }],
  [/(?:^|SV_C_YM\.)(?<series>SR)_(?<label>(?:\d+[YM]){1,2})\b/i, { ...ECB, ...CONTINUOUS_ZERO, isPreferred: true }],
  [/(?:^|SV_C_YM\.)(?<series>IF)_(?<label>(?:\d+[YM]){1,2})\b/i, { ...ECB, kind: 'forward' }],
  // The ECB's par yields are for a coupon paid continuously, which monthly coupons come close to.
  [/(?:^|SV_C_YM\.)(?<series>PY)_(?<label>(?:\d+[YM]){1,2})\b/i, { ...ECB, kind: 'par', frequency: 12 }],
];

/** Wording, in a table's title and header, by which its publisher is known. */
const SIGNATURES: [RegExp, Facts][] = [
  [/weeks (?:bank discount|coupon equivalent)/i, { publisher: 'US Treasury', unit: 'percent' }],
  [/^date(?=.* [36] Mo\b)(?=.* 10 Yr\b)(?: [\d.]+ (?:Mo|Month|Yr))+$/im, { publisher: 'US Treasury', ...TREASURY_PAR }],
  [/\bUK .{0,80}(?:spot|forward) curve/i, { publisher: 'Bank of England', unit: 'percent', compounding: 'continuous' }],
  [
    /国債金利情報|^基準日 1年|^Interest Rate .*\(Unit : %\)\nDate 1Y/m,
    { publisher: "Japan's Ministry of Finance", ...TREASURY_PAR },
  ],
  [/标准期限/, { publisher: 'ChinaBond', kind: 'par', frequency: 1 }],
];

export function tenorLabel(label: string): TenorLabel | undefined {
  for (const [pattern, facts] of CODES) {
    const code = pattern.exec(label)?.groups;
    if (!code) continue;
    const { years = 0, months = 0, hundredths = 0, label: tenor = '', series } = code;
    const total = +years + +months / 12 + +hundredths / 100 + (findTenor(tenor)?.years ?? 0);
    return { years: total, rest: series.toUpperCase(), facts };
  }
  return findTenor(label);
}

export function publisherFacts(text: string): Facts | undefined {
  return SIGNATURES.find(([pattern]) => pattern.test(text))?.[1];
}
