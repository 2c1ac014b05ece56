// Web Crypto's five key formats. Each takes exactly what it names, unlike the keys' `import`.
import type { Algorithm } from '../common/algorithms';
import { describeName } from '../common/arguments';
import { INTEGER, SEQUENCE, element, join, openDer } from '../formats/der';
import { algorithmIdentifier } from '../formats/identifiers';
import { decodePkcs8 } from '../formats/pkcs8';
import { withScratch } from '../formats/scratch';
import { decodeSpki } from '../formats/spki';
import { PrivateKey } from '../keys/private-key';
import { PublicKey } from '../keys/public-key';
import type { Format, JwkMembers, Usage } from './arguments';
import { refusal } from './refusals';

type Key = PrivateKey | PublicKey;

export function copyPrivateKey(key: PrivateKey): PrivateKey {
  return withScratch((scratch) => PrivateKey.import(scratch.keep(key.export('der'))));
}

/** The decoders also take the identifiers of the other parameter sets, and HashML-DSA's. */
function checkIdentifier(der: Uint8Array, algorithm: Algorithm): void {
  const structure = openDer(der, 'the key');
  structure.optional(INTEGER);
  if (join(element(SEQUENCE, structure.any())).equals(join(algorithmIdentifier(algorithm)))) return;
  throw refusal('DataError', `the key's algorithm identifier is not that of ${algorithm}`);
}

function readSpki(algorithm: Algorithm, der: Uint8Array): PublicKey {
  const { publicKey } = decodeSpki(der);
  checkIdentifier(der, algorithm);
  return PublicKey.fromBytes(algorithm, publicKey);
}

function readPkcs8(algorithm: Algorithm, der: Uint8Array): PrivateKey {
  const { form } = decodePkcs8(der);
  checkIdentifier(der, algorithm);
  if (form === 'seed' || form === 'both') return PrivateKey.import(der);
  const remedy = 'read it with PrivateKey.import and toCryptoKey';
  throw form === 'expanded'
    ? refusal('NotSupportedError', `this PKCS#8 key has no seed; ${remedy}`)
    : refusal('DataError', `this PKCS#8 key is in none of RFC 9881's forms; ${remedy}`);
}

/** For each binary format, what its key can do and how to read it. */
export const BINARY_FORMATS: Partial<
  Record<Format, { usage: Usage; read(algorithm: Algorithm, bytes: Uint8Array): Key }>
> = {
  'raw-public': { usage: 'verify', read: PublicKey.fromBytes },
  'raw-seed': { usage: 'sign', read: PrivateKey.fromSeed },
  spki: { usage: 'verify', read: readSpki },
  pkcs8: { usage: 'sign', read: readPkcs8 },
};

/** What in a JWK speaks against importing it in this way, if anything does. */
function objection(
  algorithm: Algorithm,
  { kty, alg, use, key_ops: operations, ext }: JwkMembers,
  extractable: boolean,
  usages: readonly Usage[],
): string | undefined {
  if (kty !== 'AKP') return `"kty" must be "AKP"; got ${describeName(kty)}`;
  if (alg !== algorithm) return `"alg" must be "${algorithm}"; got ${describeName(alg)}`;
  if (usages.length > 0 && use !== undefined && use !== 'sig') return '"use" must be "sig"';
  if (ext === false && extractable) return '"ext" forbids an extractable key';
  if (operations === undefined) return undefined;
  if (new Set(operations).size < operations.length) return '"key_ops" has an entry twice';
  const missing = usages.find((usage) => !operations.includes(usage));
  return missing && `"key_ops" lacks "${missing}"`;
}

export function readJwk(
  algorithm: Algorithm,
  jwk: JwkMembers,
  extractable: boolean,
  usages: readonly Usage[],
): Key {
  const problem = objection(algorithm, jwk, extractable, usages);
  if (problem !== undefined) throw refusal('DataError', `the JWK's ${problem}`);
  const { kty, alg, pub, priv } = jwk;
  return (priv === undefined ? PublicKey : PrivateKey).import({ kty, alg, pub, priv });
}

export function unsupportedFormat(format: Format): DOMException {
  const known = [...Object.keys(BINARY_FORMATS), 'jwk'].join(', ');
  return refusal('NotSupportedError', `an ML-DSA key's formats are ${known}; got ${format}`);
}

export function writeBinary(format: Format, key: Key): Buffer {
  const usage = BINARY_FORMATS[format]?.usage;
  if (usage === undefined) throw unsupportedFormat(format);
  if (key instanceof PrivateKey) {
    if (format === 'raw-seed') return key.export('seed');
    if (format === 'pkcs8') return key.export('der', { form: 'seed' });
  } else if (usage === 'verify') {
    return key.export(format === 'spki' ? 'der' : 'raw');
  }
  const type = usage === 'sign' ? 'private' : 'public';
  throw refusal('InvalidAccessError', `${format} is a format for ${type} keys`);
}
