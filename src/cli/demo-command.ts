import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, InvalidArgumentError } from 'commander';
import { LOOPBACK, serveFolder } from './demo-server.js';
import { notify, print } from './terminal.js';

const USUAL_PORT = 5170;
const ANY_PORT = 0;

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError('A port is from 0 to 65535.');
  return Number(text);
}

async function listen(port: number | undefined): Promise<Server> {
  const folder = join(dirname(fileURLToPath(import.meta.url)), 'demo');
  try {
    return await serveFolder(folder, port ?? USUAL_PORT);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    if (port === undefined) return serveFolder(folder, ANY_PORT);
    throw new Error(`port ${port} is in use; choose another, or any free one with --port 0`);
  }
}

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('serve the browser demo, to this machine only')
    .option('--port <number>', `${USUAL_PORT} by default, or any free one if that is taken`, parsePort)
    .action(async ({ port }: { port?: number }) => {
      const server = await listen(port);
      await print(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\n`);
      notify('note', 'open that address in a browser; Ctrl-C stops the server');
    });
}
