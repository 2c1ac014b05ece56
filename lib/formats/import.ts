// Picks the one key of the wanted kind out of an input, and checks its parts against each other.
// The key classes come in as arguments, so that this folder imports neither of them.
import { type Algorithm, toAlgorithm } from '../common/algorithms';
import { toOptions } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { equalBytes } from './codec';
import { findKeys } from './detect';
import type { ExportableKey } from './export';
import type { KeyEntry, PrivateMaterial, PublicMaterial } from './material';
import { malformed } from './refusals';
import { type Scratch, withScratch } from './scratch';

interface PrivateKeyClass<Key> {
  fromSeed(algorithm: Algorithm, seed: Uint8Array): Key;
  fromExpanded(algorithm: Algorithm, expanded: Uint8Array): Key;
}

interface PublicKeyClass<Key> {
  fromBytes(algorithm: Algorithm, publicKey: Uint8Array): Key;
}

type DestroyableKey = ExportableKey & { destroy(): void };

/** Copies of one key are allowed, but each must be opened, and an encrypted one at length. */
const MAX_COPIES = 16;
const MAX_ENCRYPTED_COPIES = 2;

function hasCode(error: unknown, code: MlDsaError['code']): boolean {
  return error instanceof MlDsaError && error.code === code;
}

function severalKeys(kind: KeyEntry['kind']): MlDsaError {
  return malformed(
    `the input holds two or more different ${kind} keys; keep only the one you mean`,
  );
}

/** Explains an input whose first key, `other`, and all the rest are of the wrong kind. */
function wrongKind(other: KeyEntry): unknown {
  try {
    other.open({});
  } catch (error) {
    // Any JSON without `priv` counts as public, so it must first prove to be a key.
    const isNoKey = other.structure === 'JWK' && hasCode(error, 'InvalidKeyEncoding');
    if (isNoKey || hasCode(error, 'WrongAlgorithm')) return error;
  }
  const found =
    other.structure === 'certificate'
      ? 'this is a certificate, which holds only a public key'
      : `this ${other.structure === 'raw' ? 'has the size of' : 'is'} a ${other.kind} key`;
  const expected =
    other.kind === 'public'
      ? 'expected a private key'
      : 'expected a public key (a private key has its own as `publicKey`)';
  return new MlDsaError('WrongKeyType', `${found}; ${expected}`);
}

/**
 * Opens them all. A key of another algorithm next to an ML-DSA key is a second key too: it may be
 * a chain's leaf, and taking the issuer's key in its place would be wrong.
 */
function openAll<Entry extends KeyEntry, Material>(
  entries: readonly Entry[],
  open: (entry: Entry) => Material,
): Material[] {
  const encrypted = entries.filter(({ structure }) => structure === 'encrypted PKCS#8');
  if (entries.length > MAX_COPIES || encrypted.length > MAX_ENCRYPTED_COPIES) {
    const { kind } = entries[0]!;
    throw malformed(`the input holds ${entries.length} ${kind} keys; keep only the one you mean`);
  }
  const opened: Material[] = [];
  let refusal: unknown;
  for (const entry of entries) {
    try {
      opened.push(open(entry));
    } catch (error) {
      if (!hasCode(error, 'WrongAlgorithm') && !hasCode(error, 'IncorrectPassphrase')) throw error;
      refusal ??= error;
    }
  }
  if (refusal !== undefined) throw opened.length > 0 ? severalKeys(entries[0]!.kind) : refusal;
  return opened;
}

function checkAlgorithm(found: Algorithm, wanted: Algorithm | undefined): void {
  if (wanted === undefined || wanted === found) return;
  throw new MlDsaError('WrongAlgorithm', `this is an ${found} key; expected ${wanted}`);
}

function optionalAlgorithm(value: unknown): Algorithm | undefined {
  return value === undefined ? undefined : toAlgorithm(value);
}

function isSamePublicKey(a: PublicMaterial, b: PublicMaterial): boolean {
  return a.algorithm === b.algorithm && equalBytes(a.publicKey, b.publicKey);
}

