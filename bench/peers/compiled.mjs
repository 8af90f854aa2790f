// Builds the C and C++ peers once, and runs them. They time themselves, so starting a process costs them nothing.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { launch } from '../support/launcher.mjs';
import { book, cap, gbm, heston, hjm, put } from './constants.mjs';

const execute = promisify(execFile);
const BUILD = fileURLToPath(new URL('../.build', import.meta.url));
const NOT_INSTALLED = /(ql\/\S+|omp\.h).*(No such file|not found)|cannot find -l|unsupported option/;

function constantsHeader(real) {
  const define = (name, value) => {
    if (Array.isArray(value)) return `static const ${real} ${name}[] = {${value}};`;
    return `#define ${name} (${Number.isInteger(value) ? value : `(${real})${value}`})`;
  };
  const lines = Object.entries({ gbm, book, heston, cap, hjm, put }).flatMap(([group, constants]) =>
    Object.entries(constants).map(([name, value]) => define(`${group}_${name}`, value)),
  );
  return `${lines.join('\n')}\n`;
}

async function build({ name, compiler, files, real, flags }) {
  const sources = files.map((file) => fileURLToPath(new URL(file, import.meta.url)));
  const header = constantsHeader(real);
  const digest = createHash('sha256')
    .update(`${sources.map((source) => readFileSync(source))}${header}${flags}`)
    .digest('hex');
  const folder = join(BUILD, digest.slice(0, 16));
  const program = join(folder, 'peer');
  if (existsSync(program)) return program;
  console.error(`  compiling ${name}, once`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'constants.h'), header);
  const unfinished = `${program}-${process.pid}`;
  await execute(compiler, [sources[0], '-I', folder, '-o', unfinished, ...flags]);
  renameSync(unfinished, program);
  return program;
}

async function runProgram(program, work, paths, seed) {
  const stdout = await launch(program, [work, String(paths), String(seed)]);
  const [seconds, ...figures] = stdout.trim().split(/\s+/).map(Number);
  const estimates = [];
  for (let i = 0; i < figures.length; i += 2) estimates.push({ price: figures[i], standardError: figures[i + 1] });
  return { seconds, estimates };
}

async function compiledPeer(recipe) {
  const { name, works, install } = recipe;
  try {
    const program = await build(recipe);
    const pricer = (work) => (paths, seed) => runProgram(program, work, paths, seed);
    return { name, pricers: Object.fromEntries(works.map((work) => [work, pricer(work)])) };
  } catch (error) {
    if (error.code !== 'ENOENT' && !NOT_INSTALLED.test(error.stderr)) throw error;
    return { name, missing: install };
  }
}

/** `generator` is Philox, as in the engine, or the cheaper xoshiro128+. */
export function openMp(generator) {
  const isX86 = process.arch === 'x64';
  const instructions = isX86 ? ['-mavx2', '-mfma'] : ['-mcpu=native'];
  return compiledPeer({
    name: `C, OpenMP, ${isX86 ? 'AVX2' : 'native'}, ${generator}`,
    compiler: 'gcc',
    files: ['openmp.c', 'lanes.h'],
    real: 'float',
    flags: ['-O3', '-ffast-math', '-fopenmp', ...instructions, `-D${generator.toUpperCase()}`, '-lm'],
    works: ['asian', 'barrier', 'lookback', 'heston', 'hullWhite', 'hjm', 'book'],
    install: 'apt-get install gcc',
  });
}

/** It has no engine for HJM, and none that shares paths across a book. */
export function quantLib() {
  return compiledPeer({
    name: 'QuantLib, one core',
    compiler: 'g++',
    files: ['quantlib.cpp'],
    real: 'double',
    flags: ['-std=c++17', '-O3', '-DNDEBUG', '-fopenmp', '-lQuantLib'],
    works: ['asian', 'sobolAsian', 'barrier', 'lookback', 'heston', 'hullWhite', 'bermudanPut'],
    install: 'apt-get install g++ libquantlib0-dev',
  });
}
