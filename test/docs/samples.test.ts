// Runs the code in the README and docs/: each js block as a module, each json block as a job.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LIMITS, parseJob } from 'montegpu';
import { expect, test } from 'vitest';
import { gpu } from '../support/engines.js';

const pages = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []))];
const blocks = (language) =>
  pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
      ([, code], i) => [page, i + 1, code],
    ),
  );

test.each(blocks('js'))('%s: program %i runs', (_, __, code) => {
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', code], {
    encoding: 'utf8',
    timeout: 150_000,
    killSignal: 'SIGKILL',
  });
  expect(status, stderr).toBe(0);
});

test.each(blocks('json'))('%s: job %i runs', async (_, __, text) => {
  const job = parseJob(text);
  const small = { ...job, simulation: { ...job.simulation, paths: 4096, tolerance: undefined } };
  if (job.fit) expect((await gpu.calibrate(job)).converged).toBe(true);
  else expect((await (job.scenarios ? gpu.simulate(small) : gpu.price(small))).warnings).toEqual([]);
});

test.each(pages)('%s links to files that exist', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
    join(dirname(page), target),
  );
  expect(links.filter((target) => !existsSync(target))).toEqual([]);
});

test('every limit and error code is documented', () => {
  const page = readFileSync('docs/errors.md', 'utf8').replace(/ +/g, ' ');
  for (const [name, limit] of Object.entries(LIMITS))
    expect(page).toContain(`| \`${name}\` | ${limit.toLocaleString('en-US')} |`);
  for (const [, code] of readFileSync('src/job/errors.ts', 'utf8').matchAll(/\| '([A-Z_]+)'/g))
    expect(page).toContain(`\`${code}\``);
});
