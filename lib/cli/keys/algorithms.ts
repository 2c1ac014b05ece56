// The three kinds of key that the command knows: ML-DSA, composite, and those before FIPS 204.
import { createHash } from 'node:crypto';
import { ALGORITHMS, matchAlgorithm, toAlgorithm } from '../../common/algorithms';
import { describeName } from '../../common/arguments';
import { COMPOSITE_ALGORITHMS } from '../../common/composite-algorithms';
import { LEGACY_ALGORITHMS } from '../../common/legacy-algorithms';
import { compositeKeys, CompositePrivateKey } from '../../composite/private-key';
import { CompositePublicKey } from '../../composite/public-key';
import type { Family } from '../../formats/families';
import type { PrivateKeyClass, PublicKeyClass } from '../../formats/import';
import { LegacyPrivateKey, LegacyPublicKey } from '../../keys/legacy';
import { PrivateKey } from '../../keys/private-key';
import { PublicKey } from '../../keys/public-key';
import { usageError } from '../failure';
import { nearest } from '../arguments/nearest';
import type { Arguments } from '../arguments/options';

export type CurrentPublicKey = PublicKey | CompositePublicKey;
export type CurrentPrivateKey = PrivateKey | CompositePrivateKey;
export type AnyPublicKey = CurrentPublicKey | LegacyPublicKey;
export type AnyPrivateKey = CurrentPrivateKey | LegacyPrivateKey;

export const CURRENT_ALGORITHMS: readonly string[] = [...ALGORITHMS, ...COMPOSITE_ALGORITHMS];
export const ANY_FAMILY: Family = {
  names: [...CURRENT_ALGORITHMS, ...LEGACY_ALGORITHMS],
  noun: 'an ML-DSA key',
};

function among<Name extends string>(names: readonly Name[]) {
  return <Key extends { readonly algorithm: string }>(key: Key): key is Key & { algorithm: Name } =>
    names.includes(key.algorithm as Name);
}

export const isComposite = among(COMPOSITE_ALGORITHMS);
export const isLegacy = among(LEGACY_ALGORITHMS);

export function publicKeyOf(algorithm: string, bytes: Uint8Array): AnyPublicKey {
  const wanted = { algorithm };
  if (isLegacy(wanted)) return LegacyPublicKey.fromBytes(wanted.algorithm, bytes);
  if (isComposite(wanted)) return CompositePublicKey.fromBytes(wanted.algorithm, bytes);
  return PublicKey.fromBytes(toAlgorithm(algorithm), bytes);
}

function privateKeysOf(algorithm: string): PrivateKeyClass<AnyPrivateKey> {
  if (isLegacy({ algorithm })) return LegacyPrivateKey;
  return isComposite({ algorithm }) ? compositeKeys : PrivateKey;
}

export const PUBLIC_KEYS: PublicKeyClass<AnyPublicKey> = { fromBytes: publicKeyOf };
export const PRIVATE_KEYS: PrivateKeyClass<AnyPrivateKey> = {
  fromSeed: (algorithm, ...parts) => privateKeysOf(algorithm).fromSeed(algorithm, ...parts),
  fromExpanded: (algorithm, bytes) => privateKeysOf(algorithm).fromExpanded!(algorithm, bytes),
};

export function generateKey(algorithm: string): CurrentPrivateKey {
  const wanted = { algorithm };
  return isComposite(wanted)
    ? CompositePrivateKey.generate(wanted.algorithm)
    : PrivateKey.generate(toAlgorithm(algorithm));
}

/** The value of `--algorithm`, in any spelling that the library takes. */
export function algorithmOption(args: Arguments, names: readonly string[]): string | undefined {
  const value = args.get('algorithm');
  if (value === undefined) return undefined;
  try {
    return matchAlgorithm(value, names);
  } catch {
    // A short name that is near a real one may as well be near all three.
    const meant = value.length > 10 && nearest(value, names);
    const older = names === ANY_FAMILY.names ? ' an older revision such as Dilithium3-r3.1,' : '';
    throw usageError(
      `--algorithm must be one of ${ALGORITHMS.join(', ')},${older} or a composite that ` +
        `\`mldsa keygen --help\` lists; got ${describeName(value)}` +
        (meant ? `; did you mean ${meant}?` : ''),
    );
  }
}

export interface Identity {
  readonly algorithm: string;
  /** RFC 7638's, which only a key that has a JWK has. */
  readonly thumbprint?: string;
  /** For the others: the SHA-256 of the raw public key, in hex. */
  readonly fingerprint?: string;
}

export function identityOf(key: AnyPublicKey): Identity {
  const { algorithm } = key;
  if ('thumbprint' in key) return { algorithm, thumbprint: key.thumbprint() };
  return { algorithm, fingerprint: createHash('sha256').update(key.export('raw')).digest('hex') };
}
