// Installs the desktop example's packages if they are missing, and builds the library that it links to.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const FOLDER = 'examples/desktop';
const stamp = `${FOLDER}/node_modules/.montegpu-installed`;
const wanted = process.version + readFileSync(`${FOLDER}/package.json`, 'utf8');
const stdio = ['ignore', 2, 2];

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  console.error('Installing node-gtk. Where it has no prebuilt binary, compiling takes a minute or two.');
  // Node's own headers, where they are installed, spare node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node.h')) && { npm_config_nodedir: prefix };
  execSync('npm install --no-audit --no-fund', {
    cwd: FOLDER,
    stdio,
    env: { JOBS: 'max', ...headers, ...process.env },
  });
  writeFileSync(stamp, wanted);
}
execSync('npm run --silent compile', { stdio });
