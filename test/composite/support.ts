import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sizes } from 'mldsa';
import { expect } from 'vitest';
import { publicKeys } from '../support/resources';

export const COMPOSITES = Object.entries({
  44: 'RSA2048-PSS-SHA256 RSA2048-PKCS15-SHA256 Ed25519-SHA512 ECDSA-P256-SHA256',
  65: `RSA3072-PSS-SHA512 RSA3072-PKCS15-SHA512 RSA4096-PSS-SHA512 RSA4096-PKCS15-SHA512
    ECDSA-P256-SHA512 ECDSA-P384-SHA512 ECDSA-brainpoolP256r1-SHA512 Ed25519-SHA512`,
  87: `ECDSA-P384-SHA512 ECDSA-brainpoolP384r1-SHA512 Ed448-SHAKE256 RSA3072-PSS-SHA512
    RSA4096-PSS-SHA512 ECDSA-P521-SHA512`,
}).flatMap(([set, names]) => names.split(/\s+/).map((name) => `MLDSA${set}-${name}`));

export const mldsaOf = (algorithm) => `ML-DSA-${algorithm.slice(5, 7)}`;
export const sizesOf = (algorithm) => sizes[mldsaOf(algorithm)];
export const labelOf = (algorithm) => `COMPSIG-${algorithm.replace(/brainpoolP(\d+)r1/, 'BP$1')}`;
export const halvesOf = (bytes, at) => [bytes.subarray(0, at), bytes.subarray(at)];

let vectors;

/** The draft's case for an algorithm, with the message `m` and the context `ctx`, as bytes. */
export function exampleOf(algorithm) {
  vectors ??= JSON.parse(readFileSync(join(publicKeys.path, 'composite/testvectors.json'), 'utf8'));
  const { m, ctx, tests } = vectors;
  const fields = { m, ctx, ...tests.find(({ tcId }) => tcId === `id-${algorithm}`) };
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [name, Buffer.from(value, 'base64')]),
  );
}

/** M' for the empty context, from the standard and not from the package. */
export function representativeOf(algorithm, message) {
  const hash = algorithm.split('-').at(-1);
  const digest = createHash(hash, hash === 'SHAKE256' ? { outputLength: 64 } : {}).update(message);
  const head = `CompositeAlgorithmSignatures2025${labelOf(algorithm)}\0`;
  return Buffer.concat([Buffer.from(head), digest.digest()]);
}

/** By all three calls. */
export async function expectInvalid(publicKey, message, signature, options, why = '') {
  expect(publicKey.verify(message, signature, options), why).toBe(false);
  expect(await publicKey.verifyAsync(message, signature, options), why).toBe(false);
  expect(() => publicKey.verifyOrThrow(message, signature, options), why).toThrow(
    expect.objectContaining({ name: 'MlDsaError' }),
  );
}
