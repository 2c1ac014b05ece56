import { dirname, join, relative } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';
import { CORE, CORE_FOLDERS } from './scripts/core-layout.mts';
import { ROOT } from './scripts/tools.mts';

/** These take minutes or need other tools, so each folder is a check of its own in test/run.mts. */
const SEPARATE = ['package', 'memory', 'platforms', 'electron'];

/** Gives a test, or a module of lib that it imports, the very core that the entry points use. */
const builtCore: Plugin = {
  name: 'built-core',
  enforce: 'pre',
  resolveId(path, importer = '') {
    const folder = relative(join(ROOT, 'lib'), join(dirname(importer), dirname(path)));
    const isInCore = path.startsWith('.') && CORE_FOLDERS.includes(folder);
    return isInCore ? join(ROOT, `dist/${CORE}.js`) : undefined;
  },
};

export default defineConfig({
  plugins: [builtCore],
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
