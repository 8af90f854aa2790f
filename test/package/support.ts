import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const job = {
  curve: 0.05,
  model: { type: 'gbm', spot: 100, volatility: 0.2 },
  product: { type: 'vanilla', option: 'call', strike: 100, expiry: 1 },
  simulation: { paths: 65536 },
};
export const BLACK_SCHOLES = 10.450584;

// `npm run` leaves variables behind that would point a nested npm at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_config_local_prefix|npm_package_|VITEST|NODE_ENV$)/.test(name),
  ),
);

export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`, { cause: error });
  return { stdout, stderr };
}

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** A new project that has installed the package from `source`. */
export function install(folder, source, ...flags) {
  writeFiles(folder, { 'package.json': '{ "private": true }', 'job.json': JSON.stringify(job) });
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...flags, source);
  return folder;
}
