// npm run bench -- [--quick] [SUITE...]. Every other .mjs file in this folder is a suite that exports `run({ engine })`.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { createEngine } from '../dist/node.js';
import { fail, tally } from './support/report.mjs';
import { isQuick, ROUNDS } from './support/rounds.mjs';

const FIRST = 'throughput';
/** These run only when named. */
const LONG = ['bias', 'cluster', 'soak'];

function chooseSuites() {
  const all = readdirSync(new URL('.', import.meta.url))
    .filter((file) => file.endsWith('.mjs') && file !== 'run.mjs')
    .map((file) => file.slice(0, -'.mjs'.length))
    .sort((a, b) => Number(b === FIRST) - Number(a === FIRST) || a.localeCompare(b));
  const named = process.argv.slice(2).filter((word) => word !== '--quick');
  const unknown = named.find((name) => !all.includes(name));
  if (unknown) {
    console.error(`There is no suite "${unknown}". Usage: npm run bench -- [--quick] [${all.join(' | ')}]...`);
    process.exit(2);
  }
  return named.length > 0 ? named : all.filter((name) => !LONG.includes(name));
}

function printHeader({ name, software }) {
  console.log(`Adapter: ${name}`);
  if (software) console.log("This is a SOFTWARE adapter, which runs on the CPU. No figure below is a GPU's.");
  else console.log('This is a hardware GPU. The targets were set for a software adapter on two cores.');
  console.log(`Host: ${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
  console.log(
    `A figure with a range is the median of interleaved rounds, ${ROUNDS} as a rule, with the least and most.`,
  );
  if (isQuick) console.log('With --quick the runs are too short for true timings.');
}

const suites = chooseSuites();
const engine = await createEngine({ backend: 'gpu' }).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
printHeader(engine.adapter);
const start = performance.now();
for (const name of suites) {
  try {
    const { run } = await import(`./${name}.mjs`);
    await run({ engine });
  } catch (error) {
    fail(`${name}: ${error.stack ?? error}`);
  }
}
engine.dispose();
const seconds = Math.round((performance.now() - start) / 1000);
const outcome = process.exitCode ? 'A check FAILED.' : 'No check failed.';
// Dawn keeps the process alive.
process.stdout.write(`\nTargets: ${tally.met} met, ${tally.missed} missed, in ${seconds} s. ${outcome}\n`, () =>
  process.exit(),
);
