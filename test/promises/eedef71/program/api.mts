// Uses the exports, types and options that commit eedef71 added. Never edit this to make it pass.
import 'mldsa/register';
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  type AlgorithmName,
  type HashSpelling,
  type JwkLike,
  type JwkSet,
  type KeyInput,
  type KmsPublicKey,
  MlDsaError,
  type NodeKeyInput,
  type PlainBuffer,
  type PrivateImportOptions,
  PrivateKey,
  type PrivateKeyFormat,
  type PublicImportOptions,
  PublicKey,
  type PublicKeyFormat,
} from 'mldsa';
import {
  type CompositeAlgorithm,
  type CompositeExportOptions,
  type CompositeKeyFormat,
  CompositePrivateKey,
  CompositePublicKey,
} from 'mldsa/composite';
import { LegacyPrivateKey, LegacyPublicKey } from 'mldsa/legacy';
import {
  type Crypto,
  crypto as provider,
  type CryptoKey,
  install,
  subtle,
  type SubtleCrypto,
  toCryptoKey,
} from 'mldsa/webcrypto';

const seed = Buffer.from(Array.from({ length: 32 }, (_, i) => 200 + 9 * i));
const message = Buffer.from('message');
const key = PrivateKey.fromSeed('ML-DSA-65', seed);
const { publicKey } = key;
const other = PrivateKey.generate('ML-DSA-65').publicKey;

function expectCode(code: MlDsaError['code'], action: () => unknown): void {
  assert.throws(action, (error) => error instanceof MlDsaError && error.code === code);
}

// Names as other tools spell them.
for (const name of ['ml-dsa-65', 'MLDSA65', 'ML_DSA_65'] satisfies AlgorithmName[])
  assert.equal(PrivateKey.fromSeed(name, seed).algorithm, 'ML-DSA-65');
const digest = createHash('sha512').update(message).digest();
const hash: HashSpelling = 'SHA-512';
assert(
  publicKey.verifyDigest('sha512', digest, key.signDigest(hash, digest) satisfies PlainBuffer),
);

// COSE keys, key sets, and the forms of other tools.
const cose = 'cose' satisfies PrivateKeyFormat & PublicKeyFormat;
assert.deepEqual(PrivateKey.import(key.export(cose)).export('seed'), seed);
const jwk = { ...(publicKey.export('jwk') satisfies JwkLike), kid: 'ours' };
const set: JwkSet = { keys: [{ kty: 'RSA' }, other.export('jwk'), jwk] };
const fromKms: KmsPublicKey = { PublicKey: publicKey.export('der'), KeySpec: 'ML_DSA_65' };
const inputs: [KeyInput, PublicImportOptions?][] = [
  [publicKey.export(cose)],
  [Buffer.concat([Buffer.of(0x81), publicKey.export(cose)])],
  [set, { kid: 'ours' }],
  [JSON.stringify(set), { kid: Buffer.from('ours') }],
  [fromKms],
  [{ ...jwk, kty: 'AKP-HSM' }],
  [JSON.stringify(publicKey)],
];
for (const [input, options] of inputs) assert(PublicKey.import(input, options).equals(publicKey));
expectCode('InvalidKeyEncoding', () => PublicKey.import(set));
const fromNode: NodeKeyInput = { key: key.export('pem'), format: 'pem' };
const cryptoKit = Buffer.concat([
  seed,
  createHash('sha3-256').update(publicKey.export('raw')).digest(),
]);
const named: PrivateImportOptions = { algorithm: 'ML-DSA-65' };
for (const input of [fromNode, cryptoKit])
  assert.deepEqual(PrivateKey.import(input, named).export('seed'), seed);

// Comparing and cloning.
assert.deepEqual(PrivateKey.fromSeed('ML-DSA-65', seed), key);
assert.notDeepEqual(other, publicKey);
assert.throws(() => structuredClone(key), { name: 'DataCloneError' });

// mldsa/legacy's import.
const old = LegacyPrivateKey.fromSeed('Dilithium3-r3.1', seed);
const oldPublic = LegacyPublicKey.import(old.publicKey.export('raw'), { algorithm: old.algorithm });
assert(oldPublic.verify(message, LegacyPrivateKey.import(old.export('expanded')).sign(message)));
expectCode('WrongAlgorithm', () => PrivateKey.import(old.export('expanded')));

