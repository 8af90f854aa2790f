// Reading a history of curves, against the CSV parser alone on the same bytes, at three sizes.
// Run it after `npm run compile`: node bench/curve-files.mjs

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { readCurveFile } from '../dist/index.js';

const COLUMNS = 100;
const SIZES = [16_000, 32_000, 64_000];
const REPEATS = 3;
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

async function measure(days) {
  const bytes = history(days);
  const read = async () => (await readCurveFile(bytes)).on();
  const before = process.memoryUsage.rss();
  await read();
  const peakBytes = 1024 * process.resourceUsage().maxRSS - before;
  const parserMs = await fastestMs(() => Papa.parse(new TextDecoder().decode(bytes), { delimiter: ',' }));
  return { days, megabytes: bytes.length / 1e6, parserMs, readerMs: await fastestMs(read), peakBytes };
}

/** Each size runs in a process of its own, so that its peak memory is its own. */
function measureApart(days) {
  return JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--days', String(days)]));
}

if (process.argv[2] === '--days') {
  console.log(JSON.stringify(await measure(Number(process.argv[3]))));
} else {
  const results = SIZES.map(measureApart);
  const oneDecimal = (value) => Number(value.toFixed(1));
  console.log(`Reading a curve history of ${COLUMNS} tenors`);
  console.table(
    results.map(({ days, megabytes, parserMs, readerMs, peakBytes }) => ({
      days,
      MB: oneDecimal(megabytes),
      'reader / parser': oneDecimal(readerMs / parserMs),
      'ms per MB': oneDecimal(readerMs / megabytes),
      'peak memory / file': oneDecimal(peakBytes / 1e6 / megabytes),
    })),
  );
  if (results.some(({ readerMs, parserMs }) => readerMs > MOST_TIMES_THE_PARSER * parserMs)) {
    console.error(`The reader took more than ${MOST_TIMES_THE_PARSER} times as long as the parser.`);
    process.exitCode = 1;
  }
}
