import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { serveFolder } from '../../src/cli/demo-server.js';

const server = await serveFolder('dist/demo', 0);
const { address, port } = server.address();
afterAll(() => void server.close());

/** Sends the path as it is written, which fetch would tidy first. */
async function statusOf(path, method = 'GET') {
  const [response] = await once(request({ host: address, port, path, method, agent: false }).end(), 'response');
  return response.resume().statusCode;
}

test('the server listens on loopback only, and only reads', async () => {
  expect(address).toBe('127.0.0.1');
  expect(await statusOf('/')).toBe(200);
  expect(await statusOf('/', 'PUT')).toBe(405);
});

test.each([
  '/../cli.js',
  '/..%2fcli.js',
  '/%2e%2e/%2e%2e/package.json',
  '/..\\cli.js',
  '/assets/',
  '/%',
  '/%00',
  '//',
  '/constructor',
])('it has nothing at %s', async (path) => expect(await statusOf(path)).toBe(404));

test.each([
  ['eighty', 2, 'A port is from 0 to 65535'],
  [String(port), 1, 'is in use'],
])('a port that cannot be had is explained', (wanted, status, words) => {
  const run = spawnSync(process.execPath, ['dist/cli.js', 'demo', '--port', wanted], { encoding: 'utf8' });
  expect(run).toMatchObject({ status, stderr: expect.stringContaining(words) });
});
