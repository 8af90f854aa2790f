// `npm start`: prices the first examples, a million paths each.
import { fileURLToPath } from 'node:url';
import { createEngine, readJobFile } from '../dist/node.js';

const NAMES = ['asian', 'barrier', 'lookback', 'hull-white-cap', 'hjm-cap'];
const WIDTHS = [-30, 12, 10, 12, 11, 6, 9];

const printRow = (...cells) =>
  console.log(cells.map((cell, i) => (WIDTHS[i] < 0 ? cell.padEnd(-WIDTHS[i]) : cell.padStart(WIDTHS[i]))).join(' '));

const engine = await createEngine();
const { adapter, notice } = engine;
console.log(notice ?? `On ${adapter.name}${adapter.software ? ', a software adapter: these are not GPU times' : ''}`);
console.log();
printRow('job', 'price', 'error', 'closed form', 'paths', 'steps', 'time');
for (const name of NAMES) {
  const file = `examples/${name}.json`;
  const job = await readJobFile(fileURLToPath(new URL(`../${file}`, import.meta.url)));
  const { price, standardError, analytic, paths, steps, timing } = await engine.price(job);
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(standardError)));
  const figures = [price, standardError, analytic].map((figure) => figure?.toFixed(decimals) ?? '');
  printRow(file, ...figures, paths.toLocaleString('en-US'), String(steps), `${Math.round(timing.totalMs)} ms`);
}
engine.dispose();
console.log('\nTimes include compiling each kernel. For your own job: node dist/cli.js price JOB.json');
