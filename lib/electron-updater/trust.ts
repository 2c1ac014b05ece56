// The keys that an app trusts, and its verdict on an update.
import { toAlgorithm } from '../common/algorithms';
import { describe, describeName } from '../common/arguments';
import { COMPOSITE_ALGORITHMS } from '../common/composite-algorithms';
import { MlDsaError } from '../common/errors';
import { CompositePrivateKey, CompositePublicKey } from '../composite';
import { ML_DSA } from '../formats/families';
import { importPublicKey } from '../formats/import';
import { PrivateKey } from '../keys/private-key';
import { PublicKey } from '../keys/public-key';
import { type Download, keepsSignedName } from './file-names';
import { keyIdOf, sha256, signaturesIn } from './signatures';
import { type Fields, MalformedUpdate, statementOf, targetOf, UPDATE_CONTEXT } from './statement';

type Key = PublicKey | CompositePublicKey;

const EITHER_FAMILY = { ...ML_DSA, names: [...ML_DSA.names, ...COMPOSITE_ALGORITHMS] };

function fromBytes(algorithm: string, bytes: Uint8Array): Key {
  const composite = COMPOSITE_ALGORITHMS.find((name) => name === algorithm);
  if (composite !== undefined) return CompositePublicKey.fromBytes(composite, bytes);
  return PublicKey.fromBytes(toAlgorithm(algorithm), bytes);
}

function toKey(input: unknown): Key {
  if (input instanceof PublicKey || input instanceof CompositePublicKey) return input;
  if (input instanceof PrivateKey || input instanceof CompositePrivateKey) {
    throw new TypeError('keys must be public keys; got a private key, which no app should hold');
  }
  return importPublicKey({ fromBytes }, input, undefined, EITHER_FAMILY);
}

export function toTrustedKeys(keys: unknown): Key[] {
  if (Array.isArray(keys) && keys.length > 0) return Array.from(keys, toKey);
  const got = Array.isArray(keys) ? 'an empty one' : describe(keys);
  throw new TypeError(`keys must be an array of public keys; got ${got}`);
}

function refusal(reason: string): MlDsaError {
  return new MlDsaError('InvalidSignature', `the update is refused: ${reason}`);
}

/** Throws unless one of `keys` signed `update` for this app on this machine's target. */
export function checkUpdate(app: string, keys: readonly Key[], update: unknown): void {
  const target = targetOf(process.platform, process.arch);
  let statement: string;
  try {
    statement = statementOf(app, target, update);
  } catch (error) {
    throw error instanceof MalformedUpdate ? refusal(error.message) : error;
  }
  const entries = signaturesIn(update as Fields);
  const version = `version ${describeName((update as Fields)['version'])}`;
  if (entries.length === 0) throw refusal(`${version} is not signed; see \`mldsa sign-update\``);

  // One entry for each key, so that a long list costs no more than a short one.
  const candidates = keys.flatMap((key) => {
    const id = keyIdOf(key);
    const entry = entries.find((other) => other.key === id);
    return entry === undefined ? [] : [{ key, entry }];
  });
  if (candidates.length === 0) throw refusal(`no key that this app trusts has signed ${version}`);
  for (const { key, entry } of candidates) {
    const signature = Buffer.from(entry.signature, 'base64');
    if (key.verify(statement, signature, { context: UPDATE_CONTEXT })) return;
  }
  throw refusal(
    candidates.some(({ entry }) => entry.statement === sha256(statement))
      ? `the signature of ${version} is not valid`
      : `${version} was changed after it was signed, or was not signed for ${app} on ${target}`,
  );
}

export function checkNames(downloads: readonly Download[]): void {
  if (downloads.every(keepsSignedName)) return;
  throw refusal(
    "the server's address for one of its files does not end in the name that was signed",
  );
}
