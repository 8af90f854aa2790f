import { invalid } from '../../job/errors.js';
import { quoted } from '../../job/wording.js';
import { looksLikeDate } from './cell-dates.js';
import { findTenor, parseNumber } from './cell-values.js';
import { ambiguous, badFile, enforceFileLimit } from './faults.js';
import { type Sheet, tidy, toRows } from './sheet.js';

const SAMPLE_LENGTH = 1 << 16;
const DELIMITERS = ['\t', ';', ',', '|'];
/** Columns that are lined up with spaces, or parted by just one. */
const GAPS = [/ {2,}/g, / +/g];

/** Legacy encodings, each with words that show it is the right one. */
const LEGACY_ENCODINGS: [string, RegExp][] = [
  ['shift_jis', /基準日|日付|金利|利回り|\d年/],
  ['gb18030', /日期|期限|收益率|\d年/],
  ['euc-jp', /基準日|日付|金利|利回り/],
];

/** Delimited text in any common encoding. */
export async function readTextSheet(bytes: Uint8Array, encoding?: string): Promise<Sheet> {
  let text = decode(bytes, encoding ?? guessEncoding(bytes));
  const head = text.slice(0, SAMPLE_LENGTH);
  if (head.includes('\0')) throw ambiguous('encoding', 'the file is not text, or is in an unknown encoding', 'NAME');
  if (/^\s*(?:<[!?a-z]|\{\s*"|\[\s*[[{])/i.test(head)) {
    throw badFile('this is a web page, XML or JSON, not a table; download it as CSV or xlsx');
  }
  enforceSize(text);
  text = text.replace(/\r+\n?/g, '\n').replace(/\p{Cc}(?<![\n\t])\s{0,4}$/u, '');

  const { default: Papa } = await import('papaparse');
  const parse = (part: string, delimiter: string) => Papa.parse<string[]>(part, { delimiter, newline: '\n' });
  const splitters = [
    ...DELIMITERS.map((delimiter) => (part: string) => parse(part, delimiter)),
    ...GAPS.map((gap) => (part: string) => parse(part.replace(/^ +/gm, '').replace(gap, '\t'), '\t')),
  ];
  const sample = text.slice(0, SAMPLE_LENGTH).split('\n', 120).join('\n');
  const scores = splitters.map((split) => countValues(split(sample).data));
  const bestDelimited = Math.max(...scores.slice(0, DELIMITERS.length));
  // Spaces also stand inside cells, so they must do clearly better.
  const best = Math.max(...scores) > 3 * bestDelimited ? Math.max(...scores) : bestDelimited;
  const chosen = scores.indexOf(best);
  if (chosen >= DELIMITERS.length) enforceSize(text, ' ');
  const { data, errors } = splitters[chosen](text);
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes' || code === 'InvalidQuotes');
  if (unclosed)
    throw badFile(`row ${(unclosed.row ?? 0) + 1} has a quotation mark that is not closed where its cell ends`);
  return { rows: toRows(data) };
}

/**
 * The right delimiter is the one that leaves the most cells that are wholly a number, a date or a tenor.
 * Both ends of a row stand for all of it.
 */
function countValues(grid: string[][]): number {
  const isValue = (cell: string): boolean =>
    parseNumber(cell) !== undefined || looksLikeDate(cell) || findTenor(cell)?.rest === '';
  const rows = grid.filter((cells) => cells.length > 1).map((cells) => cells.toSpliced(8, cells.length - 16).map(tidy));
  // A cell that holds another delimiter is the mark of a wrong split.
  return rows.filter((cells) => !/[;\t|]/.test(cells[0])).reduce((sum, cells) => sum + cells.filter(isValue).length, 0);
}

function enforceSize(text: string, delimiters = DELIMITERS.join('')): void {
  const isDelimiter = new Uint8Array(128);
  for (const delimiter of delimiters) isDelimiter[delimiter.charCodeAt(0)] = 1;
  let [feeds, returns, cells] = [0, 0, 0];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 10) feeds++;
    else if (code === 13) returns++;
    else if (code < 128) cells += isDelimiter[code];
  }
  enforceFileLimit(Math.max(feeds, returns), 'rows');
  enforceFileLimit(cells, 'cells');
}

function decode(bytes: Uint8Array, encoding: string): string {
  const text = tryDecoding(bytes, encoding, false);
  if (text === undefined)
    throw invalid('curve.encoding', `${quoted(encoding)} is not known; try utf-8, shift_jis or gbk`);
  return text;
}

function tryDecoding(bytes: Uint8Array, encoding: string, fatal: boolean): string | undefined {
  try {
    // Streaming lets a sample end in the middle of a character.
    return new TextDecoder(encoding, { fatal }).decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

function guessEncoding(bytes: Uint8Array): string {
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  const zerosAt = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || zerosAt(1) > sample.length / 4) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || zerosAt(0) > sample.length / 4) return 'utf-16be';
  if (tryDecoding(sample, 'utf-8', true) !== undefined) return 'utf-8';
  const legacy = LEGACY_ENCODINGS.find(([name, words]) => words.test(tryDecoding(sample, name, true) ?? ''));
  return legacy?.[0] ?? 'windows-1252';
}
