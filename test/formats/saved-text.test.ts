// The text around a key is forgiving: each way of saving it gives the same key.
import { generateKeyPairSync } from 'node:crypto';
import { PrivateKey, PublicKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import {
  SAVED,
  certificate,
  expanded,
  expectPublic,
  expectRefusal,
  expectSameKey,
  key,
  otherKey,
  pem,
  publicKey,
  request,
  seed,
} from './support';

const wrap = (text, width) => text.replace(new RegExp(`.{1,${width}}`, 'g'), '$&\n');
const asBase64 = (bytes) => wrap(bytes.toString('base64'), 76);
const classical = { kty: 'OKP', crv: 'Ed25519', x: 'A'.repeat(43) };
const spki = key.publicKey.export('der');
const PUBLIC_ONLY = [
  JSON.stringify({ KeySpec: 'ML_DSA_44', PublicKey: spki.toString('base64') }, undefined, 4),
  pem('CERTIFICATE REQUEST', request(spki)),
  pem('CERTIFICATE', certificate(spki, 'leaf', 'root')) +
    pem('CERTIFICATE', certificate(otherKey.publicKey.export('der'), 'root')),
];
const spellings = (owner, raw) => ({
  PEM: owner.export('pem'),
  JWK: `${JSON.stringify({ kid: 'é"\\', ...owner.export('jwk') }, undefined, 2)}\n`,
  'JWK set': JSON.stringify({ keys: [owner.export('jwk')] }),
  'JWK set with another algorithm': JSON.stringify(
    { keys: [classical, owner.export('jwk')] },
    undefined,
    2,
  ),
  "Azure's bundle": JSON.stringify(
    { key: { ...owner.export('jwk'), kty: 'AKP-HSM' } },
    undefined,
    2,
  ),
  "PEM with wolfSSL's label": owner.export('pem').replace(/(BEGIN|END) /g, '$1 ML_DSA_LEVEL2 '),
  'PEM with a label in lower case': owner
    .export('pem')
    .replace(/\w+ KEY-/g, (s) => s.toLowerCase()),
  'hex of a COSE key': wrap(owner.export('cose').toString('hex'), 60),
  'base64url of a COSE key': owner.export('cose').toString('base64url'),
  'base64 of DER': asBase64(owner.export('der')),
  'base64 of PEM': asBase64(Buffer.from(owner.export('pem'))),
  'base64url of raw': raw.toString('base64url'),
  'hex of DER': wrap(owner.export('der').toString('hex'), 60),
  '0x and hex of raw': `0x${raw.toString('hex').toUpperCase()}`,
  'hex with colons': wrap(raw.toString('hex').replace(/..(?!$)/g, '$&:'), 45),
});
const bothTypes = (saved) => (typeof saved === 'string' ? [saved, Buffer.from(saved)] : [saved]);

describe.each(Object.entries(SAVED))('%s', (_, save) => {
  test.each(Object.entries(spellings(key, expanded)))('a private key as %s', (_name, text) => {
    for (const input of bothTypes(save(text))) expectSameKey(PrivateKey.import(input));
  });

  test('a public key in every spelling', () => {
    for (const text of [...Object.values(spellings(key.publicKey, publicKey)), ...PUBLIC_ONLY]) {
      bothTypes(save(text)).forEach((input) => expectPublic(input));
    }
  });
});

const privatePem = key.export('pem', { form: 'both' });
const publicPem = key.publicKey.export('pem');
const certificatePem = pem('CERTIFICATE', certificate(key.publicKey.export('der')));
const ed25519 = generateKeyPairSync('ed25519', {
  publicKeyEncoding: { type: 'spki', format: 'pem' },
  privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
});

test('UTF-16 is decoded, though a character has the bytes of a quote', () => {
  const text = JSON.stringify({ kid: '\u2022', ...key.export('jwk') });
  for (const way of ['UTF-16 from PowerShell', 'UTF-16, big-endian', 'UTF-16 with no mark']) {
    expectSameKey(PrivateKey.import(SAVED[way](text)));
  }
});

test.each([1, 4, 63, 76, 1000])('lines of %i characters', (width) => {
  const body = wrap(key.export('der', { form: 'both' }).toString('base64'), width);
  expectSameKey(PrivateKey.import(`-----BEGIN PRIVATE KEY-----\n${body}-----END PRIVATE KEY-----`));
});

test.each([
  ['Bag Attributes\n    friendlyName: Zoë\n    localKeyID: 01 02\nKey Attributes: <none>\n', ''],
  ['', 'ML-DSA-44 Private-Key:\nseed:\n    00:01:02\n'],
  ['key: |\n', '---\nnext: "document"\n'],
  ['{"private_key": "', '"}'],
  ['export KEY="', '"'],
  ['0\tcomment that starts like DER\n', ''],
  ['# paste from -----BEGIN to the end\n---------------\n', '---------------\n'],
  ['-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n', ''],
])('text around the block: %j', (before, after) => {
  for (const input of bothTypes(before + privatePem + after))
    expectSameKey(PrivateKey.import(input));
});

test.each([
  ['```json\n', '\n```\n'],
  ['// the key\n', ''],
  ["KEY='", "'"],
])('text around a JWK: %j', (before, after) => {
  expectSameKey(PrivateKey.import(before + JSON.stringify(key.export('jwk')) + after));
});

describe('several blocks', () => {
  test('a certificate and a key give each kind, in either order', () => {
    for (const text of [certificatePem + privatePem, privatePem + certificatePem]) {
      expectSameKey(PrivateKey.import(text));
      expectPublic(text);
    }
  });

  test('keys of the other kind do not matter', () => {
    expectSameKey(
      PrivateKey.import(ed25519.publicKey + privatePem + otherKey.publicKey.export('pem')),
    );
    expectPublic(ed25519.privateKey + publicPem);
  });

  test('a flood of keys is refused unopened', () => {
    expectRefusal(
      () => PublicKey.import(publicPem.repeat(17)),
      'InvalidKeyEncoding',
      /17 public keys/,
    );
    expectSameKey(PrivateKey.import(publicPem.repeat(17) + privatePem));
  });

  test('one key twice is one key, and keeps its seed', () => {
    const twice = key.export('pem', { form: 'expanded' }) + key.export('pem');
    expect(PrivateKey.import(twice).export('seed')).toEqual(seed);
    expectPublic(certificatePem + publicPem);
  });

  test.each([
    [PrivateKey, privatePem + otherKey.export('pem')],
    [PrivateKey, ed25519.privateKey + privatePem],
    [PrivateKey, { keys: [key.export('jwk'), otherKey.export('jwk')] }],
    [PublicKey, certificatePem + otherKey.publicKey.export('pem')],
    [PublicKey, ed25519.publicKey + certificatePem],
  ])('two different keys are refused (%#)', (kind, input) => {
    expectRefusal(() => kind.import(input), 'InvalidKeyEncoding', /two or more different/);
  });
});

describe('raw bytes', () => {
  test('are known by their length', () => {
    expectSameKey(PrivateKey.import(expanded));
    expectSameKey(PrivateKey.import(Buffer.concat([expanded, publicKey])));
    expectPublic(publicKey);
  });

  test.each([seed, seed.toString('hex'), seed.toString('base64'), seed.toString('base64url')])(
    'a seed needs its algorithm (%#)',
    (input) => {
      expectRefusal(() => PrivateKey.import(input), 'InvalidKeyEncoding', /seed.*algorithm/);
      expectSameKey(PrivateKey.import(input, { algorithm: 'ml-dsa-44' }));
    },
  );

  test.each(['*'.repeat(32), '{'.repeat(32), `0\x1e\x02\x01\0${'0'.repeat(27)}`, '\0'.repeat(32)])(
    'a seed may look like anything: %j',
    (text) => {
      const bytes = Buffer.from(text);
      expect(PrivateKey.import(bytes, { algorithm: 'ML-DSA-65' }).export('seed')).toEqual(bytes);
    },
  );

  test('a seed in base64url may start like an SSH key', () => {
    const text = 'ssh-'.padEnd(43, 'A');
    expect(PrivateKey.import(text, { algorithm: 'ML-DSA-44' }).export('jwk').priv).toBe(text);
  });

  test.each(['3082051c', 'fffe', 'efbbbf', '7b22'])('a public key may start with %s', (start) => {
    const raw = Buffer.from(publicKey);
    raw.write(start, 'hex');
    expect(PublicKey.import(raw).export('raw')).toEqual(raw);
  });

  test("a file that happens to have a raw key's length is read as what it is", () => {
    expectPublic(Buffer.from(publicPem.padEnd(1952, '\n')));
    expectPublic(
      Buffer.concat([Buffer.from(publicPem), Buffer.alloc(2592 - publicPem.length, 0xe9)]),
    );
    expectSameKey(PrivateKey.import(Buffer.from(key.export('pem').padEnd(2560, '#'))));
    const sized = Array.from({ length: 400 }, (_, i) =>
      certificate(key.publicKey.export('der'), 'x'.repeat(200 + i)),
    ).filter((der) => [1952, 2560, 2592].includes(der.length));
    expect(sized.length).toBeGreaterThan(0);
    sized.forEach((input) => expectPublic(input));
  });

  test('and is never taken for a public key when it is cut off or is prose', () => {
    const whole = [key.publicKey.export('der'), key.export('der', { form: 'both' }), publicPem];
    for (const input of [...whole, certificate(whole[0]), 'Lorem ipsum, dolor. '.repeat(99)]) {
      expectRefusal(
        () => PublicKey.import(Buffer.from(input).subarray(0, 1312)),
        'InvalidKeyEncoding',
      );
    }
  });
});

test.each([
  ['', /empty/],
  [' \r\n', /empty/],
  ['./keys/signing.pem', /file's name/],
  ['hello, world', /not a key/],
  [privatePem.slice(0, 500), /cut off/],
  [privatePem.slice(0, 500) + certificatePem, /cut off/],
  [privatePem.slice(3), /BEGIN line/],
  [
    privatePem.replace('END PRIVATE', 'END PUBLIC'),
    /begins as "PRIVATE KEY" but ends as "PUBLIC KEY"/,
  ],
  [privatePem.replace('MII', 'M*I'), /not base64/],
  [privatePem.replace(/\n.{64}\n/, '\n'), /DER/],
  [privatePem.replace('\n', '\nProc-Type: 4,ENCRYPTED\n'), /Proc-Type/],
  [publicPem.replaceAll('PUBLIC', 'PRIVATE'), /labelled "PRIVATE KEY".*SPKI/],
  [pem('X509 CRL', seed), /"X509 CRL"/],
  ['{"kty": "AKP",', /not valid JSON/],
  ['key: "kty": "AKP"}', /not valid JSON/],
  [JSON.stringify(key.export('jwk')).repeat(2), /two or more JSON objects/],
  ['{"name": "a package"}', /not a JWK/],
])('damaged text is explained (%#)', (text, message) => {
  expectRefusal(() => PrivateKey.import(text), 'InvalidKeyEncoding', message);
});
