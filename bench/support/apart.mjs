import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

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
