import { MontegpuError, messageOf } from '../../job/errors.js';
import { printable } from '../../job/wording.js';
import { badFile, enforceFileLimit } from './faults.js';
import { type Sheet, toRows } from './sheet.js';

/** The sheets of an xlsx workbook, in order. */
export async function readWorkbook(bytes: Uint8Array): Promise<Sheet[]> {
  const [zip, xlsx] = await Promise.all([import('fflate'), import('read-excel-file/universal')]);
  try {
    let unpacked = 0;
    const names: string[] = [];
    zip.unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        unpacked += originalSize;
        names.push(name);
        return false;
      },
    });
    enforceFileLimit(unpacked, 'bytes', 'bytes when unpacked');
    if (!names.includes('xl/workbook.xml')) {
      throw badFile('this is an archive but no xlsx workbook; unpack it, or save the table as xlsx or CSV');
    }
    const parts = zip.unzipSync(bytes, { filter: ({ name }) => /\.(?:xml|rels)$/.test(name) });
    const xmlOf = (name: string): string => new TextDecoder().decode(parts[name]);
    const extents = Object.keys(parts).map((name) => extentOf(xmlOf(name)));
    enforceFileLimit(
      extents.reduce((sum, { rows }) => sum + rows, 0),
      'rows',
    );
    enforceFileLimit(
      extents.reduce((sum, { rows, columns }) => sum + rows * columns, 0),
      'cells',
    );
    const hasPercentFormat = usesPercentFormat(xmlOf('xl/styles.xml'));

    // Repacked without compression, the reader sees just what was measured, and starts no worker to inflate it.
    const sheets = await xlsx.default(new Blob([zip.zipSync(parts, { level: 0 })]));
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: toRows(data.map((row) => row.map(cellText))),
      hasPercentFormat,
    }));
  } catch (error) {
    if (error instanceof MontegpuError) throw error;
    throw badFile(`the workbook is damaged or cut short (${printable(messageOf(error).slice(0, 100))})`, error);
  }
}

function cellText(cell: unknown): string {
  if (!(cell instanceof Date)) return String(cell ?? '');
  return Number.isNaN(cell.getTime()) ? '#DATE' : cell.toISOString().slice(0, 10);
}

/** The reader fills the whole rectangle up to the furthest cell, however few cells there are. */
function extentOf(xml: string): { rows: number; columns: number } {
  let [rows, columns] = [0, 0];
  for (const [, letters, digits] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    let column = 0;
    for (const letter of letters) column = 26 * column + letter.charCodeAt(0) - 64;
    [rows, columns] = [Math.max(rows, Number(digits)), Math.max(columns, column)];
  }
  return { rows, columns };
}

function usesPercentFormat(styles: string): boolean {
  const custom = (styles.match(/<(?:\w+:)?numFmt\s[^<>]*>/g) ?? []).filter((tag) => /(?<!\\|&quot;)%/.test(tag));
  const idsIn = (xml: string): string[] => [...xml.matchAll(/numFmtId="(\d+)"/g)].map(([, id]) => id);
  const percentIds = new Set(['9', '10', ...idsIn(custom.join(''))]);
  const cellStyles = styles.slice(styles.indexOf('cellXfs'), styles.lastIndexOf('cellXfs'));
  return idsIn(cellStyles).some((id) => percentIds.has(id));
}
