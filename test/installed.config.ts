import { defineConfig } from 'vitest/config';

// *.check.ts files install packages or need a display, so they have commands of their own.
export default defineConfig({
  test: {
    include: ['test/**/*.check.ts'],
    setupFiles: ['test/support/matchers.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
