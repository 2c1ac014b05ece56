// Finds out how a signature that has ALREADY been refused was made, where the key and the file are
// right. What it finds only words the refusal.
import { createHash } from 'node:crypto';
import { HASHES, type HashName } from '../../common/hashes';
import { LATTICE_SETS } from '../../formats/families';
import type { PublicKey } from '../../keys/public-key';
import { type AnyPublicKey, publicKeyOf } from '../keys/algorithms';
import type { Message } from '../files/message';

/** Each hash costs a pass over the file, so only these are tried on a large one. */
const USUAL_HASHES: readonly HashName[] = ['SHA2-256', 'SHA2-512'];

export interface Attempt {
  readonly signature: Uint8Array;
  readonly context: Uint8Array;
  readonly message: Message;
}

/** The same public key's bytes, under the standard and under each revision before it. */
export async function findRevision(
  key: AnyPublicKey,
  { signature, message }: Attempt,
): Promise<string | undefined> {
  const raw = key.export('raw');
  const sets = LATTICE_SETS.filter(
    (set) =>
      set.name !== key.algorithm &&
      set.publicKey === raw.length &&
      set.signature === signature.length,
  );
  const whole = sets.length > 0 ? await message.whole() : undefined;
  return whole && sets.find(({ name }) => publicKeyOf(name, raw).verify(whole, signature))?.name;
}

async function digestsOf(
  message: Message,
  isSmall: boolean,
): Promise<(readonly [HashName, Buffer])[]> {
  if (!message.canBeReadAgain) return [];
  const hashes = HASHES.filter(([name]) => isSmall || USUAL_HASHES.includes(name)).flatMap(
    ([name, nodeName, outputLength]) => {
      try {
        return [[name, createHash(nodeName, { outputLength })] as const];
      } catch {
        // Electron's and Bun's crypto lack some of them.
        return [];
      }
    },
  );
  for await (const chunk of message.read('Looking for the cause')) {
    for (const [, hash] of hashes) hash.update(chunk);
  }
  return hashes.map(([name, hash]) => [name, hash.digest()]);
}

/** What was signed in place of the file, in words. `mu` is the file's, with the context. */
export async function findMode(
  key: PublicKey,
  mu: Uint8Array,
  { signature, context, message }: Attempt,
): Promise<string | undefined> {
  const whole = await message.whole();
  const contexts = context.length > 0 ? [{ context }, {}] : [{}];
  const signs = (bytes: Uint8Array): boolean =>
    contexts.some((options) => key.verify(bytes, signature, options));
  if (signs(mu) || (whole && context.length > 0 && signs(key.computeMu(whole)))) {
    return (
      `the signer took the mu of ${message.name} and signed it as an ordinary message; ` +
      'it must be signed as external mu'
    );
  }
  for (const [hash, digest] of await digestsOf(message, whole !== undefined)) {
    if (contexts.some((options) => key.verifyDigest(hash, digest, signature, options))) {
      return (
        `this is a HashML-DSA signature of ${message.name}, with ${hash}; ` +
        "the command verifies pure ML-DSA, and the library's verifyDigest verifies this"
      );
    }
    if (signs(digest))
      return `the ${hash} digest of ${message.name} was signed, and not the file itself`;
  }
  return undefined;
}
