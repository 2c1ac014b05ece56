// Seeded properties, and agreement with @noble/post-quantum.
import { createHash } from 'node:crypto';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2.js';
import {
  sha3_224,
  sha3_256,
  sha3_384,
  sha3_512,
  shake128_32,
  shake256_64,
} from '@noble/hashes/sha3.js';
import { ml_dsa44, ml_dsa65, ml_dsa87 } from '@noble/post-quantum/ml-dsa.js';
import fc from 'fast-check';
import { PrivateKey, sizes } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { hex, keyOf } from './support';

const bytes = (minLength, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength, size: 'max' });
const holds = (numRuns, ...args) => fc.assert(fc.property(...args), { seed: 204, numRuns });

describe.each([
  ['ML-DSA-44', ml_dsa44],
  ['ML-DSA-65', ml_dsa65],
  ['ML-DSA-87', ml_dsa87],
])('%s', (algorithm, noble) => {
  const key = keyOf(algorithm);

  test('keys and signatures equal those of noble, and verify both ways', () => {
    holds(
      25,
      bytes(32),
      bytes(0, 600),
      bytes(0, 255),
      bytes(32),
      (seed, message, context, random) => {
        const [ours, theirs] = [PrivateKey.fromSeed(algorithm, seed), noble.keygen(seed)];
        expect(hex(ours.export('expanded'))).toBe(hex(theirs.secretKey));
        expect(hex(ours.publicKey.export('raw'))).toBe(hex(theirs.publicKey));
        const signature = noble.sign(message, theirs.secretKey, { context, extraEntropy: random });
        expect(hex(ours.sign(message, { context, random }))).toBe(hex(signature));
        expect(ours.publicKey.verify(message, signature, { context })).toBe(true);
        expect(
          noble.verify(ours.sign(message, { context }), message, theirs.publicKey, { context }),
        ).toBe(true);
      },
    );
  });

  test('no signature survives a flipped bit', () => {
    holds(300, bytes(32), fc.nat(8 * sizes[algorithm].signature - 1), (random, bit) => {
      const signature = key.sign('message', { random });
      expect(key.publicKey.verify('message', signature)).toBe(true);
      signature[bit >> 3] ^= 1 << (bit & 7);
      expect(key.publicKey.verify('message', signature)).toBe(false);
    });
  });

  test('a signature holds only for its own split into context and message', () => {
    holds(100, bytes(255), fc.nat(255), fc.nat(255), (text, signed, other) => {
      const signature = key.sign(text.subarray(signed), {
        context: text.subarray(0, signed),
        deterministic: true,
      });
      for (const split of [signed, other]) {
        expect(
          key.publicKey.verify(text.subarray(split), signature, {
            context: text.subarray(0, split),
          }),
        ).toBe(split === signed);
      }
    });
  });
});

test.each([
  ['SHA2-224', 'sha224', sha224],
  ['SHA2-256', 'sha256', sha256],
  ['SHA2-384', 'sha384', sha384],
  ['SHA2-512', 'sha512', sha512],
  ['SHA2-512/224', 'sha512-224', sha512_224],
  ['SHA2-512/256', 'sha512-256', sha512_256],
  ['SHA3-224', 'sha3-224', sha3_224],
  ['SHA3-256', 'sha3-256', sha3_256],
  ['SHA3-384', 'sha3-384', sha3_384],
  ['SHA3-512', 'sha3-512', sha3_512],
  ['SHAKE-128', 'shake128', shake128_32],
  ['SHAKE-256', 'shake256', shake256_64],
])(
  'HashML-DSA with %s, or %s, signs that hash’s identifier and digest',
  (nistName, nodeName, hash) => {
    const key = keyOf();
    const digest = createHash(nodeName, { outputLength: hash.outputLen })
      .update('message')
      .digest();
    const formatted = Buffer.concat([
      Buffer.from('\x01\x02ab'),
      hash.oid,
      hash(Buffer.from('message')),
    ]);
    const expected = ml_dsa44.internal.sign(formatted, key.export('expanded'), {
      extraEntropy: false,
    });
    for (const name of [nistName, nodeName]) {
      expect(hex(key.signDigest(name, digest, { context: 'ab', deterministic: true }))).toBe(
        hex(expected),
      );
      expect(key.publicKey.verifyDigest(name, digest, expected, { context: 'ab' })).toBe(true);
    }
  },
);
