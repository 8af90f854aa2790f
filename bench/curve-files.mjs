// Reading a history of curves, against the CSV parser alone on the same bytes, at three sizes.

import Papa from 'papaparse';
import { readCurveFile } from '../dist/index.js';
import { callApart, peakResidentBytes } from './support/apart.mjs';
import { atMost, format, heading, report } from './support/report.mjs';
import { isQuick } from './support/rounds.mjs';

const COLUMNS = 100;
const SIZES = isQuick ? [1000, 2000, 4000] : [16_000, 32_000, 64_000];
const REPEATS = 2;
const MOST_TIMES_THE_PARSER = 10;

function history(days) {
  const tenors = Array.from({ length: COLUMNS }, (_, i) => `${3 * (i + 1)} Mo`);
  const lines = [Buffer.from(`Date,${tenors}\n`)];
  for (let day = 0; day < days; day++) {
    const date = new Date(Date.UTC(1900, 0, 1 + day)).toISOString().slice(0, 10);
    lines.push(Buffer.from(`${date},${tenors.map((_, i) => (4 + Math.sin(day / 300 + i / 40)).toFixed(6))}\n`));
  }
  return Buffer.concat(lines);
}

async function fastestMs(work) {
  let fastest = Infinity;
  for (let i = 0; i < REPEATS; i++) {
    const start = performance.now();
    await work();
    fastest = Math.min(fastest, performance.now() - start);
  }
  return fastest;
}

export async function measure(days) {
  const bytes = history(days);
  const read = async () => (await readCurveFile(bytes)).on();
  const before = process.memoryUsage.rss();
  await read();
  const peakBytes = peakResidentBytes() - before;
  const parserMs = await fastestMs(() => Papa.parse(new TextDecoder().decode(bytes), { delimiter: ',' }));
  return { megabytes: bytes.length / 1e6, parserMs, readerMs: await fastestMs(read), peakBytes };
}

export async function run() {
  heading(`curve-files: reading a history of ${COLUMNS} tenors`);
  for (const days of SIZES) {
    const { megabytes, parserMs, readerMs, peakBytes } = await callApart(import.meta.url, 'measure', days);
    const label = `${format(days)} days, ${format(megabytes)} MB`;
    report(`${label}: time`, readerMs / megabytes, 'ms per MB');
    report(`${label}: against the CSV parser alone`, readerMs / parserMs, '× the time', atMost(MOST_TIMES_THE_PARSER));
    report(`${label}: peak memory`, peakBytes / 1e6 / megabytes, '× the file');
  }
}
