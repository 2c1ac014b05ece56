// Mutates real keys, byte by byte and element by element. MLDSA_FUZZ_RUNS and MLDSA_FUZZ_SEED
// give a longer or another run.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import * as fc from 'fast-check';
import { MlDsaError, PrivateKey, PublicKey } from 'mldsa';
import { CompositePrivateKey, CompositePublicKey } from 'mldsa/composite';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import { expect, test } from 'vitest';
import {
  SAVED,
  bits,
  cbor,
  certificate,
  coseMap,
  encrypt,
  expanded,
  key,
  octets,
  oid,
  pbkdf2,
  pem,
  pkcs8,
  publicKey,
  request,
  scrypt,
  seed,
  seedChoice,
  sequence,
  spki,
  tlv,
} from './support';

const settings = {
  numRuns: Number(process.env.MLDSA_FUZZ_RUNS ?? 1000),
  seed: Number(process.env.MLDSA_FUZZ_SEED ?? 9964),
};
const passphrase = 'fuzz';
const jwk = key.export('jwk');

const old = LegacyPrivateKey.fromSeed('Dilithium2-r3.1', seed);
const oldIdentifier = sequence(oid('2b0601040102820b070404'));

const canonical = [
  pkcs8(seedChoice),
  pkcs8(sequence(octets(seed), octets(expanded))),
  spki(publicKey),
];
const structures = [
  ...canonical,
  pkcs8(octets(expanded, publicKey), { version: 1, tail: [tlv(0xa0), bits(publicKey, 0x81)] }),
  encrypt(canonical[0], passphrase, pbkdf2({ hash: 'sha256', keyLength: 32 })),
  encrypt(canonical[0], passphrase, scrypt()),
  pkcs8(seedChoice, { tail: [tlv(0x81, publicKey)] }),
  pkcs8(octets(old.export('expanded'), old.publicKey.export('raw')), { algorithm: oldIdentifier }),
  spki(publicKey, oldIdentifier),
  request(spki(publicKey)),
  certificate(spki(publicKey)),
];
const coseKeys = [
  key.export('cose'),
  key.publicKey.export('cose'),
  cbor([coseMap({ 1: 2, 4: [1, 'sign'] }), coseMap({ 2: seed.subarray(0, 4) })]),
];
const texts = [
  key.export('pem'),
  key.export('pem') + pem('CERTIFICATE', structures.at(-1)),
  pem('ENCRYPTED PRIVATE KEY', structures[4]),
  JSON.stringify({ priv: jwk.priv, ...jwk }),
  JSON.stringify({ keys: [jwk] }, undefined, 1),
  JSON.stringify({ KeySpec: 'ML_DSA_44', PublicKey: canonical[2].toString('base64') }),
  pem('CERTIFICATE', certificate(canonical[2], 'leaf', 'test')) +
    pem('CERTIFICATE', structures.at(-1)),
  pem('my_own label', canonical[0]),
  coseKeys[0].toString('base64url'),
  canonical[0].toString('hex'),
  canonical[0].toString('base64'),
];
const secrets = [seed.toString('hex'), jwk.priv, canonical[0].toString('base64').slice(32)];
const fragments = secrets.flatMap((text) => text.match(/.{12}/g));

/** Gives the key, if there is one. Any refusal must be ours, in one clean line with no secret. */
function attempt(kind, input, algorithm) {
  try {
    return kind.import(input, kind.name.endsWith('PrivateKey') ? { passphrase, algorithm } : {});
  } catch (error) {
    if (!(error instanceof MlDsaError)) throw error;
    const shown = inspect(error);
    if (!/^[ -~]{10,300}$/.test(error.message) || fragments.some((part) => shown.includes(part))) {
      throw new Error(`unfit message: ${error.message}`, { cause: error });
    }
    return undefined;
  }
}

const CLASSES = [PrivateKey, PublicKey, LegacyPrivateKey, LegacyPublicKey];

function attemptAll(input, classes) {
  const keys = classes.map((kind) => attempt(kind, input));
  for (const found of keys) found?.destroy?.();
  return keys.some(Boolean);
}

/** The run must reach both verdicts, or it tests little. */
function fuzz(inputs, classes = CLASSES) {
  const verdicts = new Set();
  fc.assert(
    fc.property(inputs, (input) => void verdicts.add(attemptAll(input, classes))),
    settings,
  );
  expect(verdicts).toEqual(new Set([true, false]));
}

const tokens = [
  '-----',
  '-----BEGIN ',
  '"priv":"',
  '\\',
  '"',
  '=',
  '\0',
  '\x1b',
  '\x80',
  '\x82',
  '0',
];
const insertion = fc.oneof(
  fc.uint8Array({ maxLength: 3 }),
  fc.constantFrom(...tokens.map((token) => Buffer.from(token, 'latin1'))),
);
// Structure is at the two ends.
const position = fc.oneof(fc.integer({ min: -60, max: 130 }), fc.nat(4000));
const edit = fc.tuple(position, fc.nat(3), insertion);
const splice = (bytes, [at, removed, inserted]) =>
  Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at).subarray(removed)]);
const edited = (source) =>
  fc
    .tuple(source, fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([bytes, edits]) => edits.reduce(splice, bytes));

