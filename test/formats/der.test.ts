// The DER itself is strict, and its redundant parts must agree.
import { PrivateKey, PublicKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import {
  ALGORITHMS,
  bits,
  certificate,
  expanded,
  expectRefusal,
  expectSameKey,
  hex,
  identifier,
  integer,
  octets,
  oid,
  otherKey,
  pkcs8,
  publicKey,
  seed,
  seedChoice,
  sequence,
  spki,
  tlv,
} from './support';

const attribute = (value) => tlv(0xa0, sequence(oid('551d0f'), tlv(0x31, value)));
const attached = (raw) => ({ version: 1, tail: [bits(raw, 0x81)] });
const otherPublicKey = otherKey.publicKey.export('raw');
const flipped = (bytes, at) => bytes.map((byte, i) => (i === at ? byte ^ 1 : byte));

const FORMS = {
  seed: seedChoice,
  expanded: octets(expanded),
  both: sequence(octets(seed), octets(expanded)),
  'key pair': octets(expanded, publicKey),
  'bare seed': seed,
  'bare key': expanded,
  'wrapped seed': octets(seed),
};

describe.each(Object.entries(FORMS))('the %s form', (form, inner) => {
  test('is read, with attributes, a public key or the HashML-DSA identifier', () => {
    for (const extras of [
      {},
      { version: 1 },
      { tail: [tlv(0xa0)] },
      { algorithm: identifier(32) },
      { version: 1, tail: [attribute(bits(hex('80'))), bits(publicKey, 0x81)] },
    ]) {
      const imported = PrivateKey.import(pkcs8(inner, extras));
      expectSameKey(imported);
      expect(imported.export('der')).toEqual(
        pkcs8(/seed|both/.test(form) ? seedChoice : FORMS.expanded),
      );
    }
  });

  test("is refused with another key's public key", () => {
    for (const raw of [otherPublicKey, publicKey.subarray(1)]) {
      expectRefusal(() => PrivateKey.import(pkcs8(inner, attached(raw))), 'InvalidPrivateKey');
    }
  });
});

test.each(['801e', '041e', '301e'])('a bare seed may start with %s', (start) => {
  const bare = Buffer.concat([hex(start), seed.subarray(2)]);
  expect(PrivateKey.import(pkcs8(bare)).export('seed')).toEqual(bare);
});

test.each([0x80, 0x04, 0x30])('a bare key may start with the tag %i', (tag) => {
  const seeds = Array.from({ length: 2000 }, (_, i) => hex(i.toString(16).padStart(64, '0')));
  const keyOf = (candidate) => PrivateKey.fromSeed('ML-DSA-44', candidate);
  const tagged = keyOf(
    seeds.find((candidate) => keyOf(candidate).publicKey.export('raw')[0] === tag),
  );
  expectSameKey(PrivateKey.import(pkcs8(tagged.export('expanded'))), tagged);
});

test.each(ALGORITHMS)('%s: the HashML-DSA identifier is read and not written', (algorithm) => {
  const index = ALGORITHMS.indexOf(algorithm);
  const raw = PrivateKey.fromSeed(algorithm, seed).publicKey.export('raw');
  const written = PublicKey.import(spki(raw, identifier(32 + index))).export('der');
  expect(written).toEqual(spki(raw, identifier(17 + index)));
});

test.each([
  ['another seed', sequence(octets(flipped(seed, 0)), octets(expanded))],
  ['another K', sequence(octets(seed), octets(flipped(expanded, 40)))],
  ['another tr', octets(flipped(expanded, 70))],
  ['another t0', flipped(expanded, 2559)],
  ["another key's public half", octets(expanded, otherPublicKey)],
])('a key with %s is inconsistent', (_, inner) => {
  expectRefusal(() => PrivateKey.import(pkcs8(inner, attached(publicKey))), 'InvalidPrivateKey');
});

test.each([
  tlv(0x80),
  tlv(0x80, seed.subarray(1)),
  tlv(0x80, seed, hex('00')),
  octets(expanded.subarray(1)),
  sequence(octets(seed.subarray(1)), octets(expanded)),
  sequence(octets(seed), octets(expanded, publicKey)),
])('a part of the wrong length is named as that (%#)', (inner) => {
  expectRefusal(() => PrivateKey.import(pkcs8(inner)), 'IncorrectPrivateKeyLength');
});

const good = pkcs8(seedChoice);
const content = good.subarray(2);
const nested = (depth) => (depth === 0 ? hex('0500') : sequence(nested(depth - 1)));

test.each([
  ['a trailing byte', Buffer.concat([good, hex('00')]), /extra data/],
  ['a missing byte', good.subarray(0, -1), /cut off/],
  ['a long form of a short length', Buffer.concat([hex('30 81 34'), content]), /shortest/],
  ['a length with a leading zero', Buffer.concat([hex('30 82 00 34'), content]), /shortest/],
  ['an indefinite length', Buffer.concat([hex('30 80'), content, hex('0000')]), /indefinite/],
  ['a huge length', Buffer.concat([hex('30 88 ffffffffffffffff'), content]), /cut off/],
  ['a padded version', sequence(hex('02020000'), content.subarray(3)), /shortest/],
  ['an empty version', sequence(hex('0200'), content.subarray(3)), /shortest/],
  ['a negative version', sequence(hex('0201ff'), content.subarray(3)), /negative/],
  ['version 3', pkcs8(seedChoice, { version: 2 }), /version/],
  ['a public key in version 1', pkcs8(seedChoice, { tail: [bits(publicKey, 0x81)] }), /version 2/],
  ['parameters', pkcs8(seedChoice, { algorithm: identifier(17, hex('0500')) }), /parameters/],
  [
    'a padded arc',
    pkcs8(seedChoice, { algorithm: sequence(oid('60864801650304038011')) }),
    /shortest/,
  ],
  [
    'an unfinished arc',
    pkcs8(seedChoice, { algorithm: sequence(oid('608648016503040391')) }),
    /incomplete/,
  ],
  [
    'a constructed string',
    sequence(integer(0), identifier(), tlv(0x24, octets(seedChoice))),
    /BER/,
  ],
  [
    'the wrong tag for the key',
    sequence(integer(0), identifier(), bits(seedChoice)),
    /OCTET STRING/,
  ],
  ['an explicit tag on the seed', pkcs8(tlv(0xa0, octets(seed))), /no known form/],
  ['a long form inside', pkcs8(Buffer.concat([hex('80 81 20'), seed])), /shortest/],
  ['a byte after the seed', pkcs8(Buffer.concat([seedChoice, hex('00')])), /extra data/],
  ['a third part', pkcs8(sequence(octets(seed), octets(expanded), octets())), /extra data/],
  ['an unknown field', pkcs8(seedChoice, { tail: [tlv(0x82)] }), /extra data/],
  [
    'fields out of order',
    pkcs8(seedChoice, { version: 1, tail: [bits(publicKey, 0x81), tlv(0xa0)] }),
    /extra data/,
  ],
  ['junk for attributes', pkcs8(seedChoice, { tail: [tlv(0xa0, integer(1))] }), /attribute/],
  ['BER in an attribute', pkcs8(seedChoice, { tail: [attribute(hex('04 81 00'))] }), /shortest/],
  ['deep nesting', pkcs8(seedChoice, { tail: [attribute(nested(1000))] }), /nested/],
])('PKCS#8 with %s is refused', (_, der, message) => {
  expectRefusal(() => PrivateKey.import(der), 'InvalidKeyEncoding', message);
});

test.each([
  ['unused bits', sequence(identifier(), tlv(0x03, hex('01'), publicKey)), /whole number/],
  ['an empty BIT STRING', sequence(identifier(), tlv(0x03)), /whole number/],
  ['parameters', spki(publicKey, identifier(17, hex('0500'))), /parameters/],
  ['an extra field', sequence(identifier(), bits(publicKey), hex('0500')), /extra data/],
  ['a trailing byte', Buffer.concat([spki(publicKey), hex('00')]), /extra data/],
  [
    'a byte after its certificate',
    Buffer.concat([certificate(spki(publicKey)), hex('00')]),
    /extra data/,
  ],
])('a public key with %s is refused', (_, der, message) => {
  expectRefusal(() => PublicKey.import(der), 'InvalidKeyEncoding', message);
});

test("a public key of another set's length is refused", () => {
  expectRefusal(
    () => PublicKey.import(spki(publicKey, identifier(18))),
    'IncorrectPublicKeyLength',
  );
});
