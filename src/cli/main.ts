#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { withoutPasswords } from '../cluster/address.js';
import { MontegpuError, messageOf } from '../job/errors.js';
import { printable } from '../job/wording.js';
import { addCalibrateCommand } from './calibrate-command.js';
import { addCurveCommand } from './curve-command.js';
import { addDemoCommand } from './demo-command.js';
import { addDevicesCommand } from './devices-command.js';
import { addEstimateCommand } from './estimate-command.js';
import { addPriceCommand } from './price-command.js';
import { addSimulateCommand } from './simulate-command.js';
import { notify } from './terminal.js';
import { addWorkerCommand } from './worker-command.js';

const BAD_INPUT = 2;

const program = new Command('montegpu')
  .description('Monte Carlo pricing of derivatives on the GPU')
  .version(manifest.version)
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text).replace(/[^\n]+/g, printable)) })
  .exitOverride();
addPriceCommand(program);
addSimulateCommand(program);
addCurveCommand(program);
addCalibrateCommand(program);
addEstimateCommand(program);
addDevicesCommand(program);
addDemoCommand(program);
addWorkerCommand(program);

// A reader such as `head` may stop early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') notify('error', `cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    notify('error', withoutPasswords(messageOf(error)));
    process.exitCode = error instanceof MontegpuError && error.isBadInput ? BAD_INPUT : 1;
  }
}
