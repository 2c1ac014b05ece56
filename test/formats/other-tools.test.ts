// Keys as other tools and services write them.
import { createHash, generateKeyPairSync, X509Certificate } from 'node:crypto';
import { PrivateKey, PublicKey } from 'mldsa';
import { toCryptoKey } from 'mldsa/webcrypto';
import { describe, expect, test } from 'vitest';
import {
  SAVED,
  bits,
  certificate,
  encrypt,
  expectPublic,
  expectRefusal,
  expectSameKey,
  hex,
  key,
  otherKey,
  pem,
  pkcs8,
  publicKey,
  request,
  seed,
  seedChoice,
  sequence,
  tlv,
} from './support';

const der = key.export('der');
const spki = key.publicKey.export('der');
const otherSpki = otherKey.publicKey.export('der');
const ed25519 = generateKeyPairSync('ed25519');
const edSpki = ed25519.publicKey.export({ format: 'der', type: 'spki' });

test('a CryptoKey is named as one, also where it only stands in for one', async () => {
  const cryptoKey = await toCryptoKey(key.publicKey);
  expect(() => PublicKey.import(cryptoKey)).toThrow(/is a CryptoKey.*exportKey/);
});

describe('PEM labels', () => {
  test.each([
    'ML_DSA_LEVEL2 $ KEY',
    'ml-dsa-44 $ Key',
    'ML_DSA_44_$_KEY',
    'DILITHIUM/ML-DSA (v1.0), "final": $ KEY',
    'A'.repeat(200),
    'KEY',
    'SIGNATURE KEY',
    'Message signing key',
    '',
  ])('%j is read', (label) => {
    expectSameKey(PrivateKey.import(pem(label.replace('$', 'private'), der)));
    expectPublic(pem(label.replace('$', 'Public'), spki));
  });

  test('those of certificates, requests and encrypted keys are read in any case', () => {
    for (const label of ['Certificate', 'X509 CERTIFICATE', 'x.509 certificate']) {
      expectPublic(pem(label, certificate(spki)));
    }
    expectPublic(pem('TRUSTED CERTIFICATE', Buffer.concat([certificate(spki), sequence()])));
    expectSameKey(
      PrivateKey.import(pem('CERTIFICATE', certificate(spki)) + pem('PRIVATE_KEY', der)),
    );
    expectPublic(pem('new certificate request', request(spki)));
    const encrypted = pem('Encrypted ML-DSA Private Key', encrypt(der, 'x'));
    expectSameKey(PrivateKey.import(encrypted, { passphrase: 'x' }));
  });

  test('a label still has to agree with its content, and the kind still counts', () => {
    const mislabelled = pem('ml_dsa public key', der);
    expectRefusal(() => PublicKey.import(mislabelled), 'InvalidKeyEncoding', /content is PKCS#8/);
    expectRefusal(() => PublicKey.import(pem('KEY', der)), 'WrongKeyType');
  });

  test('a block that is no key does not get in the way', () => {
    const crl = pem('X509 CRL', sequence(sequence(), sequence(), bits(seed)));
    expectPublic(crl + pem('NOTE', otherSpki) + pem('PUBLIC KEY', spki));
    expectPublic(crl + pem('KEY', spki));
  });
});

describe("wolfSSL's public key with no count of unused bits", () => {
  test.each([0, 1])('is read and checked, with %i as the version', (version) => {
    const attached = (raw) => pkcs8(seedChoice, { version, tail: [tlv(0x81, raw)] });
    expectSameKey(PrivateKey.import(attached(publicKey)));
    const wrong = attached(otherKey.publicKey.export('raw'));
    expectRefusal(() => PrivateKey.import(wrong), 'InvalidPrivateKey');
  });
});

test("Azure's JWK is read, alone and in its bundle", () => {
  const jwk = { ...key.publicKey.export('jwk'), kty: 'AKP-HSM', key_ops: ['verify'] };
  expectPublic(jwk);
  expectPublic({ key: jwk, attributes: { enabled: true } });
  expectRefusal(() => PublicKey.import({ kty: 'RSA-HSM' }), 'WrongAlgorithm', /an RSA key/);
});

test("CryptoKit's seed and hash are read, and must agree", () => {
  const pair = Buffer.concat([seed, createHash('sha3-256').update(publicKey).digest()]);
  const options = { algorithm: 'ML-DSA-44' };
  for (const input of [pair, pair.toString('base64'), pair.toString('hex')]) {
    expectSameKey(PrivateKey.import(input, options));
  }
  expectRefusal(() => PrivateKey.import(pair), 'InvalidKeyEncoding', /give the algorithm/);
  expectRefusal(() => PrivateKey.import(pair, { algorithm: 'ML-DSA-65' }), 'InvalidPrivateKey');
  pair[63] ^= 1;
  expectRefusal(() => PrivateKey.import(pair, options), 'InvalidPrivateKey', /SHA3-256/);
  // A seed in hex is 64 bytes too.
  expectSameKey(PrivateKey.import(Buffer.from(seed.toString('hex')), options));
});

test("AWS KMS's answer is read, and must agree with its KeySpec", () => {
  for (const encoded of [spki.toString('base64'), new Uint8Array(spki)]) {
    expectPublic({ KeyId: 'arn', PublicKey: encoded, KeySpec: 'ML_DSA_44' });
    const wrong = { PublicKey: encoded, KeySpec: 'ML_DSA_65' };
    expectRefusal(() => PublicKey.import(wrong), 'InvalidKeyEncoding', /KeySpec/);
    expectRefusal(() => PrivateKey.import({ PublicKey: encoded }), 'WrongKeyType');
  }
  expectRefusal(() => PublicKey.import({ PublicKey: edSpki }), 'WrongAlgorithm', /Ed25519/);
  expectRefusal(() => PublicKey.import({ PublicKey: 7 }), 'InvalidKeyEncoding', /base64/);
  expectRefusal(() => PublicKey.import({ PublicKey: 'A'.repeat(2 ** 21) }), 'InputTooLarge');
});

describe('a JWK set', () => {
  const large = PrivateKey.fromSeed('ML-DSA-87', seed);
  const named = (owner, kid) => ({ ...owner.export('jwk'), kid });
  const classical = { ...ed25519.publicKey.export({ format: 'jwk' }), kid: 'old' };
  const keys = [classical, named(key.publicKey, 'clé 🔑'), named(otherKey.publicKey, 'next')];

  test('gives its one ML-DSA key, however many others it has', () => {
    expectPublic({
      keys: [
        ...Array.from({ length: 50 }, () => classical),
        { kty: 'AKP', alg: 'new' },
        { kid: 'untyped' },
        keys[1],
      ],
    });
    const privateKeys = [ed25519.privateKey.export({ format: 'jwk' }), key.export('jwk')];
    expectSameKey(PrivateKey.import({ keys: privateKeys }));
  });

  test('gives the key with the kid, or of the algorithm', () => {
    const json = JSON.stringify({ keys });
    const saved = ['as it is', 'UTF-16 from PowerShell', 'UTF-16, big-endian', 'a JSON string'];
    for (const set of [{ keys }, ...saved.map((way) => SAVED[way](json))]) {
      expectPublic(set, { kid: 'clé 🔑' });
      expectPublic(set, { kid: 'next' }, otherKey.publicKey);
    }
    expectPublic(
      { keys: [...keys, large.publicKey.toJSON()] },
      { algorithm: 'ML-DSA-87' },
      large.publicKey,
    );
    const text = JSON.stringify({ keys: [named(otherKey, 'a'), named(key, 'b')] });
    expectSameKey(PrivateKey.import(text, { kid: 'b' }));
  });

  test.each([
    [{ keys }, {}, 'InvalidKeyEncoding', /two or more.*kid/],
    [{ keys }, { kid: 'gone' }, 'InvalidKeyEncoding', /no key.*kid/],
    [{ keys }, { kid: 'old' }, 'WrongAlgorithm', /Ed25519/],
    [{ keys }, { kid: 'next', algorithm: 'ML-DSA-65' }, 'WrongAlgorithm', /expected ML-DSA-65/],
    [{ keys: [classical] }, {}, 'WrongAlgorithm', /Ed25519/],
    [
      { keys: [keys[1], { ...keys[2], kid: 'clé 🔑' }] },
      { kid: 'clé 🔑' },
      'InvalidKeyEncoding',
      /two/,
    ],
    [{ keys: [keys[1], { ...keys[2], pub: '*' }] }, {}, 'InvalidKeyEncoding', /"pub"/],
    [{ keys: [classical, key.export('jwk')] }, {}, 'WrongKeyType', /private key/],
    [keys[1], { kid: 'next' }, 'InvalidKeyEncoding', /no key.*kid/],
    [spki, { kid: 'next' }, 'InvalidKeyEncoding', /no key.*kid/],
    [{ keys: new Array(2 ** 32 - 1) }, {}, 'InputTooLarge', /1000 keys/],
  ])('never gives a key that was not meant (%#)', (input, options, code, message) => {
    expectRefusal(() => PublicKey.import(input, options), code, message);
  });
});

describe('a certificate chain', () => {
  const block = (...fields) => pem('CERTIFICATE', certificate(...fields));
  const leaf = block(spki, 'leaf', 'middle');
  const middle = block(otherSpki, 'middle', 'root');
  const root = block(edSpki, 'root');
  const trustedLeaf = pem(
    'TRUSTED CERTIFICATE',
    Buffer.concat([certificate(spki, 'leaf', 'middle'), sequence()]),
  );

  test('gives its leaf, in any order', () => {
    for (const chain of [
      leaf + middle,
      leaf + middle + root,
      root + middle + leaf,
      middle + leaf + root,
      trustedLeaf + middle,
    ]) {
      expectPublic(chain);
      expectSameKey(PrivateKey.import(chain + key.export('pem')));
    }
  });

  test("never gives an issuer's key, or one of several leaves", () => {
    const classicalLeaf = block(edSpki, 'leaf', 'middle') + middle;
    expectRefusal(() => PublicKey.import(classicalLeaf), 'WrongAlgorithm', /Ed25519/);
    for (const text of [
      leaf + root,
      leaf + middle + block(otherSpki, 'sibling', 'middle'),
      block(spki, 'a', 'b') + block(otherSpki, 'b', 'a'),
      block(spki, 'same') + block(otherSpki, 'same'),
    ]) {
      expectRefusal(() => PublicKey.import(text), 'InvalidKeyEncoding', /two or more different/);
    }
  });
});

test('a request gives its key, unless a certificate is beside it', () => {
  expectPublic(request(spki));
  expectPublic(pem('CERTIFICATE REQUEST', request(spki)) + key.export('pem'));
  expectPublic(
    pem('CERTIFICATE REQUEST', request(otherSpki)) + pem('CERTIFICATE', certificate(spki)),
  );
  expectRefusal(() => PrivateKey.import(request(spki)), 'WrongKeyType', /certificate request/);
  const trailing = Buffer.concat([request(spki), hex('00')]);
  expectRefusal(() => PublicKey.import(trailing), 'InvalidKeyEncoding', /extra data/);
});

test("Node's X509Certificate and { key, format, passphrase } are read", () => {
  expectPublic(new X509Certificate(certificate(spki)));
  expectPublic({ key: spki, format: 'der', type: 'spki' });
  const encrypted = encrypt(der, 'secret');
  for (const input of [
    { key: key.export('pem') },
    { key: key.export('jwk'), format: 'jwk' },
    { key: encrypted, format: 'der', type: 'pkcs8', passphrase: 'secret' },
    { key: seed, format: 'raw-seed', asymmetricKeyType: 'ml-dsa-44' },
  ]) {
    expectSameKey(PrivateKey.import(input));
  }
  expectSameKey(PrivateKey.import({ key: encrypted }, { passphrase: 'secret' }));
  expectRefusal(
    () => PrivateKey.import({ key: encrypted, passphrase: 'x' }),
    'IncorrectPassphrase',
  );
  expect(() => PrivateKey.import({ key: undefined })).toThrow(TypeError);
});
