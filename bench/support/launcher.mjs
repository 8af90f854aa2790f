// Starts programs from a small process of its own. Starting one from the benchmark's process would fork it, and each
// page that the engine then wrote to would fault: a peer's run would slow the run of ours that follows it.
import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const THIS_FILE = fileURLToPath(import.meta.url);
let launcher;

/** A program's standard output. One runs at a time. */
export async function launch(program, parameters) {
  launcher ??= fork(THIS_FILE);
  launcher.send({ program, parameters });
  const [{ failure, stdout }] = await once(launcher, 'message');
  if (failure) throw new Error(failure);
  return stdout;
}

// It ends with its parent, when their channel closes.
if (process.argv[1] === THIS_FILE) {
  process.on('message', ({ program, parameters }) =>
    execFile(program, parameters, (error, stdout) => process.send({ failure: error?.message, stdout })),
  );
}
