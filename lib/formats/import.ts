// Makes the one key that the caller means, and checks its parts against each other.
// The key classes come in as arguments, so that this folder imports none of them.
import { createHash } from 'node:crypto';
import { matchAlgorithm, withArticle } from '../common/algorithms';
import { toOptions } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { equalBytes } from './codec';
import { findKeys } from './detect';
import { type Family, ML_DSA } from './families';
import { type Members, isObject } from './jwk';
import type { KeyEntry, PrivateMaterial } from './material';
import { EXPECTED_ML_DSA } from './refusals';
import { type Scratch, withScratch } from './scratch';
import { type PickOptions, openAll, selectEntries, severalKeys } from './select';

export interface PrivateKeyClass<Key> {
  /** `classical` is the other half of a composite key. */
  fromSeed(algorithm: string, seed: Uint8Array, classical?: Uint8Array): Key;
  /** A composite key has no expanded form. */
  fromExpanded?(algorithm: string, expanded: Uint8Array): Key;
}

export interface PublicKeyClass<Key> {
  fromBytes(algorithm: string, publicKey: Uint8Array): Key;
}

interface ImportedKey {
  readonly algorithm: string;
  readonly publicKey: { export(format: 'raw'): Uint8Array };
  export(format: never): unknown;
  destroy(): void;
}

function checkAlgorithm(found: string, wanted: string | undefined): void {
  if (wanted === undefined || wanted === found) return;
  throw new MlDsaError('WrongAlgorithm', `this is ${withArticle(found)} key; expected ${wanted}`);
}

/** The key, and the entry that it came from. */
export function pickPublicKey<Key>(
  keys: PublicKeyClass<Key>,
  found: readonly KeyEntry[],
  options: PickOptions,
): { key: Key; entry: KeyEntry } {
  const entries = selectEntries('public', found, options);
  const materials = openAll(entries, (entry) => entry.open(options));
  const { algorithm, publicKey } = materials[0]!;
  for (const other of materials.slice(1)) {
    const isSame = other.algorithm === algorithm && equalBytes(other.publicKey, publicKey);
    if (!isSame) throw severalKeys(entries[0]!);
  }
  checkAlgorithm(algorithm, options.algorithm);
  return { key: keys.fromBytes(algorithm, publicKey), entry: entries[0]! };
}

/** All of the secret, in the one form that every key of its class has. */
function secretOf(key: ImportedKey, { form }: PrivateMaterial, scratch: Scratch): Uint8Array {
  return scratch.keep(key.export((form === 'composite' ? 'raw' : 'expanded') as never) as Buffer);
}

/** How `material` contradicts the key that was made from it, if it does. */
function contradiction(
  key: ImportedKey,
  material: PrivateMaterial,
  scratch: Scratch,
): string | undefined {
  const { seed, expanded, publicKeys, publicKeyHash } = material;
  if (seed && expanded && !equalBytes(secretOf(key, material, scratch), expanded)) {
    return 'its seed does not give its expanded key';
  }
  if (publicKeyHash !== undefined) {
    const hash = createHash('sha3-256').update(key.publicKey.export('raw')).digest();
    if (!equalBytes(hash, publicKeyHash)) {
      return `the 32 bytes after its seed are not the SHA3-256 of its ${key.algorithm} public key, as CryptoKit writes it (a key with Ed25519 for 'mldsa/composite' is 64 bytes too)`;
    }
  }
  const isOwn = (publicKey: Uint8Array): boolean =>
    equalBytes(publicKey, key.publicKey.export('raw'));
  return publicKeys.every(isOwn) ? undefined : 'the public key that comes with it is not its own';
}

/** The key, the entry that it came from, and its form there. Any other key ends with `scratch`. */
export function pickPrivateKey<Key extends ImportedKey>(
  keys: PrivateKeyClass<Key>,
  found: readonly KeyEntry[],
  options: PickOptions,
  scratch: Scratch,
): { key: Key; entry: KeyEntry; form: PrivateMaterial['form'] } {
  const entries = selectEntries('private', found, options);
  const materials = openAll(entries, (entry) => entry.open(options));
  // Of several copies of one key, the one with the seed can be exported in every form.
  const chosen = materials.find(({ seed }) => seed !== undefined) ?? materials[0]!;
  let isAccepted = false;

  function build(material: PrivateMaterial): Key {
    const built =
      material.seed === undefined
        ? keys.fromExpanded!(material.algorithm, material.expanded)
        : keys.fromSeed(material.algorithm, material.seed, material.classical);
    scratch.defer(() => {
      if (!isAccepted || material !== chosen) built.destroy();
    });
    const problem = contradiction(built, material, scratch);
    if (problem === undefined) return built;
    throw new MlDsaError('InvalidPrivateKey', `the private key is inconsistent: ${problem}`);
  }

  const key = build(chosen);
  for (const material of materials) {
    if (material === chosen) continue;
    const other = build(material);
    const isSame =
      other.algorithm === key.algorithm &&
      equalBytes(secretOf(key, chosen, scratch), secretOf(other, material, scratch));
    if (!isSame) throw severalKeys(entries[0]!);
  }
  checkAlgorithm(key.algorithm, options.algorithm);
  isAccepted = true;
  return { key, entry: entries[materials.indexOf(chosen)]!, form: chosen.form };
}

/** Node's `{ key, format, passphrase }`. The format is detected, so `format` and `type` are not read. */
function unwrap(input: unknown): Members {
  const isWrapper = isObject(input) && 'key' in input && input['kty'] === undefined;
  return isWrapper ? input : { key: input };
}

function importKey<Key>(
  family: Family,
  input: unknown,
  options: Partial<Record<'algorithm' | 'kid' | 'passphrase', unknown>>,
  pick: (found: readonly KeyEntry[], options: PickOptions, scratch: Scratch) => { key: Key },
): Key {
  const { key, passphrase: wrapped, asymmetricKeyType } = unwrap(input);
  const { algorithm = asymmetricKeyType, kid, passphrase = wrapped } = options;
  return withScratch((scratch) => {
    const bytesOf = (value: unknown, name: string): Uint8Array | undefined =>
      value === undefined ? undefined : scratch.copyArgument(value, name);
    const checked = {
      family,
      algorithm: algorithm === undefined ? undefined : matchAlgorithm(algorithm, family.names),
      kid: bytesOf(kid, 'kid'),
      passphrase: bytesOf(passphrase, 'passphrase'),
    };
    try {
      return pick(findKeys(key, scratch), checked, scratch).key;
    } catch (error) {
      if (family === ML_DSA || !(error instanceof MlDsaError)) throw error;
      // The parsers word a foreign key's refusal for the main entry.
      const message = error.message.replace(EXPECTED_ML_DSA, `expected ${family.noun}`);
      throw new MlDsaError(error.code, message);
    }
  });
}

export function importPublicKey<Key>(
  keys: PublicKeyClass<Key>,
  input: unknown,
  options: unknown,
  family = ML_DSA,
): Key {
  const given = toOptions(options, ['algorithm', 'kid']);
  return importKey(family, input, given, (found, checked) => pickPublicKey(keys, found, checked));
}

export function importPrivateKey<Key extends ImportedKey>(
  keys: PrivateKeyClass<Key>,
  input: unknown,
  options: unknown,
  family = ML_DSA,
): Key {
  const given = toOptions(options, ['passphrase', 'algorithm', 'kid']);
  return importKey(family, input, given, (...rest) => pickPrivateKey(keys, ...rest));
}
