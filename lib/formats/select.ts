// Narrows the keys that an input holds to those that the caller can mean.
import { MlDsaError } from '../common/errors';
import { equalBytes } from './codec';
import type { KeyEntry, OpenOptions } from './material';
import { hasCode, malformed } from './refusals';

export interface PickOptions extends OpenOptions {
  /** A string's UTF-8, or bytes. */
  readonly kid?: Uint8Array | undefined;
}

/** Copies of one key are allowed, but each must be opened, and an encrypted one at length. */
const MAX_COPIES = 16;
const MAX_ENCRYPTED_COPIES = 2;

function adviceFor({ isInSet }: KeyEntry): string {
  return isInSet ? 'choose one by its kid' : 'keep only the one you mean';
}

export function severalKeys(entry: KeyEntry): MlDsaError {
  return malformed(`the input holds two or more different ${entry.kind} keys; ${adviceFor(entry)}`);
}

/** Explains an input whose keys are all of the wrong kind. */
function wrongKind(other: KeyEntry, { family }: OpenOptions): unknown {
  try {
    other.open({ family });
  } catch (error) {
    // Any JSON without `priv` counts as public, so it must first prove to be a key.
    const isNoKey = other.structure === 'JWK' && hasCode(error, 'InvalidKeyEncoding');
    if (isNoKey || hasCode(error, 'WrongAlgorithm')) return error;
  }
  const found = other.structure.startsWith('certificate')
    ? `this is a ${other.structure}, which holds only a public key`
    : `this ${other.structure === 'raw' ? 'has the size of' : 'is'} a ${other.kind} key`;
  const expected =
    other.kind === 'public'
      ? 'expected a private key'
      : 'expected a public key (a private key has its own as `publicKey`)';
  return new MlDsaError('WrongKeyType', `${found}; ${expected}`);
}

function withKid(entries: readonly KeyEntry[], kid: Uint8Array | undefined): readonly KeyEntry[] {
  if (kid === undefined) return entries;
  const named = entries.filter((entry) => entry.kid !== undefined && equalBytes(entry.kid, kid));
  if (named.length > 0) return named;
  throw malformed('no key in the input has the kid that was asked for');
}

/** A key set may hold keys of any algorithm. If none is the wanted one, its first is explained. */
function ofWantedAlgorithm(entries: readonly KeyEntry[], wanted: OpenOptions): readonly KeyEntry[] {
  if (!entries[0]!.isInSet) return entries;
  const opened = entries.flatMap((entry) => {
    try {
      return { entry, algorithm: entry.open(wanted).algorithm };
    } catch (error) {
      if (hasCode(error, 'WrongAlgorithm')) return [];
      throw error;
    }
  });
  const fitting = opened.filter(({ algorithm }) => algorithm === (wanted.algorithm ?? algorithm));
  return fitting.length > 0 ? fitting.map(({ entry }) => entry) : [opened[0]?.entry ?? entries[0]!];
}

/** Drops each certificate that issued another. Of one chain, in any order, that leaves the leaf. */
function withoutIssuers(entries: readonly KeyEntry[]): readonly KeyEntry[] {
  if (entries.length === 1) return entries;
  const names = entries.map((entry) => entry.names?.());
  const issuers = new Set(
    names.flatMap((name) => (name && name.issuer !== name.subject ? name.issuer : [])),
  );
  const kept = entries.filter((_, i) => !names[i] || !issuers.has(names[i].subject));
  return kept.length > 0 ? kept : entries;
}

/** A request that was saved beside a certificate or a key is a leftover. */
function withoutRequests(entries: readonly KeyEntry[]): readonly KeyEntry[] {
  const kept = entries.filter(({ structure }) => structure !== 'certificate request');
  return kept.length > 0 ? kept : entries;
}

type EntryOf<Kind> = Extract<KeyEntry, { kind: Kind }>;

/** One entry or more, which must all prove to hold the same key. */
export function selectEntries<Kind extends KeyEntry['kind']>(
  kind: Kind,
  found: readonly KeyEntry[],
  options: PickOptions,
): readonly EntryOf<Kind>[] {
  const candidates = ofWantedAlgorithm(withKid(found, options.kid), options);
  const ofKind = candidates.filter((entry) => entry.kind === kind);
  if (ofKind.length === 0) throw wrongKind(candidates[0]!, options);
  const entries = withoutIssuers(withoutRequests(ofKind));
  const encrypted = entries.filter(({ structure }) => structure === 'encrypted PKCS#8');
  if (entries.length > MAX_COPIES || encrypted.length > MAX_ENCRYPTED_COPIES) {
    throw malformed(`the input holds ${entries.length} ${kind} keys; ${adviceFor(entries[0]!)}`);
  }
  return entries as readonly EntryOf<Kind>[];
}

/**
 * Outside a key set, a key of another algorithm next to ours is a second key too: it may be the one
 * that was meant, and taking ours in its place would be wrong.
 */
export function openAll<Entry extends KeyEntry, Material>(
  entries: readonly Entry[],
  open: (entry: Entry) => Material,
): Material[] {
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
  if (refusal !== undefined) throw opened.length > 0 ? severalKeys(entries[0]!) : refusal;
  return opened;
}
