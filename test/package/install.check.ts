// Installs the package outside the checkout, as its users do.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium, openPage, startDemo } from '../support/chromium.js';
import { BLACK_SCHOLES, install, job, run, writeFiles } from './support.js';

const scratch = mkdtempSync(join(tmpdir(), 'montegpu-'));
const tool = (name) => resolve('node_modules/.bin', name);
const projects = {};
let tarball;
let packed;

/** A repository of the files as they are now, committed or not. */
function gitUrl() {
  const folder = join(scratch, 'repository');
  const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').stdout.split('\0');
  for (const file of files.filter(existsSync)) cpSync(file, join(folder, file));
  const git = (...args) => run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  git('init');
  git('add', '.');
  git('commit', '--no-gpg-sign', '--message', 'Snapshot');
  return `git+${pathToFileURL(folder)}`;
}

beforeAll(() => {
  [packed] = JSON.parse(run('.', 'npm', 'pack', '--json', '--pack-destination', scratch).stdout);
  tarball = join(scratch, packed.filename);
  projects['npm pack'] = install(join(scratch, 'packed'), tarball);
  projects['a git URL'] = install(join(scratch, 'cloned'), gitUrl());
});
afterAll(() => rmSync(scratch, { recursive: true }));

const priceByCommand = (project) => run(project, 'node_modules/.bin/montegpu', 'price', 'job.json', '--json');

function priceByLibrary(project, extension) {
  const work = `async ({ createEngine }) => {
    const engine = await createEngine();
    console.log(JSON.stringify(await engine.price(${JSON.stringify(job)})));
    engine.dispose();
  }`;
  writeFiles(project, {
    'price.mjs': `import * as montegpu from 'montegpu'; await (${work})(montegpu);`,
    'price.cjs': `import('montegpu').then(${work});`,
  });
  return run(project, process.execPath, `price.${extension}`);
}

function expectPrice(json, backend) {
  const result = JSON.parse(json);
  expect(result.backend).toBe(backend);
  expect(result).toBeWithinStandardErrors(4, BLACK_SCHOLES);
  return result;
}

describe.each(['npm pack', 'a git URL'])('installed from %s', (source) => {
  test('the command line prices on the GPU path', () => {
    expectPrice(priceByCommand(projects[source]).stdout, 'gpu');
  });

  test.each(['mjs', 'cjs'])('the library prices on the GPU path from a .%s file', (extension) => {
    expectPrice(priceByLibrary(projects[source], extension).stdout, 'gpu');
  });

  test('the demo is served, and the JSON Schema can be found', async () => {
    const { url, stop } = await startDemo(join(projects[source], 'node_modules/.bin/montegpu'));
    onTestFinished(stop);
    const [, script] = /src="(.+?\.js)"/.exec(await (await fetch(url)).text());
    expect((await fetch(new URL(script, url))).status).toBe(200);
    expect(run(projects[source], process.execPath, '-p', 'require("montegpu/job.schema.json").title').stdout).toContain(
      'job',
    );
  });
});

test('without the optional webgpu package, both fall back with a notice', () => {
  const project = install(join(scratch, 'lean'), tarball, '--omit=optional');
  const { stdout, stderr } = priceByCommand(project);
  expectPrice(stdout, 'cpu');
  expect(stderr).toContain('npm install webgpu');
  expect(expectPrice(priceByLibrary(project, 'mjs').stdout, 'cpu').warnings[0]).toContain('npm install webgpu');
});

test('the package holds what users need and no more', () => {
  const tops = new Set(packed.files.map(({ path }) => path.split('/')[0]));
  tops.delete('README.md');
  expect([...tops].sort()).toEqual(['LICENSE', 'THIRD-PARTY-NOTICES', 'dist', 'docs', 'examples', 'package.json']);
  expect(packed.files.filter(({ path }) => path.includes('node_modules'))).toEqual([]);
});

test('publint and arethetypeswrong find nothing', () => {
  expect(run('.', tool('publint'), '--strict', tarball).stdout).toContain('All good');
  expect(run('.', tool('attw'), '--profile', 'esm-only', tarball).stdout).toContain('montegpu');
});

test.each([
  ['a bundler', { module: 'preserve', moduleResolution: 'bundler', types: [] }],
  [
    'Node, with no DOM',
    { module: 'nodenext', lib: ['es2023'], types: ['node'], typeRoots: [resolve('node_modules/@types')] },
  ],
])('the types check a job for %s, and carry their comments', (_, options) => {
  const compilerOptions = { ...options, strict: true, noEmit: true, target: 'es2022' };
  const project = writeFiles(projects['npm pack'], {
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['typed.mts'] }),
    'typed.mts': `import { createEngine } from 'montegpu';
      const engine = await createEngine();
      export const price: number = (await engine.price(${JSON.stringify(job)})).price;
      // @ts-expect-error
      engine.price({ model: { type: 'gbm', spot: 100 } });`,
  });
  expect(run(project, tool('tsc')).stdout).toBe('');
  expect(readFileSync(join(project, 'node_modules/montegpu/dist/types/src/index.d.ts'), 'utf8')).toContain('/** Opens');
});

describe('in a fresh vite app with no configuration', () => {
  const server = { host: '127.0.0.1', port: 0 };
  const pricing = `import { createEngine } from 'montegpu';
    createEngine().then((engine) => engine.price(${JSON.stringify(job)})).then(JSON.stringify)`;
  const show = `(text) => document.querySelector('output').append(text)`;
  const appWith = (files) =>
    writeFiles(projects['npm pack'], {
      'index.html':
        '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script><output></output>',
      ...files,
    });
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  /** The files that the page fetched on its way to a price. */
  async function expectPriceFrom(vite) {
    onTestFinished(() => vite.close());
    const { page, errors } = await openPage(browser, vite.resolvedUrls.local[0]);
    expectPrice(await page.locator('output:not(:empty)').textContent(), 'gpu');
    expect(errors).toEqual([]);
    const urls = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
    await page.close();
    return urls.map((url) => new URL(url).pathname);
  }

  test('a first price pulls in no Node module, and downloads under 150 kB gzipped', async () => {
    const root = appWith({ 'main.js': `${pricing}.then(${show});` });
    // Vite warns here of each Node module that it has to leave out.
    expect(run(root, tool('vite'), 'build', '--logLevel', 'warn').stderr).not.toMatch(/externali[sz]ed|node:/);
    const fetched = await expectPriceFrom(await preview({ root, preview: server }));
    const bytes = fetched.reduce((sum, path) => sum + gzipSync(readFileSync(join(root, 'dist', path))).length, 0);
    console.info(`A first price downloads ${(bytes / 1000).toFixed(1)} kB gzipped, in ${fetched.length} files.`);
    expect(bytes).toBeLessThan(150_000);
  });

  test('it prices in a worker', async () => {
    const root = appWith({
      'worker.js': `${pricing}.then((text) => postMessage(text));`,
      'main.js': `new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => (${show})(data);`,
    });
    run(root, tool('vite'), 'build');
    await expectPriceFrom(await preview({ root, preview: server }));
  });

  test('it prices under the development server', async () => {
    const root = appWith({ 'main.js': `${pricing}.then(${show});` });
    await expectPriceFrom(await (await createServer({ root, server, logLevel: 'warn' })).listen());
  });
});
