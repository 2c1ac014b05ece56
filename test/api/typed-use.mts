// Compiled, and never run, by types.test.ts.
import { X509Certificate } from 'node:crypto';
import { type Jwk, type PlainBuffer, PrivateKey, PublicKey } from 'mldsa';
import { CompositePrivateKey } from 'mldsa/composite';
import { signInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey } from 'mldsa/legacy';

declare const format: 'pem' | 'der';
declare const bytes: Uint8Array;

const key = PrivateKey.generate('ML_DSA_65');
const hybrid = CompositePrivateKey.generate('MLDSA65-Ed25519-SHA512');
const old = LegacyPrivateKey.import(bytes, { algorithm: 'Dilithium3-r3.1' });

const results: Buffer<ArrayBuffer>[] = [
  key.sign('a'),
  await key.signAsync('a'),
  ...(await key.signBatch(['a'])),
  key.signMu(key.publicKey.computeMu('a')),
  key.signDigest('SHA-512', bytes),
  await key.publicKey.computeMuAsync('a'),
  signInternal(key, bytes, bytes),
  key.export('seed'),
  key.export('der'),
  key.publicKey.export('cose'),
  old.sign('a'),
  old.publicKey.export('raw'),
  hybrid.sign('a'),
  await hybrid.signAsync('a'),
];
export const responses = [new Response(key.sign('a')), ...results.map((one) => new Response(one))];

export const either: (PlainBuffer | string)[] = [
  key.export(format, { passphrase: 'a' }),
  key.publicKey.export(format),
  hybrid.export(format),
  hybrid.publicKey.export(format),
];
export const jwk: Jwk = key.publicKey.toJSON();

PublicKey.import({ keys: [jwk] }, { kid: 'a' });
PublicKey.import(new X509Certificate(bytes));
PublicKey.import({ PublicKey: bytes, KeySpec: 'ML_DSA_65' });
PrivateKey.import({ key: bytes, format: 'der', passphrase: 'a' });
// @ts-expect-error: the main entry has no composite algorithm
PrivateKey.generate('MLDSA65-Ed25519-SHA512');
// @ts-expect-error: PEM is a string
results.push(key.export('pem'));
