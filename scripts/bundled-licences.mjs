import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e(\.|$)/i.test(each));
  return `== ${name} ${version} (${license}) ==\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : ''}\n`;
}

/** Vite plugins that write the licences of all that a site bundles. Vite's own list leaves out what workers bundle. */
export function bundledLicences(fileName) {
  const folders = new Set();
  const collect = {
    name: 'collect-licences',
    renderChunk(_, { moduleIds }) {
      for (const id of moduleIds) folders.add(/^[^\0].*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0]);
    },
  };
  const write = {
    ...collect,
    generateBundle() {
      const notices = [...folders].filter(Boolean).sort().map(noticeOf);
      const source = [readFileSync('LICENSE', 'utf8'), readFileSync('THIRD-PARTY-NOTICES', 'utf8'), ...notices].join(
        '\n',
      );
      this.emitFile({ type: 'asset', fileName, source });
    },
  };
  return { forWorkers: collect, forPage: write };
}
