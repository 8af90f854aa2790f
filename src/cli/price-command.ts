import type { Command, OptionValues } from 'commander';
import { URL_VARIABLE } from '../cluster/address.js';
import type { Engine } from '../engine/engine.js';
import { invalid } from '../job/errors.js';
import { createEngine } from '../node/index.js';
import { addJobOptions, jobFromArguments, numberOrText, overridden } from './job-flags.js';
import { formatPrice, grouped, toErrorDigits } from './price-report.js';
import { interruptible, notify, print, toJson } from './terminal.js';

export function addPriceCommand(program: Command): void {
  addJobOptions(program.command('price').description("price a job's product or book"))
    .option('--tolerance <error>', 'run until the standard error is at most this', numberOrText)
    .option('--greeks <list>', 'such as delta,gamma,vega', (list) => list.split(',').map((each) => each.trim()))
    .option('--cluster [redis-url]', `run on a cluster's workers; the URL is ${URL_VARIABLE} by default`)
    .option('--wait <seconds>', 'how long a cluster may be without workers or Redis (default: 30)', numberOrText)
    .action(priceJob);
}

async function openEngine({ backend, cluster, wait }: OptionValues): Promise<Engine> {
  if (cluster === undefined && wait !== undefined) throw invalid('--wait', 'applies only with --cluster');
  if (cluster === undefined) return createEngine({ backend });
  const { createClusterEngine } = await import('../cluster/index.js');
  const url = cluster === true ? undefined : cluster;
  return createClusterEngine({ url, backend, waitSeconds: wait, onNotice: (notice) => notify('note', notice) });
}

async function priceJob(path: string, options: OptionValues): Promise<void> {
  const job = overridden(await jobFromArguments(path, options), { greeks: options.greeks });
  const result = await interruptible(async (signal, show) => {
    const engine = await openEngine(options);
    try {
      return await engine.price(job, {
        signal,
        onProgress({ fraction, paths, price, standardError }) {
          const [value, error] = [price, standardError].map((figure) => toErrorDigits(figure, standardError));
          show(fraction, `${value} ± ${error}  ${grouped(paths)} paths`);
        },
      });
    } finally {
      engine.dispose();
    }
  });
  for (const warning of result.warnings) notify('warning', warning);
  await print(options.json ? toJson(result) : `${formatPrice(result)}\n`);
}
