import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  base: './',
  resolve: {
    alias: {
      'montegpu/job.schema.json': local('../dist/job.schema.json'),
      montegpu: local('../src/index.ts'),
    },
  },
  worker: { format: 'es' },
  build: {
    target: 'es2022',
    outDir: '../dist/demo',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 800,
    license: { fileName: 'licences.md' },
  },
});
