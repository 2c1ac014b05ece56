import { defineConfig } from 'vitest/config';

/** These take minutes or need other tools, so each folder is a check of its own in test/run.mts. */
const SEPARATE = ['package', 'memory', 'platforms'];

export default defineConfig({
  test: {
    // Tests load the built package as users do, through Node and not through Vite.
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
    reporters: ['default', './test/support/skip-reporter.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['**/node_modules/**', ...SEPARATE.map((name) => `test/${name}/**`)],
        },
      },
      ...SEPARATE.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/*.test.ts`] },
      })),
    ],
  },
});
