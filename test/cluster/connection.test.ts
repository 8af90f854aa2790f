import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterEach, expect, test } from 'vitest';
import { addressOf } from '../../src/cluster/address.js';
import { createClusterEngine } from '../../src/cluster/index.js';
import { launch, montegpu, ROOT, redisServer, stopAll, temporaryFolder, workerProcess } from './processes.mjs';
import { base, priceCommand } from './support.js';

afterEach(stopAll);

const job = { ...base, simulation: { paths: 10_000 } };
const password = 'hunter2/@#%';

function certificate() {
  const folder = temporaryFolder();
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  return { cert, key };
}

test('a password, TLS and a database work, and the password is never shown', async () => {
  const tls = certificate();
  const url = `${(await redisServer({ password, tls })).url}/3`;
  const env = { MONTEGPU_REDIS_URL: url, NODE_EXTRA_CA_CERTS: tls.cert };
  const worker = await workerProcess(['--backend', 'cpu'], { env });
  const priced = await priceCommand(job, ['--cluster', '--backend', 'cpu', '--json'], { env }).ended;
  expect(JSON.parse(priced.stdout).paths).toBe(10_000);

  const trusted = { tls: { ca: readFileSync(tls.cert) }, backend: 'cpu' };
  expect((await (await createClusterEngine({ url, ...trusted })).price(job)).price).toBe(
    JSON.parse(priced.stdout).price,
  );
  const refusals = await Promise.all(
    [{ url }, { url: url.replace('hunter2', 'hunter2x'), ...trusted }, { url: `${url}000`, ...trusted }].map(
      (options) => createClusterEngine(options).catch((error) => error),
    ),
  );
  expect(refusals).toMatchObject(
    [/certificate/, /check the URL's user and password/, /DB index/].map((text) => ({
      code: 'REDIS_FAILURE',
      message: expect.stringMatching(text),
    })),
  );
  expect(inspect([priced, await worker.stop('SIGTERM'), refusals], { depth: null })).not.toContain('hunter2');
});

test('without Redis both commands say so, and a misplaced URL is not echoed', async () => {
  const redis = await redisServer({ password });
  await redis.stop();
  const [worker, price, ...misplaced] = await Promise.all(
    [
      montegpu(['worker', redis.url]),
      priceCommand(job, ['--cluster', redis.url]),
      priceCommand(job, [`--clutser=${redis.url}`]),
      montegpu(['price', redis.url]),
    ].map(({ ended }) => ended),
  );
  for (const { status, stderr } of [worker, price]) {
    expect(status).toBe(1);
    expect(stderr).toMatch(new RegExp(`^error: cannot use Redis at 127.0.0.1:${redis.port} .*ECONNREFUSED.*\n$`));
  }
  expect(misplaced.map(({ status }) => status)).toEqual([2, 2]);
  expect(inspect([worker, price, misplaced])).not.toContain('hunter2');
});

test('there is no default address', async () => {
  expect(await montegpu(['worker']).ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('MONTEGPU_REDIS_URL'),
  });
});

test.each([
  'host:1',
  'http://host',
  'redis://',
  'redis://:hunter2/x@host',
  'redis://me:12#hunter2@host',
  'redis://:hunter2%@host',
])('the URL %s is refused without being quoted', (url) => {
  expect(() => addressOf({ url })).toThrow(/^url: must be redis:(?!.*hunter2)/);
});

test('a URL gives its user, password, IPv6 host and database', () => {
  expect(addressOf({ url: 'rediss://me:a%40b@[::1]:7000/2' })).toEqual({
    label: '[::1]:7000',
    host: '::1',
    port: 7000,
    db: 2,
    username: 'me',
    password: 'a@b',
    tls: {},
  });
});

test('without the optional packages, pricing works and the cluster says what to install', async () => {
  const { url } = await redisServer();
  const folder = temporaryFolder();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => !['bullmq', 'ioredis'].includes(each)))
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  const run = (...args) =>
    launch(process.execPath, [join(folder, 'dist/cli.js'), ...args, '--backend', 'cpu'], { input: JSON.stringify(job) })
      .ended;
  const [alone, ...clustered] = await Promise.all([
    run('price', '-'),
    run('price', '-', '--cluster', url),
    run('worker', url),
  ]);
  expect(alone.status).toBe(0);
  for (const outcome of clustered)
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('npm install bullmq ioredis') });
});
