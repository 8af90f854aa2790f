import { type Command, Option, type OptionValues } from 'commander';
import { URL_VARIABLE } from '../cluster/address.js';
import { adapterLabel } from './price-report.js';
import { interruptible, notify } from './terminal.js';

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description("join a cluster, and run its jobs' paths until stopped")
    .argument('[redis-url]', `redis:// or rediss://; ${URL_VARIABLE} by default`)
    .addOption(new Option('--backend <name>', "this worker's back end").choices(['auto', 'gpu', 'cpu']).default('auto'))
    .option('--name <name>', 'how results name this worker')
    .action(serve);
}

async function serve(url: string | undefined, { backend, name }: OptionValues): Promise<void> {
  const { startWorker } = await import('../cluster/index.js');
  const worker = await startWorker({ url, backend, name, onNotice: (notice) => notify('note', notice) });
  await interruptible((signal) => {
    signal.addEventListener('abort', worker.close);
    notify('note', `worker ${worker.name} is ready, on ${adapterLabel(worker.adapter)}`);
    return worker.closed;
  });
}
