// COSE keys (RFC 9964), and the CBOR that they are written in.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrivateKey, PublicKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { publicKeys } from '../support/resources';
import {
  ALGORITHMS,
  cbor,
  coseMap,
  expanded,
  expectPublic,
  expectRefusal,
  expectSameKey,
  hex,
  key,
  otherKey,
  publicKey,
  seed,
} from './support';

const clean = cbor(coseMap());
const otherPublicKey = otherKey.publicKey.export('raw');

describe.each(ALGORITHMS)('%s', (algorithm) => {
  publicKeys.test("the RFC's example is read, written again, and verifies its signature", () => {
    const path = join(publicKeys.path, 'cose', `${algorithm.replaceAll('-', '_')}.cose.json`);
    const example = JSON.parse(readFileSync(path, 'utf8'));
    const given = hex(example.key);
    const imported = PrivateKey.import(given, { kid: given.subarray(4, 36) });
    expect(imported.algorithm).toBe(algorithm);
    expect(imported.export('seed')).toEqual(hex(example.priv));
    // The example is the map that we write, after a kid of 32 bytes.
    expect(imported.export('cose')).toEqual(Buffer.concat([hex('a4'), given.subarray(36)]));
    const written = imported.publicKey.export('cose');
    expect(written).toEqual(Buffer.concat([hex('a3'), given.subarray(36, -35)]));
    const verifier = PublicKey.import(written);
    expect(verifier.export('raw')).toEqual(hex(example.raw_public_key));
    expect(verifier.verify(hex(example.raw_to_be_signed), hex(example.raw_signature))).toBe(true);
  });
});

test('labels may be in any order, and unknown ones and a tag are passed over', () => {
  expect(key.publicKey.export('cose')).toEqual(clean);
  const more = new Map([...coseMap({ 4: [1, 2], 99: new Map([['a', 'b']]) })].toReversed());
  expectPublic(cbor(more.set('note', 'x')));
  expectPublic(Buffer.concat([hex('d865'), clean]));
  expectPublic(Buffer.concat([hex('a4'), clean.subarray(1), hex('09 fb 4000000000000000')]));
  expectSameKey(PrivateKey.import(cbor(coseMap({ '-2': seed }))));
});

test("a COSE key that has a raw key's length is read as what it is", () => {
  for (const length of [1344, 1377, 1952, 2560]) {
    const kid = Buffer.alloc(length - clean.length - (length === 1344 ? 2 : 4));
    const sized = cbor(coseMap({ 2: kid }));
    expect(sized.length).toBe(length);
    expectPublic(sized);
  }
  expectRefusal(() => PublicKey.import(clean.subarray(0, 1312)), 'InvalidKeyEncoding', /cut off/);
});

test.each(['a3', 'a30107', '81a301', 'd865'])('a raw public key may start with %s', (start) => {
  const raw = Buffer.from(publicKey);
  raw.write(start, 'hex');
  expect(PublicKey.import(raw).export('raw')).toEqual(raw);
});

test.each([
  [{ 1: undefined }, 'InvalidKeyEncoding', /no kty/],
  [{ 1: 2 }, 'WrongAlgorithm', /elliptic-curve/],
  [{ 1: 'AKP' }, 'WrongAlgorithm', /kty is not 7/],
  [{ 3: undefined }, 'InvalidKeyEncoding', /no alg/],
  [{ 3: -47 }, 'WrongAlgorithm', /alg is not/],
  [{ 3: -51 }, 'WrongAlgorithm', /alg is not/],
  [{ 3: -49 }, 'InvalidPrivateKey', /not its own/],
  [{ '-1': undefined }, 'InvalidKeyEncoding', /pub/],
  [{ '-1': otherPublicKey }, 'InvalidPrivateKey', /not its own/],
  [{ '-2': 'text' }, 'InvalidKeyEncoding', /priv/],
  [{ '-2': expanded }, 'IncorrectPrivateKeyLength', /32/],
  [{ '-2': undefined }, 'WrongKeyType', /this is a public key/],
])('a bad COSE key is explained (%#)', (change, code, message) => {
  expectRefusal(() => PrivateKey.import(cbor(coseMap({ '-2': seed, ...change }))), code, message);
});

const withMember = (member) => Buffer.concat([hex('a4'), clean.subarray(1), hex(member)]);

test.each([
  [clean.subarray(0, -1), /cut off/],
  [Buffer.concat([clean, hex('00')]), /extra data/],
  [withMember('03 3830'), /twice/],
  [withMember('1803 3830'), /twice/],
  [withMember('40 00'), /label/],
  [withMember('09 5f 41 00 ff'), /indefinite/],
  [withMember('09 9b ffffffffffffffff'), /cut off/],
  [withMember('09 5b ffffffffffffffff'), /cut off/],
  [withMember(`09 ${'81'.repeat(1e5)} 00`), /nested/],
  [withMember(`09 ${'c1'.repeat(1e5)} 00`), /nested/],
])('bad CBOR is explained (%#)', (bytes, message) => {
  expectRefusal(() => PublicKey.import(bytes), 'InvalidKeyEncoding', message);
});

test('a COSE key is held to the limits, and to the kind that is wanted', () => {
  const huge = Buffer.concat([withMember('09 5a 00100000'), Buffer.alloc(2 ** 20)]);
  expectRefusal(() => PublicKey.import(huge), 'InputTooLarge');
  const many = cbor(Array.from({ length: 1001 }, () => new Map([[1, 2]])));
  expectRefusal(() => PublicKey.import(many), 'InputTooLarge', /1000 keys/);
  expectRefusal(() => PublicKey.import(key.export('cose')), 'WrongKeyType');
  expectRefusal(() => PrivateKey.import(expanded).export('cose'), 'SeedUnavailable');
  expect(() => key.export('cose', { passphrase: 'x' })).toThrow(TypeError);
});

test('a key set gives its one ML-DSA key, or the one with the kid', () => {
  const classical = new Map([[1, 2]]).set(3, -7).set(-1, 1).set(-2, seed).set(-3, seed);
  const ours = coseMap({ 2: hex('ff00') });
  const set = cbor([classical, ours, coseMap({ 2: Buffer.from('next'), '-1': otherPublicKey })]);
  expectPublic(cbor([classical, ours]));
  expectPublic(set, { kid: hex('ff00') });
  expectPublic(set, { kid: 'next' }, otherKey.publicKey);
  expectRefusal(() => PublicKey.import(set), 'InvalidKeyEncoding', /kid/);
  expectRefusal(() => PublicKey.import(cbor(classical)), 'WrongAlgorithm', /elliptic-curve/);
});
