// Uses every export, type, option and error code of commit 52206e8. Never edit this to make it pass.
import assert from 'node:assert/strict';
import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { sha512 } from '@noble/hashes/sha2.js';
import {
  type Algorithm,
  type Backend,
  type BatchItem,
  type Bytes,
  type Cancel,
  type ErrorCode,
  type HashName,
  type Jwk,
  type Message,
  MlDsaError,
  type Pkcs8Options,
  PrivateKey,
  PublicKey,
  type SignOptions,
  type Sizes,
  type Source,
  type VerifyOptions,
  availableBackends,
  backend,
  sizes,
  verifyBatch,
} from 'mldsa';
import { signInternal, verifyInternal } from 'mldsa/hazmat';
import { type LegacyAlgorithm, LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import {
  type DSA,
  type DSAInternal,
  type DSAInternalOpts,
  type SigOpts,
  type Signer,
  type VerOpts,
  ml_dsa44,
  ml_dsa65,
  ml_dsa87,
} from 'mldsa/noble';

const seed = Buffer.from(Array.from({ length: 32 }, (_, i) => 200 + 9 * i));
const message = Buffer.from('message');
const ZEROS = new Uint8Array(32);
const verifying: VerifyOptions = { context: 'purpose' };
const signing: SignOptions = { ...verifying, deterministic: true };
const cancel: Cancel = { signal: new AbortController().signal };

// Constants.
const backends: readonly Backend[] = ['portable', 'avx2', 'avx512', 'neon'];
assert(availableBackends.every((name) => backends.includes(name)));
assert(availableBackends.includes(backend) && availableBackends.includes('portable'));
const SIZES: Record<Algorithm, Sizes> = {
  'ML-DSA-44': { seed: 32, publicKey: 1312, expanded: 2560, signature: 2420 },
  'ML-DSA-65': { seed: 32, publicKey: 1952, expanded: 4032, signature: 3309 },
  'ML-DSA-87': { seed: 32, publicKey: 2592, expanded: 4896, signature: 4627 },
};
assert.deepEqual(sizes, SIZES);

// Making keys.
for (const name of [
  'ML-DSA-44',
  'ML-DSA-65',
  'ML-DSA-87',
  'ml-dsa-44',
  'ml-dsa-65',
  'ml-dsa-87',
] as const) {
  const made: PrivateKey = PrivateKey.generate(name);
  const algorithm: Algorithm = made.algorithm;
  assert.equal(algorithm, name.toUpperCase());
  assert.equal(made.sign(message).length, sizes[made.publicKey.algorithm].signature);
  assert(PrivateKey.fromSeed(name, made.export('seed')).publicKey.equals(made.publicKey));
  assert(PrivateKey.fromExpanded(name, made.export('expanded')).publicKey.equals(made.publicKey));
  assert(PublicKey.fromBytes(name, made.publicKey.export('raw')).equals(made.publicKey));
}
const key = PrivateKey.fromSeed('ML-DSA-44', seed);
const publicKey: PublicKey = key.publicKey;
assert(key instanceof PrivateKey && publicKey instanceof PublicKey);
assert.equal(publicKey.equals(PrivateKey.generate('ML-DSA-44').publicKey), false);

// Formats.
const expectKey = ({ publicKey: other }: PrivateKey): void => assert(other.equals(publicKey));
for (const form of ['seed', 'expanded', 'both', undefined] as const) {
  const options: Pkcs8Options = { form };
  const der: Buffer = key.export('der', options);
  const pem: string = key.export('pem', options);
  for (const input of [der, pem, der.toString('base64'), der.toString('hex')])
    expectKey(PrivateKey.import(input));
}
const encrypted = key.export('pem', { passphrase: 'secret' });
expectKey(
  PrivateKey.import(encrypted, { passphrase: Buffer.from('secret'), algorithm: 'ML-DSA-44' }),
);
expectKey(PrivateKey.import(seed, { algorithm: 'ml-dsa-44' }));
expectKey(PrivateKey.import(key.export('expanded')));
const jwk: Jwk = key.export('jwk');
const { kty, alg, pub, priv }: { kty: 'AKP'; alg: Algorithm; pub: string; priv?: string } = jwk;
assert.deepEqual(jwk, {
  kty: 'AKP',
  alg: 'ML-DSA-44',
  pub: publicKey.export('raw').toString('base64url'),
  priv: seed.toString('base64url'),
});
const named: Jwk = { kty, alg, pub, priv, kid: 'one' };
for (const input of [named, JSON.stringify(named)]) expectKey(PrivateKey.import(input));
const publicPem: string = publicKey.export('pem');
const publicJwk: Jwk = publicKey.export('jwk');
const looseJwk: { kty?: string; alg?: string; pub?: string } = publicJwk;
for (const input of [publicKey.export('raw'), publicKey.export('der'), publicPem, looseJwk]) {
  assert(PublicKey.import(input, { algorithm: 'ML-DSA-44' }).equals(publicKey));
}
const thumbprint: string = publicKey.thumbprint();
assert.equal(
  thumbprint,
  createHash('sha256').update(JSON.stringify({ alg, kty, pub })).digest('base64url'),
);

// Signing and verifying.
const signature: Buffer = key.sign(message, signing);
const { buffer } = Uint8Array.from(message);
const shared = new SharedArrayBuffer(message.length);
new Uint8Array(shared).set(message);
const views: Bytes[] = [message, buffer, shared, new DataView(buffer), new Int8Array(buffer)];
const messages: Message[] = [...views, 'message'];
for (const same of messages) {
  assert.deepEqual(key.sign(same, { context: Buffer.from('purpose'), random: ZEROS }), signature);
  assert.equal(publicKey.verify(same, signature, verifying) satisfies boolean, true);
}
assert.notDeepEqual(key.sign(message, { ...verifying, deterministic: false }), signature);
assert.equal(publicKey.verify(message, signature), false);
assert.equal(publicKey.verifyOrThrow(message, signature, verifying), undefined);

const mu: Buffer = publicKey.computeMu(message, verifying);
assert.deepEqual(key.signMu(mu, { deterministic: true }), signature);
assert.deepEqual(key.signMu(mu, { random: ZEROS }), signature);
assert.equal(publicKey.verifyMu(mu, key.signMu(mu)), true);

const HASHES: [HashName, HashName, number][] = [
  ['SHA2-224', 'sha224', 28],
  ['SHA2-256', 'sha256', 32],
  ['SHA2-384', 'sha384', 48],
  ['SHA2-512', 'sha512', 64],
  ['SHA2-512/224', 'sha512-224', 28],
  ['SHA2-512/256', 'sha512-256', 32],
  ['SHA3-224', 'sha3-224', 28],
  ['SHA3-256', 'sha3-256', 32],
  ['SHA3-384', 'sha3-384', 48],
  ['SHA3-512', 'sha3-512', 64],
  ['SHAKE-128', 'shake128', 32],
  ['SHAKE-256', 'shake256', 64],
];
for (const [nist, node, outputLength] of HASHES) {
  const digest = createHash(node, { outputLength }).update(message).digest();
  const made: Buffer = key.signDigest(nist, digest, signing);
  assert.deepEqual(key.signDigest(node, digest, { ...verifying, random: ZEROS }), made);
  assert.equal(publicKey.verifyDigest(node, digest, made, verifying), true);
  assert.equal(publicKey.verifyDigest(node, digest, made), false);
}

// Streams, batches and cancelling.
async function* chunks(): AsyncGenerator<Uint8Array> {
  yield* [message.subarray(0, 3), message.subarray(3)];
}
const sources: (() => Source)[] = [
  () => 'message',
  () => message,
  chunks,
  () => Readable.from(chunks()),
  () => Readable.toWeb(Readable.from(chunks())),
];
for (const source of sources) {
  assert.deepEqual(
    (await key.signAsync(source(), { ...signing, ...cancel })) satisfies Buffer,
    signature,
  );
  assert.equal(await publicKey.verifyAsync(source(), signature, { ...verifying, ...cancel }), true);
  assert.deepEqual(await publicKey.computeMuAsync(source(), { ...verifying, ...cancel }), mu);
}
assert.deepEqual(await key.signAsync(message, { ...verifying, random: ZEROS }), signature);
const batch: Buffer[] = await key.signBatch(messages, { ...signing, ...cancel });
assert.deepEqual(
  batch,
  messages.map(() => signature),
);
const items: readonly BatchItem[] = [
  { publicKey, message, signature, context: 'purpose' },
  { publicKey, message, signature },
];
assert.deepEqual((await verifyBatch(items, cancel)) satisfies boolean[], [true, false]);
const reason = new Error('enough');
const aborted: Cancel = { signal: AbortSignal.abort(reason) };
for (const call of [
  () => key.signAsync(message, aborted),
  () => key.signBatch([message], aborted),
  () => publicKey.verifyAsync(message, signature, aborted),
  () => publicKey.computeMuAsync(message, aborted),
  () => verifyBatch(items, aborted),
]) {
  await assert.rejects(call, (error) => error === reason);
}

// Errors.
const destroyed = PrivateKey.fromSeed('ML-DSA-44', seed);
destroyed.destroy();
destroyed[Symbol.dispose]();
assert(destroyed.publicKey.verify(message, signature, verifying));
const disposed = PrivateKey.generate('ML-DSA-44');
(disposed satisfies Disposable)[Symbol.dispose]();
const damaged = (byte: number, start: number, end?: number): Buffer =>
  Buffer.from(signature).fill(byte, start, end);
const REFUSALS: [ErrorCode, () => unknown][] = [
  ['IncorrectPublicKeyLength', () => PublicKey.fromBytes('ML-DSA-44', seed)],
  ['IncorrectPrivateKeyLength', () => PrivateKey.fromSeed('ML-DSA-44', message)],
  ['IncorrectPrivateKeyLength', () => PrivateKey.fromExpanded('ML-DSA-44', seed)],
  ['InvalidPrivateKey', () => PrivateKey.fromExpanded('ML-DSA-44', Buffer.alloc(2560, 255))],
  ['InvalidContext', () => key.sign(message, { context: Buffer.alloc(256) })],
  ['IncorrectSignatureLength', () => publicKey.verifyOrThrow(message, seed)],
  ['InvalidHintsEncoding', () => publicKey.verifyOrThrow(message, damaged(255, 2419))],
  ['InfinityNormViolation', () => publicKey.verifyOrThrow(message, damaged(0, 32, 40))],
  ['InvalidSignature', () => publicKey.verifyOrThrow(message, signature)],
  ['IncorrectMuLength', () => key.signMu(seed)],
  ['IncorrectDigestLength', () => key.signDigest('sha512', seed)],
  ['IncorrectRandomLength', () => key.sign(message, { random: message })],
  ['InvalidKeyEncoding', () => PublicKey.import('not a key!')],
  ['WrongAlgorithm', () => PublicKey.import(publicPem, { algorithm: 'ML-DSA-65' })],
  ['WrongAlgorithm', () => PrivateKey.import(generateKeyPairSync('ed25519').privateKey)],
  ['WrongKeyType', () => PrivateKey.import(publicPem)],
  ['WrongKeyType', () => PublicKey.import(key.export('pem'))],
  ['PassphraseRequired', () => PrivateKey.import(encrypted)],
  ['IncorrectPassphrase', () => PrivateKey.import(encrypted, { passphrase: 'guess' })],
  ['SeedUnavailable', () => PrivateKey.import(key.export('expanded')).export('seed')],
  ['KeyDestroyed', () => destroyed.sign(message)],
  ['KeyDestroyed', () => disposed.export('seed')],
  ['InputTooLarge', () => PublicKey.import(Buffer.alloc(2 ** 20 + 1))],
  ['InvalidSignature', () => assert.fail(new MlDsaError('InvalidSignature', 'made by the caller'))],
];
for (const [code, action] of REFUSALS) {
  assert.throws(action, (error) => {
    assert(error instanceof MlDsaError && error instanceof Error, code);
    const facts: [string, ErrorCode, 'invalid'] = [error.name, error.code, error.result];
    assert.deepEqual(facts, ['MlDsaError', code, 'invalid']);
    return true;
  });
}
assert.equal(publicKey.verify(message, seed), false);
assert.equal(publicKey.verify(message, signature, { context: Buffer.alloc(256) }), false);
// @ts-expect-error: a misspelt option
assert.throws(() => key.sign(message, { contxt: 'purpose' }), TypeError);
// @ts-expect-error: an unknown algorithm
assert.throws(() => PrivateKey.generate('RSA'), TypeError);
// @ts-expect-error: a wrong type
await assert.rejects(key.signAsync(1), TypeError);

// mldsa/hazmat.
const formatted = Buffer.from('\0\x07purposemessage');
assert.deepEqual(signInternal(key, formatted, ZEROS) satisfies Buffer, signature);
assert.equal(verifyInternal(publicKey, formatted, signature) satisfies boolean, true);

// mldsa/legacy.
const LEGACY: LegacyAlgorithm[] = [
  'Dilithium2-r3.0',
  'Dilithium3-r3.0',
  'Dilithium5-r3.0',
  'Dilithium2-r3.1',
  'Dilithium3-r3.1',
  'Dilithium5-r3.1',
  'ML-DSA-44-ipd',
  'ML-DSA-65-ipd',
  'ML-DSA-87-ipd',
];
for (const algorithm of LEGACY) {
  const old: LegacyPrivateKey = LegacyPrivateKey.fromSeed(algorithm, seed);
  const copy = LegacyPrivateKey.fromExpanded(
    old.algorithm,
    old.export('expanded') satisfies Buffer,
  );
  const verifier: LegacyPublicKey = LegacyPublicKey.fromBytes(
    algorithm,
    old.publicKey.export('raw'),
  );
  const made: Buffer = old.sign('message');
  assert.deepEqual([verifier.algorithm, copy.sign(message)], [algorithm, made]);
  assert.deepEqual([verifier.verify(message, made), verifier.verify('other', made)], [true, false]);
  assert.throws(() => verifier.verifyOrThrow('other', made), { code: 'InvalidSignature' });
  old.destroy();
  copy[Symbol.dispose]();
  for (const gone of [old, copy]) assert.throws(() => gone.sign(message), { code: 'KeyDestroyed' });
}

// mldsa/noble.
const NOBLE: [DSA, Algorithm, number][] = [
  [ml_dsa44, 'ML-DSA-44', 128],
  [ml_dsa65, 'ML-DSA-65', 192],
  [ml_dsa87, 'ML-DSA-87', 256],
];
for (const [dsa, algorithm, securityLevel] of NOBLE) {
  const own = PrivateKey.fromSeed(algorithm, seed);
  const expected = Uint8Array.from(own.sign(message, signing));
  const { secretKey: sk, publicKey: pk } = dsa.keygen(seed);
  const { expanded, ...lengths }: Sizes = sizes[algorithm];
  assert.deepEqual({ ...dsa.lengths }, { ...lengths, secretKey: expanded, signRand: 32 });
  assert.deepEqual([dsa.info.type, dsa.securityLevel], ['ml-dsa', securityLevel]);
  assert.deepEqual(dsa.getPublicKey(sk), pk);
  assert.notDeepEqual(dsa.keygen().publicKey, pk);

  const checking: VerOpts = { context: Buffer.from('purpose') };
  const making: SigOpts = { ...checking, extraEntropy: false };
  assert.deepEqual(dsa.sign(message, sk, making), expected);
  assert(
    dsa.verify(
      dsa.sign(message, sk, { ...checking, extraEntropy: randomBytes(32) }),
      message,
      pk,
      checking,
    ),
  );

  const internal: DSAInternal = dsa.internal;
  const external: DSAInternalOpts = { externalMu: true };
  const ownMu = own.publicKey.computeMu(message, verifying);
  assert.deepEqual(internal.sign(formatted, sk, { extraEntropy: false }), expected);
  assert.deepEqual(internal.sign(ownMu, sk, { ...external, extraEntropy: false }), expected);
  assert(
    internal.verify(expected, formatted, pk) && internal.verify(expected, ownMu, pk, external),
  );

  const prehash: Signer = dsa.prehash(sha512);
  const hashed = prehash.sign(message, sk, making);
  assert(own.signDigest('sha512', sha512(message), signing).equals(hashed));
  assert(prehash.verify(hashed, message, pk, checking));
}

console.log('kept');
