// Composite keys in forms that we do not read are refused for their true cause.
import { createECDH } from 'node:crypto';
import { PrivateKey, PublicKey } from 'mldsa';
import { CompositePrivateKey, CompositePublicKey } from 'mldsa/composite';
import { describe, expect, test } from 'vitest';
import { COMPOSITE_SETS } from '../../lib/common/composite-algorithms';
import { oid } from '../../lib/formats/der';
import { bits, expectRefusal, hex, integer, octets, sequence, tlv } from '../formats/support';

const CLASSES = [PublicKey, PrivateKey, CompositePublicKey, CompositePrivateKey];
const plain = PrivateKey.generate('ML-DSA-65').publicKey;
const withHalf = (half) => Buffer.concat([plain.export('raw'), half]);
const pub = withHalf(Buffer.alloc(32, 9));

/** With the alg -54, which stands for any that ML-DSA does not have. */
const coseKey = (bytes) =>
  Buffer.concat([hex('a3010703383520'), Buffer.of(0x59, bytes.length >> 8, bytes.length), bytes]);

test.each([
  'ML-DSA-65-Ed25519',
  'ML-DSA-44-ES256',
  'ML-DSA-87-Ed448',
  'MLDSA65-ECDSA-P256-SHA512',
  'id-MLDSA65-RSA3072-PSS-SHA512',
])('a JWK of %s', (alg) => {
  const jwk = { kty: 'AKP', alg, pub: pub.toString('base64url') };
  for (const input of [jwk, JSON.stringify(jwk), { keys: [jwk] }, { ...jwk, priv: 'AAAA' }]) {
    for (const Key of CLASSES)
      expectRefusal(() => Key.import(input), 'WrongAlgorithm', /composite ML-DSA key as a JWK/);
  }
  expect(PublicKey.import({ keys: [jwk, plain.export('jwk')] })).toEqual(plain);
});

test.each([32, 33, 64, 65])('a COSE key with a classical half of %i bytes', (length) => {
  const input = coseKey(withHalf(Buffer.alloc(length, 2)));
  for (const Key of CLASSES)
    expectRefusal(() => Key.import(input), 'WrongAlgorithm', /composite ML-DSA key as a COSE key/);
});

test("only a caller who wants plain ML-DSA is told ML-DSA's identifiers", () => {
  const [jwk, cose] = [{ kty: 'AKP', alg: 'ML-KEM-1024' }, coseKey(Buffer.alloc(1568))];
  const refuses = (Key, input, message) =>
    expectRefusal(() => Key.import(input), 'WrongAlgorithm', message);
  refuses(PublicKey, jwk, /must be one of ML-DSA-44/);
  refuses(PublicKey, cose, /is not -48/);
  refuses(CompositePublicKey, jwk, /"alg" is "ML-KEM-1024"; expected a composite/);
  refuses(CompositePublicKey, cose, /alg is unknown; expected a composite/);
});

describe.each(COMPOSITE_SETS.filter(({ classical }) => classical.type === 'ECDSA'))(
  'a compressed point in $name',
  ({ name, oid: identifier, mldsa, classical }) => {
    const ecdh = createECDH(classical.curve);
    const scalar = Buffer.alloc(classical.size, 1);
    ecdh.setPrivateKey(scalar);
    const point = ecdh.getPublicKey(null, 'compressed');
    const oidOf = (dotted) => Buffer.concat(oid(dotted));

    test('of a public key', () => {
      const raw = Buffer.concat([Buffer.alloc(mldsa.publicKey, 0x99), point]);
      const spki = sequence(sequence(oidOf(identifier)), bits(raw));
      for (const [open, code] of [
        [() => CompositePublicKey.fromBytes(name, raw), 'IncorrectPublicKeyLength'],
        [() => CompositePublicKey.import(spki), 'IncorrectPublicKeyLength'],
        [() => CompositePublicKey.import(raw), 'InvalidKeyEncoding'],
      ])
        expectRefusal(open, code, /has a compressed point/);
    });

    test('of a private key', () => {
      const fields = [tlv(0xa0, oidOf(classical.oid)), tlv(0xa1, bits(point))];
      const half = sequence(integer(1), octets(scalar), ...fields);
      const raw = Buffer.concat([Buffer.alloc(32, 0x99), half]);
      const open = () => CompositePrivateKey.import(raw, { algorithm: name });
      expectRefusal(open, 'InvalidPrivateKey', /has a compressed point/);
    });
  },
);
