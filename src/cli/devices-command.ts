import type { Command, OptionValues } from 'commander';
import { dawnAdapters } from '../node/dawn.js';
import { listDevices } from '../node/index.js';
import { formatTable } from './table.js';
import { notify, print, toJson } from './terminal.js';

export function addDevicesCommand(program: Command): void {
  program
    .command('devices')
    .description('list the adapters that paths can run on, best first')
    .option('--json', 'print the list as JSON')
    .action(async ({ json }: OptionValues) => {
      const adapters = await listDevices();
      if (adapters.length === 0) notify('note', dawnAdapters.advice());
      const rows = [
        ...adapters.map(({ name, software }) => ['gpu', name, software ? 'software adapter' : 'hardware']),
        ['cpu', 'CPU reference', 'f64, one core'],
      ];
      await print(json ? toJson(adapters) : `${formatTable([['back end', 'name', 'kind'], ...rows])}\n`);
    });
}
