import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';

/** On Linux a child's maxRSS starts at its parent's size, which would hide its own peak. */
export function peakResidentBytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(status.match(/VmHWM:\s*(\d+)/)?.[1] ?? process.resourceUsage().maxRSS);
}

/** Calls a module's export in a new process, whose peak memory is then its own, and where `gc()` is available. */
export async function callApart(moduleUrl, name, argument) {
  // Dawn keeps a process alive, hence the exit.
  const program = `
    const module = await import(${JSON.stringify(moduleUrl)});
    const result = await module.${name}(${JSON.stringify(argument)});
    process.stdout.write(JSON.stringify(result), () => process.exit());`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', '--input-type=module', '-e', program]);
  return JSON.parse(stdout);
}
