import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ml_dsa44, ml_dsa65 } from '@noble/post-quantum/ml-dsa.js';
import { expect, test } from 'vitest';

test('the digest in the self-test is the one that noble gives', () => {
  const digest = createHash('shake256', { outputLength: 32 });
  for (const noble of [ml_dsa44, ml_dsa65]) {
    const { publicKey, secretKey } = noble.keygen(new Uint8Array(32));
    digest.update(publicKey).update(secretKey);
    digest.update(noble.sign(Buffer.from('mldsa'), secretKey, { extraEntropy: false }));
  }
  const source = readFileSync(new URL('../../native/core/self_test.c', import.meta.url), 'utf8');
  const expected = source
    .match(/EXPECTED\[32\] = \{([^}]*)\}/)[1]
    .split(',')
    .map(Number);
  expect([...digest.digest()]).toEqual(expected);
});