test('DER with edited bytes', () => fuzz(edited(fc.constantFrom(...structures))));

test('COSE keys with edited bytes', () => fuzz(edited(fc.constantFrom(...coseKeys))));

test('COSE keys with edited members', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(7, -48, -49, 0, 'AKP', seed, publicKey),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('value').map((inner) => new Map([[inner, inner]])),
    ),
  }));
  const label = fc.constantFrom('1', '2', '3', '4', '-1', '-2');
  const changes = fc.dictionary(label, fc.option(value, { nil: undefined }), { maxKeys: 3 });
  fuzz(changes.map((change) => cbor(coseMap(change))));
});

test("CryptoKit's form cannot be edited into another key", () => {
  const pair = Buffer.concat([seed, createHash('sha3-256').update(publicKey).digest()]);
  const isSame = fc.property(edited(fc.constant(pair)), (bytes) =>
    (attempt(PrivateKey, bytes, 'ML-DSA-44') ?? key).publicKey.equals(key.publicKey),
  );
  fc.assert(isSame, settings);
});

test('composite keys with edited bytes and elements', () => {
  const hybrids = ['ECDSA-P256-SHA256', 'Ed25519-SHA512', 'RSA2048-PSS-SHA256'].map((name) =>
    CompositePrivateKey.generate(`MLDSA44-${name}`),
  );
  const ders = hybrids.flatMap((hybrid) => [hybrid.export('der'), hybrid.publicKey.export('der')]);
  const bytes = fc.constantFrom(...ders);
  // An edit inside the key, with the lengths around it mended, reaches the classical parsers.
  const inner = fc
    .tuple(bytes, fc.constantFrom(3, 4), edit)
    .map(([der, target, one]) =>
      rewrite(der, target, (tag, content) => tlv(tag, splice(content, one))),
    );
  fuzz(fc.oneof(edited(bytes), inner), [CompositePrivateKey, CompositePublicKey]);
});

test('text with edited bytes', () => {
  const saved = fc.tuple(fc.constantFrom(...texts), fc.constantFrom(...Object.values(SAVED)));
  const bytes = edited(saved.map(([text, save]) => Buffer.from(save(text))));
  fuzz(fc.oneof(bytes, bytes.map(String)));
});

/** Applies `change` to element number `target`, in document order, and mends the lengths. */
function rewrite(der, target, change, counter = { next: 0 }) {
  const parts = [];
  for (let at = 0; at < der.length;) {
    const digits = der[at + 1] > 0x80 ? der[at + 1] - 0x80 : 0;
    const start = at + 2 + digits;
    const content = der.subarray(
      start,
      start + (digits ? der.readUIntBE(at + 2, digits) : der[at + 1]),
    );
    const tag = der[at];
    if (counter.next++ === target) parts.push(change(tag, content));
    else parts.push(tlv(tag, tag & 0x20 ? rewrite(content, target, change, counter) : content));
    at = start + content.length;
  }
  return Buffer.concat(parts);
}

test('DER with edited elements', () => {
  const change = fc.oneof(
    fc.constant(() => Buffer.alloc(0)),
    fc.constant((tag, content) => Buffer.concat([tlv(tag, content), tlv(tag, content)])),
    fc.constant((tag, content) => sequence(tlv(tag, content))),
    fc.nat(255).map((other) => (_, content) => tlv(other, content)),
    // Integers stay small, which keeps a valid key derivation quick.
    fc.uint8Array({ maxLength: 1 }).map((other) => (tag) => tlv(tag, other)),
    edit.map((one) => (tag, content) => tlv(tag, tag === 0x02 ? content : splice(content, one))),
  );
  const inputs = fc.tuple(fc.constantFrom(...structures), fc.nat(20), change);
  fuzz(inputs.map(([der, target, how]) => rewrite(der, target, how)));
});

test('JWKs with edited members', () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(undefined, 'OKP', jwk));
  const name = fc.constantFrom(
    'kty',
    'alg',
    'pub',
    'priv',
    'crv',
    'keys',
    'kid',
    'PublicKey',
    '__proto__',
  );
  const changed = fc
    .array(fc.tuple(name, value), { maxLength: 3 })
    .map((changes) => ({ ...jwk, ...Object.fromEntries(changes) }));
  fuzz(
    fc.oneof(
      changed,
      changed.map((object) => JSON.stringify(object)),
    ),
  );
});

test('DER is strict: an SPKI that is accepted is the one that would be written', () => {
  const isCanonical = fc.property(edited(fc.constant(spki(publicKey))), (der) => {
    const written = attempt(PublicKey, der)?.export('der') ?? der;
    // Byte 16 ends the identifier, where HashML-DSA's is read as well.
    return written.length === der.length && written.every((byte, i) => i === 16 || byte === der[i]);
  });
  fc.assert(isCanonical, settings);
});

test('a key with its seed and its expansion cannot be edited into another key', () => {
  const isSame = fc.property(edited(fc.constant(canonical[1])), (der) =>
    (attempt(PrivateKey, der) ?? key).export('expanded').equals(expanded),
  );
  fc.assert(isSame, settings);
});
