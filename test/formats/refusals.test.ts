// What is not the key that was wanted is named.
import { createSecretKey, generateKeyPairSync, subtle } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { PrivateKey, PublicKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import {
  certificate,
  encrypt,
  expanded,
  expectRefusal,
  expectSameKey,
  hex,
  identifier,
  integer,
  key,
  octets,
  oid,
  otherKey,
  pem,
  pkcs8,
  publicKey,
  seed,
  sequence,
  spki,
  tlv,
} from './support';

const noise = (length) =>
  Buffer.concat([publicKey, expanded, expanded, expanded]).subarray(0, length);

describe.each([
  ['ed25519', {}, /this is an Ed25519 key/],
  ['ed448', {}, /Ed448/],
  ['x25519', {}, /X25519/],
  ['ec', { namedCurve: 'P-256' }, /\(EC\) key/],
  ['rsa', { modulusLength: 1024 }, /RSA/],
])('a key of type %s', (type, options, message) => {
  const pair = generateKeyPairSync(type, options);
  const older = { rsa: 'pkcs1', ec: 'sec1' }[type];
  const spellings = (keyObject, structure) => [
    keyObject,
    keyObject.export({ format: 'jwk' }),
    ...['pem', 'der'].map((format) => keyObject.export({ format, type: structure })),
  ];

  test('is named, whichever kind is wanted', () => {
    for (const input of [
      ...spellings(pair.privateKey, 'pkcs8'),
      ...spellings(pair.publicKey, 'spki'),
      ...(older ? spellings(pair.privateKey, older) : []),
      certificate(pair.publicKey.export({ format: 'der', type: 'spki' })),
    ]) {
      expectRefusal(() => PrivateKey.import(input), 'WrongAlgorithm', message);
      expectRefusal(() => PublicKey.import(input), 'WrongAlgorithm', message);
    }
  });
});

test.each([
  [createSecretKey(seed), /symmetric/],
  ['ssh-ed25519 AAAAC3NzaC1lZDI1NTE5 me@host', /OpenSSH/],
  ['ssh-mldsa65 AAAAC3NzaC1tbGRzYTY1 me@host', /OpenSSH.*mldsa keygen/],
  ['---- BEGIN SSH2 PUBLIC KEY ----\nAAAA\n---- END SSH2 PUBLIC KEY ----', /OpenSSH/],
  ['PuTTY-User-Key-File-3: ssh-ed25519', /OpenSSH/],
  [pem('OPENSSH PRIVATE KEY', seed), /OpenSSH/],
  [pkcs8(seed, { algorithm: sequence(oid('608648016503040402')) }), /ML-KEM/],
  [pkcs8(seed, { algorithm: identifier(20) }), /SLH-DSA/],
  [pkcs8(seed, { algorithm: sequence(oid('2b0601040102820b070404')) }), /round-3 Dilithium/],
  [pkcs8(seed, { algorithm: sequence(oid('2b0601040102820b0c0404')) }), /draft/],
  [pkcs8(seed, { algorithm: sequence(oid('883703')) }), /OID 2\.999\.3/],
])('other algorithms are named (%#)', (input, message) => {
  expectRefusal(() => PrivateKey.import(input), 'WrongAlgorithm', message);
});

test.each([2528, 2544, 4000, 4016, 4864, 4880, 2528 + 1312])('%i bytes are round 3', (length) => {
  const old = noise(length);
  const tagged = Buffer.concat([hex('3082'), old.subarray(2)]);
  for (const input of [
    old,
    tagged,
    old.toString('base64'),
    pkcs8(octets(old)),
    pkcs8(old),
    pkcs8(tagged),
  ]) {
    expectRefusal(
      () => PrivateKey.import(input),
      'WrongAlgorithm',
      /size of a round-3 Dilithium key/,
    );
  }
});

test.each([
  [key.sign('hello'), /size of an ML-DSA-44 signature/],
  [sequence(integer(3), sequence(oid('2a864886f70d010701'))), /PKCS#12/],
  [hex('3080 020103 3080 0609 2a864886f70d010701'), /PKCS#12.*`openssl pkcs12 -in FILE/],
  [sequence(oid('2a864886f70d010702'), tlv(0xa0, spki(publicKey))), /PKCS#7.*-print_certs/],
  [pem('PKCS7', sequence(oid('2a864886f70d010702'), tlv(0xa0, spki(publicKey)))), /PKCS#7/],
  [noise(1311), /1311 bytes are not a key/],
  [noise(1311).toString('hex'), /1311 bytes, decoded from hex/],
])('what is no key at all is named (%#)', (input, message) => {
  expectRefusal(() => PublicKey.import(input), 'InvalidKeyEncoding', message);
});

test('a key of the wrong kind is named', () => {
  for (const format of ['pem', 'der', 'jwk']) {
    const [ofPrivate, ofPublic] = [key.export(format), key.publicKey.export(format)];
    expectRefusal(() => PrivateKey.import(ofPublic), 'WrongKeyType', /this is a public key/);
    expectRefusal(() => PublicKey.import(ofPrivate), 'WrongKeyType', /this is a private key/);
  }
  expectRefusal(() => PrivateKey.import(publicKey), 'WrongKeyType', /size of a public key/);
  expectRefusal(() => PublicKey.import(expanded), 'WrongKeyType', /size of a private key/);
  expectRefusal(() => PublicKey.import(encrypt(key.export('der'), 'x')), 'WrongKeyType');
  expectRefusal(
    () => PrivateKey.import(certificate(spki(publicKey))),
    'WrongKeyType',
    /certificate/,
  );
});

test('`algorithm` holds a key to that set', () => {
  const options = { algorithm: 'ML-DSA-87' };
  const message = /this is an ML-DSA-44 key; expected ML-DSA-87/;
  expectRefusal(() => PrivateKey.import(key.export('pem'), options), 'WrongAlgorithm', message);
  expectRefusal(() => PublicKey.import(publicKey, options), 'WrongAlgorithm', message);
});

const jwk = key.export('jwk');

test.each([
  [{ kty: undefined }, 'InvalidKeyEncoding', /"kty"/],
  [{ alg: undefined }, 'InvalidKeyEncoding', /"alg"/],
  [{ alg: 'ml-dsa-44' }, 'WrongAlgorithm', /"alg"/],
  [{ alg: 'ML-KEM-768' }, 'WrongAlgorithm', /ML-KEM-768/],
  [{ alg: 'ML-DSA-65' }, 'InvalidPrivateKey', /not its own/],
  [{ pub: undefined }, 'InvalidKeyEncoding', /"pub"/],
  [{ pub: otherKey.export('jwk').pub }, 'InvalidPrivateKey', /not its own/],
  [{ priv: null }, 'InvalidKeyEncoding', /"priv"/],
  [{ priv: `${jwk.priv}=` }, 'InvalidKeyEncoding', /unpadded base64url/],
  [{ priv: `+${jwk.priv.slice(1)}` }, 'InvalidKeyEncoding', /unpadded base64url/],
  [{ priv: `${jwk.priv.slice(0, -1)}B` }, 'InvalidKeyEncoding', /unpadded base64url/],
  [{ priv: '#0' }, 'InvalidKeyEncoding', /unpadded base64url/],
  [{ priv: expanded.toString('base64url') }, 'IncorrectPrivateKeyLength', /32/],
])('a bad JWK is explained (%#)', (change, code, message) => {
  expectRefusal(() => PrivateKey.import({ ...jwk, ...change }), code, message);
  expectRefusal(() => PrivateKey.import(JSON.stringify({ ...jwk, ...change })), code, message);
});

test('JSON is read as JSON.parse reads it', () => {
  const text = JSON.stringify({ note: '"priv":"x"', extra: { priv: 'AAAA' }, ...jwk, use: 'priv' });
  expectSameKey(PrivateKey.import(text));
  expectSameKey(PrivateKey.import(JSON.stringify(jwk).replace('"priv"', '"pr\\u0069v"')));
  const escaped = `\\u00${jwk.priv.charCodeAt(0).toString(16)}${jwk.priv.slice(1)}`;
  expectSameKey(PrivateKey.import(JSON.stringify(jwk).replace(jwk.priv, escaped)));
});

test('input over 1 MiB and deep JSON are refused', () => {
  const padded = key.export('pem').padEnd(2 ** 20);
  expectSameKey(PrivateKey.import(padded));
  for (const input of [
    `${padded} `,
    'é'.repeat(2 ** 19 + 1),
    Buffer.alloc(2 ** 20 + 1),
    { ...jwk, pub: `${padded} ` },
  ]) {
    expectRefusal(() => PrivateKey.import(input), 'InputTooLarge');
  }
  expectRefusal(
    () => PrivateKey.import(`{"a":${'['.repeat(1e5)}}`),
    'InvalidKeyEncoding',
    /nested/,
  );
});

test.each(['-', '-----BEGIN ', '-----BEGIN A-----', '"priv":"', '"priv" ', '\\', '0'])(
  'a megabyte of %j is refused',
  (unit) => {
    const flood = unit.repeat(1e6 / unit.length);
    for (const text of [flood, `{${flood}}`]) {
      expectRefusal(() => PrivateKey.import(text), 'InvalidKeyEncoding');
    }
  },
);

test('bytes of any type and realm are read, and left as they were', () => {
  const der = key.export('der');
  const padded = Uint8Array.of(1, 2, ...der, 3);
  const shared = new SharedArrayBuffer(der.length);
  new Uint8Array(shared).set(der);
  for (const input of [
    new DataView(padded.buffer, 2, der.length),
    new Uint16Array(padded.buffer, 2, der.length / 2),
    shared,
    runInNewContext('Uint8Array.from(der).buffer', { der }),
    runInNewContext('({ ...jwk })', { jwk }),
  ]) {
    expectSameKey(PrivateKey.import(input));
  }
  expect(padded).toEqual(Uint8Array.of(1, 2, ...der, 3));
});

test('a wrong type or option is a TypeError', async () => {
  const text = key.export('pem');
  const cryptoKey = await subtle.generateKey({ name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  for (const action of [
    ...[undefined, null, 1, [], Promise.resolve(text), cryptoKey, key].map(
      (input) => () => PrivateKey.import(input),
    ),
    () => PrivateKey.import(text, 'passphrase'),
    () => PrivateKey.import(text, { password: 'x' }),
    () => PrivateKey.import(text, { passphrase: 1 }),
    () => PrivateKey.import(text, { algorithm: 'Dilithium2' }),
    () => PublicKey.import(publicKey, { passphrase: 'x' }),
    () => key.export('pkcs8'),
    () => key.export('pem', { form: 'bare' }),
    () => key.export('pem', { cipher: 'aes-256-cbc' }),
    () => key.export('pem', { passphrase: '' }),
    () => key.export('pem', { passphrase: null }),
    ...['jwk', 'seed', 'expanded'].map((format) => () => key.export(format, { passphrase: 'x' })),
    () => key.publicKey.export('seed'),
  ]) {
    expect(action, String(action)).toThrow(TypeError);
  }
});

test('an export that needs what the key lacks says so', () => {
  const seedless = PrivateKey.import(expanded);
  expectRefusal(() => seedless.export('jwk'), 'SeedUnavailable');
  expectRefusal(() => seedless.export('pem', { form: 'seed' }), 'SeedUnavailable');
  expectRefusal(() => seedless.export('der', { form: 'both' }), 'SeedUnavailable');
  seedless.destroy();
  for (const format of ['pem', 'der', 'jwk']) {
    expectRefusal(() => seedless.export(format), 'KeyDestroyed');
  }
});
