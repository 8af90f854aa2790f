import type { Command, OptionValues } from 'commander';
import { createEngine } from '../node/index.js';
import { addJobOptions, jobFromArguments, numberOrText, overridden } from './job-flags.js';
import { formatPrice, grouped, toErrorDigits } from './price-report.js';
import { interruptible, notify, print, toJson } from './terminal.js';

export function addPriceCommand(program: Command): void {
  addJobOptions(program.command('price').description("price a job's product or book"))
    .option('--tolerance <error>', 'run until the standard error is at most this', numberOrText)
    .option('--greeks <list>', 'such as delta,gamma,vega', (list) => list.split(',').map((each) => each.trim()))
    .action(priceJob);
}

async function priceJob(path: string, options: OptionValues): Promise<void> {
  const job = overridden(await jobFromArguments(path, options), { greeks: options.greeks });
  const result = await interruptible(async (signal, show) => {
    const engine = await createEngine({ backend: options.backend });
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
