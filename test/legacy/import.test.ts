// `mldsa/legacy` reads every key that the main entry sends to it.
import { PrivateKey, PublicKey } from 'mldsa';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import { describe, expect, test } from 'vitest';
import {
  SAVED,
  bits,
  certificate,
  encrypt,
  expectRefusal,
  identifier,
  key,
  octets,
  oid,
  pem,
  pkcs8,
  seed,
  sequence,
  spki,
} from '../formats/support';

const oqs = (arcs) => sequence(oid(`2b0601040102820b${arcs}`));
const SETS = [
  ['0404', 2, 44],
  ['0605', 3, 65],
  ['0807', 5, 87],
].flatMap(([arcs, level, size], index) => [
  [`Dilithium${level}-r3.0`, oqs(`07${arcs}`), index],
  [`Dilithium${level}-r3.1`, oqs(`07${arcs}`), index],
  [`ML-DSA-${size}-ipd`, oqs(`0c${arcs}`), index],
]);

describe.each(SETS)('%s', (name, algorithm, index) => {
  const old = LegacyPrivateKey.fromSeed(name, seed);
  const [sk, pk] = [old.export('expanded'), old.publicKey.export('raw')];
  const pair = Buffer.concat([sk, pk]);
  const forms = [sk, pair, octets(sk), octets(pair), sequence(octets(seed), octets(sk))];
  const isDraft = name.endsWith('ipd');
  const isLikeliest = !name.endsWith('3.0');

  test('private keys are sent here, and open with no algorithm given', () => {
    const der = pkcs8(octets(pair), { algorithm });
    for (const input of [
      ...forms.map((inner) => pkcs8(inner, { algorithm })),
      pkcs8(octets(sk), { algorithm, version: 1, tail: [bits(pk, 0x81)] }),
      pem('PRIVATE KEY', der),
      pem('ENCRYPTED PRIVATE KEY', encrypt(der, 'x')),
      ...(isLikeliest ? [pkcs8(seed, { algorithm })] : []),
      ...(isDraft ? [] : [sk, pair, sk.toString('base64'), pair.toString('hex')]),
      ...(isDraft ? [] : forms.map((inner) => pkcs8(inner, { algorithm: identifier(17 + index) }))),
    ]) {
      const options = { passphrase: 'x' };
      expectRefusal(() => PrivateKey.import(input, options), 'WrongAlgorithm', /mldsa\/legacy/);
      expect(LegacyPrivateKey.import(input, options)).toEqual(old);
    }
    expect(LegacyPrivateKey.import(pair)).toEqual(old);
  });

  test('public keys are sent here, and open', () => {
    const der = spki(pk, algorithm);
    for (const input of [der, certificate(der), pem('PUBLIC KEY', der)]) {
      expectRefusal(() => PublicKey.import(input), 'WrongAlgorithm', /mldsa\/legacy/);
      const options = isLikeliest ? {} : { algorithm: name };
      expect(LegacyPublicKey.import(input, options)).toEqual(old.publicKey);
    }
  });

  test('a raw public key and a seed need the algorithm', () => {
    expectRefusal(() => LegacyPublicKey.import(pk), 'InvalidKeyEncoding', /give the algorithm/);
    expectRefusal(() => LegacyPrivateKey.import(seed), 'InvalidKeyEncoding', /give the algorithm/);
    expect(LegacyPublicKey.import(pk, { algorithm: name })).toEqual(old.publicKey);
    expect(LegacyPrivateKey.import(seed, { algorithm: name })).toEqual(old);
  });

  test('every part is checked against the others', () => {
    const other = { algorithm: index === 0 ? 'Dilithium3-r3.1' : 'Dilithium2-r3.1' };
    expectRefusal(() => LegacyPrivateKey.import(sk, other), 'WrongAlgorithm');
    expectRefusal(() => LegacyPublicKey.import(pk, other), 'WrongAlgorithm');
    expectRefusal(() => LegacyPublicKey.import(spki(pk, algorithm), other), 'WrongAlgorithm');
    expectRefusal(() => LegacyPublicKey.import(sk), 'WrongKeyType');
    const mixed = Buffer.concat([sk, pk.toReversed()]);
    expectRefusal(() => LegacyPrivateKey.import(mixed), 'InvalidPrivateKey');
  });
});

test('a saved PEM file gives the same key', () => {
  const old = LegacyPrivateKey.fromSeed('Dilithium2-r3.1', seed);
  const text = pem('PRIVATE KEY', pkcs8(old.export('expanded'), { algorithm: oqs('070404') }));
  for (const save of Object.values(SAVED)) expect(LegacyPrivateKey.import(save(text))).toEqual(old);
});

test('what it cannot read is not sent to it', () => {
  const otherLevel = LegacyPrivateKey.fromSeed('Dilithium3-r3.1', seed).export('expanded');
  for (const [input, message] of [
    [pkcs8(seed, { algorithm: oqs('0b0404') }), /Dilithium-AES/],
    [pkcs8(seed, { algorithm: oqs('070909') }), /OID/],
    [pkcs8(otherLevel), /labelled ML-DSA-44/],
  ]) {
    expectRefusal(() => LegacyPrivateKey.import(input), 'WrongAlgorithm', message);
    expectRefusal(() => PrivateKey.import(input), 'WrongAlgorithm', /^(?!.*mldsa\/legacy)/);
  }
});

test('a key that is labelled ML-DSA is sent back', () => {
  for (const format of ['pem', 'jwk', 'cose']) {
    const [ofPrivate, ofPublic] = [key.export(format), key.publicKey.export(format)];
    expectRefusal(() => LegacyPrivateKey.import(ofPrivate), 'WrongAlgorithm', /with 'mldsa'/);
    expectRefusal(() => LegacyPublicKey.import(ofPublic), 'WrongAlgorithm', /with 'mldsa'/);
  }
});
