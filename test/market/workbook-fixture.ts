import { strToU8, zipSync } from 'fflate';

const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** A cell is text, a number, a Date, `{percent}` for a number shown as percent, or `{at, value}` to place it. */
function cellXml(cell, at) {
  if (cell === null) return '';
  if (typeof cell === 'string') return `<c r="${at}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  if (cell instanceof Date) return `<c r="${at}" s="1"><v>${cell.getTime() / 86_400_000 + 25_569}</v></c>`;
  if (cell.percent !== undefined) return `<c r="${at}" s="2"><v>${cell.percent}</v></c>`;
  return `<c r="${cell.at ?? at}"><v>${cell.value ?? cell}</v></c>`;
}

function sheetXml(rows) {
  const rowXml = (row, i) =>
    `<row r="${i + 1}">${row.map((cell, j) => cellXml(cell, `${String.fromCharCode(65 + j)}${i + 1}`)).join('')}</row>`;
  return `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`;
}

/** The bytes of an xlsx workbook, from rows by sheet name. */
export function workbook(sheets) {
  const each = (xml) => Object.keys(sheets).map(xml).join('');
  const formats = JSON.stringify(sheets).includes('"percent":') ? [0, 14, 10] : [0, 14];
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONSHIPS}"><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="s${i}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="styles" Type="${RELATIONSHIPS}/styles" Target="styles.xml"/>${each((_, i) => `<Relationship Id="s${i}" Type="${RELATIONSHIPS}/worksheet" Target="worksheets/${i}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': `<styleSheet><cellXfs>${formats.map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(Object.values(sheets).map((rows, i) => [`xl/worksheets/${i}.xml`, sheetXml(rows)])),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