/** The key, and the entry that it came from. */
export function pickPublicKey<Key>(
  keys: PublicKeyClass<Key>,
  found: readonly KeyEntry[],
  algorithm: Algorithm | undefined,
): { key: Key; entry: KeyEntry } {
  const entries = found.filter((entry) => entry.kind === 'public');
  if (entries.length === 0) throw wrongKind(found[0]!);
  const [first, ...others] = openAll(entries, (entry) => entry.open({}));
  if (!others.every((other) => isSamePublicKey(other, first!))) throw severalKeys('public');
  checkAlgorithm(first!.algorithm, algorithm);
  return { key: keys.fromBytes(first!.algorithm, first!.publicKey), entry: entries[0]! };
}

/** How `material` contradicts the key that was made from it, if it does. */
function contradiction(
  key: ExportableKey,
  { seed, expanded, publicKeys }: PrivateMaterial,
  scratch: Scratch,
): string | undefined {
  if (seed !== undefined && expanded !== undefined) {
    const derived = scratch.keep(key.export('expanded'));
    if (!equalBytes(derived, expanded)) return 'its seed does not give its expanded key';
  }
  const isOwn = (publicKey: Uint8Array): boolean =>
    equalBytes(publicKey, key.publicKey.export('raw'));
  return publicKeys.every(isOwn) ? undefined : 'the public key that comes with it is not its own';
}

function build<Key extends DestroyableKey>(
  keys: PrivateKeyClass<Key>,
  material: PrivateMaterial,
  scratch: Scratch,
): Key {
  const key =
    material.seed === undefined
      ? keys.fromExpanded(material.algorithm, material.expanded)
      : keys.fromSeed(material.algorithm, material.seed);
  const problem = contradiction(key, material, scratch);
  if (problem === undefined) return key;
  key.destroy();
  throw new MlDsaError('InvalidPrivateKey', `the private key is inconsistent: ${problem}`);
}

function isSamePrivateKey(a: ExportableKey, b: ExportableKey): boolean {
  return withScratch((scratch) =>
    equalBytes(scratch.keep(a.export('expanded')), scratch.keep(b.export('expanded'))),
  );
}

/** The key, the entry that it came from, and its form there. */
export function pickPrivateKey<Key extends DestroyableKey>(
  keys: PrivateKeyClass<Key>,
  found: readonly KeyEntry[],
  options: { algorithm: Algorithm | undefined; passphrase: Uint8Array | undefined },
  scratch: Scratch,
): { key: Key; entry: KeyEntry; form: PrivateMaterial['form'] } {
  const entries = found.filter((entry) => entry.kind === 'private');
  if (entries.length === 0) throw wrongKind(found[0]!);
  const materials = openAll(entries, (entry) => entry.open(options));
  // Of several copies of one key, the one with the seed can be exported in every form.
  const chosen = materials.find(({ seed }) => seed !== undefined) ?? materials[0]!;
  const key = build(keys, chosen, scratch);
  try {
    for (const material of materials) {
      if (material === chosen) continue;
      const other = build(keys, material, scratch);
      const isSame = isSamePrivateKey(key, other);
      other.destroy();
      if (!isSame) throw severalKeys('private');
    }
    checkAlgorithm(key.algorithm, options.algorithm);
  } catch (error) {
    key.destroy();
    throw error;
  }
  return { key, entry: entries[materials.indexOf(chosen)]!, form: chosen.form };
}

export function importPublicKey<Key>(
  keys: PublicKeyClass<Key>,
  input: unknown,
  options: unknown,
): Key {
  const algorithm = optionalAlgorithm(toOptions(options, ['algorithm']).algorithm);
  return withScratch((scratch) => pickPublicKey(keys, findKeys(input, scratch), algorithm).key);
}

export function importPrivateKey<Key extends DestroyableKey>(
  keys: PrivateKeyClass<Key>,
  input: unknown,
  options: unknown,
): Key {
  const { algorithm, passphrase } = toOptions(options, ['passphrase', 'algorithm']);
  return withScratch((scratch) => {
    const checked = {
      algorithm: optionalAlgorithm(algorithm),
      passphrase:
        passphrase === undefined ? undefined : scratch.copyArgument(passphrase, 'passphrase'),
    };
    return pickPrivateKey(keys, findKeys(input, scratch), checked, scratch).key;
  });
}
