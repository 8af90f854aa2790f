// Real processes for the cluster's tests and benchmark: a private redis-server on loopback, and the command line.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const undoings = [];
const children = [];
// In case `stopAll` is never reached.
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});

/** Ends and removes everything started here, latest first. */
export async function stopAll() {
  for (const undo of undoings.splice(0).reverse()) await undo();
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'montegpu-'));
  undoings.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function launch(command, args, { input = '', env, cwd } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, MONTEGPU_REDIS_URL: '', ...env } });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  child.stdin.on('error', () => undefined).end(input);
  let hasEnded = false;
  const ended = once(child, 'close')
    .then(([status]) => ({ status, ...output }))
    .finally(() => {
      hasEnded = true;
    });
  const stop = (signal = 'SIGKILL') => {
    child.kill(signal);
    return ended;
  };
  undoings.push(() => stop().catch(() => undefined));
  async function says(pattern) {
    while (!pattern.test(output.stdout + output.stderr)) {
      if (hasEnded) throw new Error(`${command} ended without saying ${pattern}:\n${output.stdout}${output.stderr}`);
      await Promise.race([sleep(20), ended]);
    }
  }
  return { output, ended, stop, says };
}

export const montegpu = (args, options) => launch(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], options);

export async function workerProcess(args, options) {
  const worker = montegpu(['worker', ...args], options);
  await worker.says(/is ready/);
  return worker;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** `tls` names the server's `cert` and `key` files. */
export async function redisServer({ isPersistent = false, password, tls } = {}) {
  const port = await freePort();
  const settings = {
    bind: '127.0.0.1',
    dir: temporaryFolder(),
    save: '',
    appendonly: isPersistent ? 'yes' : 'no',
    port: tls ? 0 : port,
    ...(password && { requirepass: password }),
    ...(tls && { 'tls-port': port, 'tls-cert-file': tls.cert, 'tls-key-file': tls.key, 'tls-auth-clients': 'no' }),
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  let server;
  async function start() {
    server = launch('redis-server', flags);
    await server.says(/Ready to accept connections/);
  }
  await start();
  const client = new Redis({ host: '127.0.0.1', port, password, lazyConnect: true, maxRetriesPerRequest: null });
  client.on('error', () => undefined);
  undoings.push(() => client.disconnect());
  const url = `${tls ? 'rediss' : 'redis'}://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`;
  return { url, port, client, start, stop: (signal) => server.stop(signal) };
}
