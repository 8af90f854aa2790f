import { enforceFileLimit, FILE_LIMITS } from './faults.js';

/** A row that is not empty, with its number as a spreadsheet would show it. */
export interface Row {
  number: number;
  cells: string[];
}

/** A grid of text, whatever kind of file it came from. */
export interface Sheet {
  name?: string;
  rows: Row[];
  /** Some cells are numbers that display as percent: they hold 0.042 where the user sees 4.2%. */
  hasPercentFormat?: boolean;
}

/** A cell without padding, stray quotes or a spreadsheet's guards (`="4.2"`, `'4.2`). Empty where the row has none. */
export function cellAt(row: Row, column: number): string {
  return tidy(row.cells[column] ?? '');
}

export function tidy(cell: string): string {
  if (/^[\w./:-]*$/.test(cell)) return cell;
  const plain = cell
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/[\u2010-\u2015\u2212]/g, '-');
  return plain
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^=?"(.*)"$|^'(.*?)'?$/, '$1$2')
    .trim();
}

export function textOf(rows: readonly Row[]): string {
  return rows.map(({ cells }) => cells.slice(0, 200).map(tidy).join(' ').trim().slice(0, 2000)).join('\n');
}

export function toRows(grid: string[][]): Row[] {
  const rows: Row[] = [];
  grid.forEach((cells, i) => {
    if (cells.length > FILE_LIMITS.columns) enforceFileLimit(cells.length, 'columns');
    if (cells.some((cell) => cell.trim() !== '')) rows.push({ number: i + 1, cells });
  });
  return rows;
}
