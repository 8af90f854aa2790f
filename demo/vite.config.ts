import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { bundledLicences } from '../scripts/bundled-licences.mjs';
import { leanShaders } from '../scripts/lean-shaders.mjs';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const checks = { ineffectiveDynamicImport: false, pluginTimings: false };
const licences = bundledLicences('licences.txt');

export default defineConfig({
  plugins: [licences.forPage],
  base: './',
  resolve: {
    alias: {
      'montegpu/job.schema.json': local('../dist/job.schema.json'),
      montegpu: local('../src/index.ts'),
    },
  },
  worker: {
    format: 'es',
    plugins: () => [leanShaders, licences.forWorkers],
    // Keeps shared code out of the worker's own file, which WebKit would run a second time if a chunk imported it.
    rolldownOptions: {
      checks,
      output: {
        codeSplitting: { groups: [{ name: 'library', test: (id) => !id.endsWith('-worker.ts'), tags: ['$initial'] }] },
      },
    },
  },
  build: {
    target: 'es2022',
    outDir: '../dist/demo',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    rolldownOptions: { checks },
  },
});
