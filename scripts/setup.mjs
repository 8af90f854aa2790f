// Installs what is missing: the npm packages, and the system needs named as arguments (mesa, chromium, redis).
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { findOnPath, missingPackages } from './system-packages.mjs';

function run(command) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, { shell: true, env, stdio: ['ignore', 2, 2] }).status === 0;
}

function installNpmPackages() {
  const stamp = 'node_modules/.montegpu-lock-hash';
  const lockHash = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lockHash) return;
  console.error('Installing npm packages: npm ci');
  if (!run('npm ci --include=dev --include=optional')) process.exit(1);
  writeFileSync(stamp, lockHash);
}

function installSystemPackages(needs) {
  const packages = needs.flatMap((need) => missingPackages[need]()).join(' ');
  if (!packages) return;
  if (!findOnPath('apt-get')) {
    console.error(`Please install ${packages}. CHROMIUM_PATH can point at any Chromium or Chrome.`);
    return;
  }
  const command = (sudo) => `${sudo}apt-get update -qq && ${sudo}apt-get install -y -qq ${packages}`;
  const isRoot = process.getuid() === 0;
  if (isRoot || spawnSync('sudo', ['-n', 'true']).status === 0) {
    const install = command(isRoot ? '' : 'sudo -n ');
    console.error(`Installing system packages: ${install}`);
    if (run(install)) return;
  }
  console.error(`System packages are missing. Install them with:\n  ${command('sudo ')}`);
}

installNpmPackages();
installSystemPackages(process.argv.slice(2));
