// How a vector file may be saved, and how large it may be.
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readJson } from '../../dist/conformance/index.js';
import { SAVED } from '../formats/support';
import { root } from '../support/resources';
import { scratchFolder } from './support';

const scratch = scratchFolder();
const text = readFileSync(join(root, 'vectors/compact/mldsa_44_round3.1_sign_test.json'), 'utf8');

test.each([
  'CRLF',
  'blank lines',
  'UTF-8 with a byte-order mark',
  'UTF-16 from PowerShell',
  'UTF-16, big-endian',
  'UTF-16 with no mark',
  'UTF-16, big-endian with no mark',
])('it is read when saved with %s, plain or gzipped', (way) => {
  const saved = Buffer.from(SAVED[way](text));
  for (const content of [saved, gzipSync(saved)]) {
    expect(readJson(scratch.write('saved.json', content))).toEqual(JSON.parse(text));
  }
});

test('a syntax error is located, and the text is not quoted', () => {
  const read = (content) => () => readJson(scratch.write('bad.json', content));
  expect(read('{\n  "secret": 1,\n}')).toThrow(
    /bad.json is not JSON or gzipped JSON \(see line 3\)$/,
  );
  expect(read('')).toThrow(/it is empty/);
});

test('one of over 256 MiB is refused: on disk, gzipped or endless', () => {
  const sparse = scratch.write('sparse.json', '');
  truncateSync(sparse, 2 ** 28 + 1);
  const member = gzipSync(Buffer.alloc(2 ** 20));
  const bomb = scratch.write('bomb.json.gz', Buffer.concat(Array(257).fill(member)));
  for (const path of [sparse, bomb, ...(process.platform === 'win32' ? [] : ['/dev/zero'])]) {
    expect(() => readJson(path)).toThrow(/holds over 256 MiB/);
  }
});
