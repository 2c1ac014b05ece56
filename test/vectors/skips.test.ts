import { expect, test } from 'vitest';
import { run } from '../support/process';

const withoutVectors = (CI) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', 'test/vectors/public.test.ts'], {
    env: { CI, MLDSA_VECTORS: 'no such folder', NO_COLOR: '1' },
  });

test('without the public vectors, a run says what it left out and how to get it', () => {
  expect(withoutVectors('')).toMatch(/NOT RUN, \d+ of the tests: .*suites.*npm run vectors:fetch/);
});

test('under CI, their absence is a failure', () => {
  expect(() => withoutVectors('true')).toThrow(/Error: The public vector suites not found/);
});
