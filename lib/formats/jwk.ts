// JSON Web Keys of type AKP (RFC 9964).
import { createHash } from 'node:crypto';
import { ALGORITHMS, type Algorithm } from '../common/algorithms';
import { describeName } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { decodeBase64, encodeBase64, latin1 } from './codec';
import { choose, type Wanted, wantsMlDsa } from './families';
import type { Lifted } from './json';
import { type KeyEntry, MAX_INPUT_LENGTH, describedEntry, setEntries } from './material';
import { draftComposite, malformed, wrongAlgorithm } from './refusals';
import { type Scratch, withScratch } from './scratch';
import type { Jwk } from './types';

export type Members = Readonly<Record<string, unknown>>;

const OTHER_TYPES = new Map([
  ['RSA', 'an RSA key'],
  ['EC', 'an elliptic-curve (EC) key'],
  ['oct', 'a symmetric key'],
]);
const OKP_CURVES = ['Ed25519', 'Ed448', 'X25519', 'X448'];
/** A parameter set and then a classical algorithm, as JOSE and as X.509 spell them. */
const COMPOSITE_NAME = /^(id-)?ML-?DSA-?\d\d-(E[CDS]|RS|PS)/i;

export function isObject(value: unknown): value is Members {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function readAlgorithm({ kty: given, alg, crv }: Members, wanted: Wanted): Algorithm {
  if (typeof given !== 'string') throw malformed('this is not a JWK: it has no "kty"');
  if (typeof alg === 'string' && COMPOSITE_NAME.test(alg)) throw draftComposite('JWK');
  // Azure Key Vault marks the keys that it keeps in hardware.
  const kty = given.replace(/-HSM$/, '');
  if (kty === 'OKP' && OKP_CURVES.includes(crv as string)) throw wrongAlgorithm(`an ${crv} key`);
  if (kty !== 'AKP') {
    throw wrongAlgorithm(OTHER_TYPES.get(kty) ?? `a JWK whose "kty" is ${describeName(kty)}`);
  }
  if (typeof alg !== 'string') throw malformed('the JWK has no "alg", which RFC 9964 requires');
  if (ALGORITHMS.includes(alg as Algorithm)) return alg as Algorithm;
  if (!wantsMlDsa(wanted)) throw wrongAlgorithm(`a JWK whose "alg" is ${describeName(alg)}`);
  throw new MlDsaError(
    'WrongAlgorithm',
    `the JWK's "alg" must be one of ${ALGORITHMS.join(', ')}; got ${describeName(alg)}`,
  );
}

function readBytes(jwk: Members, name: string, scratch: Scratch, lifted?: Lifted): Uint8Array {
  const value = jwk[name];
  if (typeof value !== 'string') throw malformed(`the JWK needs "${name}", as a string`);
  if (value.length > MAX_INPUT_LENGTH) {
    throw new MlDsaError('InputTooLarge', `the JWK's "${name}" is over 1 MiB`);
  }
  const bytes = decodeBase64(lifted?.get(value) ?? scratch.utf8(value), 'url', scratch);
  if (bytes === undefined) throw malformed(`the JWK's "${name}" is not unpadded base64url`);
  return bytes;
}

function jwkEntry(jwk: unknown, scratch: Scratch, lifted?: Lifted): KeyEntry {
  if (!isObject(jwk)) throw malformed('the "keys" of a JWK set must be objects');
  const { kid, priv } = jwk;
  return describedEntry(
    {
      encoding: 'JSON',
      structure: 'JWK',
      kid: typeof kid === 'string' ? Buffer.from(kid) : undefined,
    },
    (wanted) => ({
      algorithm: choose([readAlgorithm(jwk, wanted)], wanted),
      publicKey: readBytes(jwk, 'pub', scratch),
    }),
    priv === undefined ? undefined : () => readBytes(jwk, 'priv', scratch, lifted),
  );
}

/** The keys of a JWK or of a JWK set. */
export function jwkEntries(value: Members, scratch: Scratch, lifted?: Lifted): KeyEntry[] {
  const { kty, keys } = value;
  if (kty !== undefined || !Array.isArray(keys)) return [jwkEntry(value, scratch, lifted)];
  if (keys.length === 0) throw malformed('the JWK set is empty');
  // RFC 7517, section 5, has a reader pass over an entry with no type. `filter` alone would
  // visit each hole of a sparse array.
  const typed = Object.values(keys).filter((key) => !isObject(key) || key['kty'] !== undefined);
  return setEntries(typed.length > 0 ? typed : keys, (key) => jwkEntry(key, scratch, lifted));
}

export function encodeJwk(algorithm: Algorithm, publicKey: Uint8Array, seed?: Uint8Array): Jwk {
  return withScratch((scratch) => {
    const encode = (bytes: Uint8Array): string => latin1(encodeBase64(bytes, 'url', scratch));
    const jwk: Jwk = { kty: 'AKP', alg: algorithm, pub: encode(publicKey) };
    return seed === undefined ? jwk : { ...jwk, priv: encode(seed) };
  });
}

/** RFC 7638: the required members, in alphabetical order. */
export function thumbprint(algorithm: Algorithm, publicKey: Uint8Array): string {
  const { alg, kty, pub } = encodeJwk(algorithm, publicKey);
  const members = JSON.stringify({ alg, kty, pub });
  return createHash('sha256').update(members).digest('base64url');
}
