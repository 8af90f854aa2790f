import { printable } from '../job/wording.js';

const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** The columns that text takes up in a terminal. */
function widthOf(text: string): number {
  return [...text.replace(/\p{Mark}/gu, '').replace(WIDE, '  ')].length;
}

/** Rows in aligned columns, with no final newline. Columns that `align` does not name are left-aligned. */
export function formatTable(rows: string[][], align: ('left' | 'right')[] = []): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, widthOf(cell));
  }
  const padded = (cell: string, i: number): string => {
    const gap = ' '.repeat(widths[i] - widthOf(cell));
    return align[i] === 'right' ? gap + cell : cell + gap;
  };
  return cells.map((row) => row.map(padded).join('  ').trimEnd()).join('\n');
}