// mldsa/composite.
const algorithm: CompositeAlgorithm = 'MLDSA65-ECDSA-P256-SHA512';
const hybrid = CompositePrivateKey.generate(algorithm);
const verifier = CompositePublicKey.fromBytes(hybrid.algorithm, hybrid.publicKey.export('raw'));
for (const format of ['pem', 'der', 'raw'] satisfies CompositeKeyFormat[] as CompositeKeyFormat[]) {
  assert.deepEqual(CompositePrivateKey.import(hybrid.export(format), { algorithm }), hybrid);
  assert(CompositePublicKey.import(verifier.export(format), { algorithm }).equals(verifier));
}
const encrypted = hybrid.export('pem', { passphrase: 'secret' } satisfies CompositeExportOptions);
expectCode('PassphraseRequired', () => CompositePrivateKey.import(encrypted));
expectCode('WrongAlgorithm', () => PublicKey.import(verifier.export('pem')));
expectCode('WrongAlgorithm', () => CompositePublicKey.import(publicKey.export('pem')));
expectCode('IncorrectPublicKeyLength', () => CompositePublicKey.fromBytes(algorithm, seed));
const context = 'promises/v2';
const { signal } = new AbortController();
for (const signature of [
  hybrid.sign('message', { context }),
  await hybrid.signAsync(Readable.from([message]), { context, signal }),
]) {
  assert.deepEqual(
    [verifier.verify(message, signature, { context }), verifier.verify(message, signature)],
    [true, false],
  );
  assert(await verifier.verifyAsync(new Blob([message]).stream(), signature, { context, signal }));
  expectCode('InvalidSignature', () => verifier.verifyOrThrow(message, signature));
}
await assert.rejects(hybrid.signAsync(message, { signal: AbortSignal.abort() }), {
  name: 'AbortError',
});
hybrid.destroy();
hybrid[Symbol.dispose]();
expectCode('KeyDestroyed', () => hybrid.sign(message));

// mldsa/webcrypto and mldsa/register.
install();
assert.equal((provider satisfies Crypto).subtle, subtle);
assert(subtle.constructor.supports('sign', 'ML-DSA-65'));
const name = 'ML-DSA-65';
const params = { name, context: Buffer.from(context) } as const;
for (const it of [subtle, globalThis.crypto.subtle as SubtleCrypto]) {
  const signer: CryptoKey = await toCryptoKey(key, { extractable: true });
  const checker = await it.getPublicKey(signer, ['verify']);
  assert.deepEqual(
    [signer.type, signer.extractable, signer.algorithm, signer.usages],
    ['private', true, { name }, ['sign']],
  );
  const signature = await it.sign(params, signer, message);
  assert(publicKey.verify(message, signature, { context }));
  assert(await it.verify(params, await toCryptoKey(publicKey), signature, message));
  assert(!(await it.verify(name, checker, signature, message)));
  for (const [format, held, bytes] of [
    ['raw-seed', signer, seed],
    ['pkcs8', signer, key.export('der')],
    ['raw-public', checker, publicKey.export('raw')],
    ['spki', checker, publicKey.export('der')],
  ] as const) {
    const copy = await it.importKey(
      format,
      await it.exportKey(format, held),
      name,
      true,
      held.usages,
    );
    assert.deepEqual(Buffer.from(await it.exportKey(format, copy)), bytes);
  }
  const aes = await it.generateKey({ name: 'AES-KW', length: 128 }, false, [
    'wrapKey',
    'unwrapKey',
  ]);
  const wrapped = await it.wrapKey('raw-seed', signer, aes, 'AES-KW');
  const back = await it.unwrapKey('raw-seed', wrapped, aes, 'AES-KW', name, true, ['sign']);
  assert.deepEqual(PrivateKey.import(JSON.stringify(await it.exportKey('jwk', back))), key);
  const { privateKey } = await it.generateKey({ name }, false, ['sign', 'verify']);
  await assert.rejects(it.exportKey('pkcs8', privateKey), { name: 'InvalidAccessError' });
  await assert.rejects(it.generateKey(name, false, ['encrypt']), { name: 'SyntaxError' });
  await assert.rejects(it.importKey('spki', seed, name, true, []), { name: 'DataError' });
  await assert.rejects(it.sign({ name, context: new Uint8Array(256) }, signer, message), {
    name: 'OperationError',
  });
}

console.log('kept');
