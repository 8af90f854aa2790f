// The built command line, run as a user would run it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readJobFile } from 'montegpu';
import { afterAll, expect, test } from 'vitest';
import { gpu } from '../support/engines.js';
import { asian, call, cap, gbm, hullWhite } from '../support/jobs.js';

const folder = mkdtempSync(join(tmpdir(), 'montegpu-'));
afterAll(() => rmSync(folder, { recursive: true }));
const { EGL_PLATFORM, ...env } = process.env;
const job = { curve: 0.05, model: gbm, product: asian, simulation: { paths: 4096 } };

function saved(name, contents) {
  writeFileSync(join(folder, name), typeof contents === 'string' ? contents : JSON.stringify(contents));
  return join(folder, name);
}

const run = (args, input) =>
  spawnSync(process.execPath, ['dist/cli.js', ...args], {
    input: input && JSON.stringify(input),
    encoding: 'utf8',
    env,
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });

test('price --json prints what the library gives, with no flags or environment, and exits by itself', async () => {
  const { stdout, status } = run(['price', saved('job.json', job), '--json', '--paths', '10,001', '--seed', 'text']);
  const expected = await gpu.price({ ...job, simulation: { paths: 10_001, seed: 'text' } });
  expect({ ...JSON.parse(stdout), timing: 0 }).toEqual({ ...expected, timing: 0 });
  expect(status).toBe(0);
});

test('a script that never disposes of its engine exits by itself', () => {
  const code = `import { createEngine } from 'montegpu'; console.log((await (await createEngine()).price(${JSON.stringify(job)})).backend)`;
  expect(
    spawnSync(process.execPath, ['--input-type=module', '-e', code], { encoding: 'utf8', env, timeout: 60_000 }),
  ).toMatchObject({ stdout: 'gpu\n', status: 0 });
});

test("the table shows a book with its Greeks, names the software adapter, and keeps users' names as text", () => {
  const { stdout } = run(['price', '-', '--greeks', 'delta'], {
    ...job,
    product: undefined,
    products: [{ ...call, name: 'a\u001b[2Jb' }, asian],
  });
  expect(stdout).toMatch(/^total +\d+\.\d+\n/);
  expect(stdout).toMatch(/a\\u001b\[2Jb +10\.\d+ +0\.\d+ +10\.45/);
  expect(stdout).toMatch(/asian 2: delta +0\.\d+/);
  expect(stdout.includes('a software adapter')).toBe(gpu.adapter.software);
});

test("a Treasury file gives the curve, by flag or from the job's own folder", async () => {
  const file = saved(
    'yields.csv',
    'Date,"3 Mo","1 Yr","2 Yr","5 Yr"\n01/03/2024,5.1,4.9,4.5,4.1\n01/02/2024,5.0,4.8,4.4,4.0\n12/29/2023,5,5,5,5\n',
  );
  const rates = { model: hullWhite, product: cap, simulation: { paths: 4096 } };
  const expected = await gpu.price({
    ...rates,
    curve: {
      parYields: [
        [0.25, 0.05],
        [1, 0.048],
        [2, 0.044],
        [5, 0.04],
      ],
    },
  });
  const byFlag = run(['price', '-', '--json', '--curve', file, '--date', '2024-01-02'], rates);
  const byKey = run([
    'price',
    saved('cap.json', { ...rates, curve: { file: 'yields.csv' } }),
    '--json',
    '--date',
    '2024-01-02',
  ]);
  for (const { stdout } of [byFlag, byKey]) expect(JSON.parse(stdout).price).toBeRelativelyClose(expected.price, 1e-6);
});

test.each([
  [['price', '-'], { ...job, modle: 1 }, 'modle: unknown key; did you mean "model"?'],
  [['price', '-', '--paths', 'many'], job, 'simulation.paths'],
  [['price', '-', '--date', '2024-01-02'], job, 'name one with --curve'],
  [['price', '-', '--backend', 'tpu'], job, 'auto, gpu, cpu'],
  [['price', '-'], [job], 'must hold one job'],
  [['price', join(folder, 'none.json')], undefined, 'no such file'],
  [['simulate', '-', '--out', join(folder, 'none', 'x.csv')], job, '--out'],
  [['prize'], undefined, 'price'],
])('%j is bad input: status 2, and no stack trace', (args, input, message) => {
  const { stdout, stderr, status } = run(args, input);
  expect({ stdout, status }).toEqual({ stdout: '', status: 2 });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n +at /);
});

test('devices lists the adapter', () => {
  expect(JSON.parse(run(['devices', '--json']).stdout)[0]).toEqual(gpu.adapter);
});

test('simulate writes every path as CSV, with names that no spreadsheet runs', () => {
  const out = join(folder, 'paths.csv');
  run(
    [
      'simulate',
      '-',
      '--paths',
      '5000',
      '--times',
      '0,6M',
      '--observe',
      '-spot',
      '--observe',
      'max(spot, 1)',
      '--out',
      out,
    ],
    job,
  );
  const lines = readFileSync(out, 'utf8').trimEnd().split('\n');
  expect(lines.slice(0, 2)).toEqual([`path,time,'-spot,"max(spot, 1)"`, '0,0,-100,100']);
  expect(lines).toHaveLength(10_001);
  expect(lines.at(-1)).toMatch(/^4999,0\.5,-([\d.]+),[\d.]+$/);
  expect(JSON.parse(run(['simulate', '-', '--json', '--backend', 'cpu'], job).stdout).observables[0].mean).toHaveLength(
    13,
  );
});

test('Ctrl-C stops cleanly, and leaves the file that was there', async () => {
  const out = saved('kept.csv', 'before');
  const child = spawn(
    process.execPath,
    ['dist/cli.js', 'simulate', saved('long.json', job), '--paths', '1e12', '--out', out],
    { env },
  );
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const isWriting = () => readdirSync(folder).some((name) => name.endsWith('.partial'));
  await expect.poll(isWriting, { timeout: 60_000 }).toBe(true);
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([1, null]);
  expect(stderr).toContain('cancelled');
  expect([readFileSync(out, 'utf8'), isWriting()]).toEqual(['before', false]);
});

const examples = ['', 'assets', 'sde', 'scripts', 'rates'].flatMap((part) =>
  readdirSync(join('examples', part)).flatMap((name) => (name.endsWith('.json') ? [join('examples', part, name)] : [])),
);

test.each(examples)('%s runs with no warning', async (file) => {
  const example = await readJobFile(file);
  const small = { ...example, simulation: { ...example.simulation, paths: 2 ** 14 } };
  const result = await (example.scenarios ? gpu.simulate(small) : gpu.price(small));
  expect(result.warnings).toEqual([]);
  if (result.analytic !== undefined) expect(result).toBeWithinStandardErrors(4, result.analytic);
});
