// The declarations, as a user's compiler and editor read them.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../support/process';
import { root } from '../support/resources';

const declarationsOf = (name) => readFileSync(join(root, 'dist', `${name}.d.ts`), 'utf8');
const CLASSES = [
  'keys/private-key',
  'keys/public-key',
  'keys/legacy',
  'composite/private-key',
  'composite/public-key',
];
const BUILT_IN = /^(?:Promise|Omit|Exclude|Pick|Symbol|URL|KeyObject|X509Certificate)$/;

test("results fit the browser's types, and a format may be chosen at run time", () => {
  const flags =
    '--ignoreConfig --noEmit --strict --skipLibCheck --module node16 --target es2023 --lib es2023,dom --types node';
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  expect(run(process.execPath, [tsc, ...flags.split(' '), 'test/api/typed-use.mts'])).toBe('');
});

test.each([...CLASSES, 'keys/internal'])(
  'in %s, every call has a comment, and every type in it is exported',
  (name) => {
    const exported = ['index', 'legacy', 'composite']
      .map(declarationsOf)
      .join('')
      .match(/^export .*/gm)
      .join();
    const lines = declarationsOf(name).split('\n');
    const isCall = /^(?: {4}(?:static )?[\w[\].]+|export declare function \w+)\(/;
    const calls = lines.flatMap((line, i) => (isCall.test(line) ? [[lines[i - 1], line]] : []));
    expect(calls.length).toBeGreaterThan(0);
    for (const [before, call] of calls) {
      expect(before, call).toMatch(/\*\/$/);
      const types = call.replace(/'[^']*'/g, '').match(/\b[A-Z]\w+/g) ?? [];
      const missing = types.filter(
        (type) => !BUILT_IN.test(type) && !new RegExp(`\\b${type}\\b`).test(exported),
      );
      expect(missing, call).toEqual([]);
    }
  },
);

test('no declaration that an entry point reaches has a generic typed array, new in TypeScript 5.7', () => {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.values(exports).flatMap(({ types }) => types ?? []);
  const files = new Set(entries.map((path) => join(root, path)));
  for (const file of files) {
    const code = readFileSync(file, 'utf8').replace(/\/\*[^]*?\*\//g, '');
    expect(code.match(/.*\b(?:Buffer|\w+\d+Array|DataView|ArrayBufferView)<.*/g), file).toBeNull();
    for (const [, path] of code.matchAll(/(?:from |import\()['"](\.[^'"]*)/g)) {
      files.add(join(dirname(file), `${path}.d.ts`));
    }
  }
  expect(files.size).toBeGreaterThan(entries.length);
});
