import { fileURLToPath } from 'node:url';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { leanShaders } from './scripts/lean-shaders.mjs';
import { chromiumFlags, findChromium } from './scripts/system-packages.mjs';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// A test's suffix says where it runs: *.gpu.test.ts in Node and in Chromium, *.browser.test.ts in Chromium,
// *.long.test.ts in `npm run test:long`, every other one in Node.
export default defineConfig({
  plugins: [leanShaders],
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      entry: {
        index: 'src/index.ts',
        node: 'src/node/index.ts',
        cluster: 'src/cluster/index.ts',
        cli: 'src/cli/main.ts',
      },
      formats: ['es'],
    },
    rolldownOptions: { external: (id) => /^[@a-z]/.test(id) && !/^(src\/|[a-z]:[\\/])/.test(id) },
  },
  test: {
    testTimeout: 180_000,
    maxWorkers: 2,
    hookTimeout: 60_000,
    setupFiles: ['test/support/matchers.ts'],
    projects: [
      {
        extends: true,
        resolve: { alias: { montegpu: local('src/node/index.ts') } },
        // Dawn is not safe in worker threads.
        test: { name: 'node', pool: 'forks', include: ['test/**/*.test.ts'], exclude: ['**/*.{browser,long}.test.ts'] },
      },
      {
        extends: true,
        resolve: { alias: { montegpu: local('src/node/index.ts') } },
        test: { name: 'long', pool: 'forks', include: ['test/**/*.long.test.ts'], testTimeout: 900_000 },
      },
      {
        extends: true,
        resolve: { alias: { montegpu: local('src/index.ts') } },
        optimizeDeps: { entries: ['src/index.ts', 'test/**/*.{gpu,browser}.test.ts'] },
        test: {
          name: 'chromium',
          include: ['test/**/*.{gpu,browser}.test.ts'],
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            provider: playwright({ launchOptions: { executablePath: findChromium(), args: chromiumFlags } }),
            instances: [{ browser: 'chromium' }],
          },
        },
      },
    ],
  },
});
