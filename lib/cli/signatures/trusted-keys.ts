// The keys that `verify` was given. A signature by any one of them is valid.
import { withArticle } from '../../common/algorithms';
import type { Arguments } from '../arguments/options';
import { Failure, usageError } from '../failure';
import type { Contents } from '../files/contents';
import { type AnyPublicKey, type Identity, identityOf, isLegacy } from '../keys/algorithms';
import type { KeyFile, KeyReader } from '../keys/key-file';
import { warn } from '../terminal/console';
import type { Attempt } from './other-schemes';
import { type Refusal, explainRefusal } from './refusal';
import { type Trial, tryKeys } from './trial';

/** What the options ask for, checked before any file is looked at. */
export interface VerifyingPlan {
  /** Undefined stands for `--key-env`. */
  readonly keyPaths: readonly (string | undefined)[];
  readonly context: Uint8Array;
}

/** `keyFile` is there if several keys were given. */
type KeyFacts = Identity & { readonly keyFile?: string };

export type Verdict =
  ({ readonly valid: true } & KeyFacts) | ({ readonly valid: false } & Partial<KeyFacts> & Refusal);

/** Of several keys' reasons, the one that says the most comes first. */
const CAUSES: readonly Refusal['cause'][] = ['scheme', 'message', 'signature', 'unknown', 'key'];

function checkKey(
  { name, publicKey, holdsSecret }: KeyFile,
  context: Uint8Array,
  args: Arguments,
): void {
  const { algorithm } = publicKey;
  // A key file alone must not move a verifier off the standard.
  if (isLegacy(publicKey) && !args.has('algorithm')) {
    throw new Failure(
      'WrongAlgorithm',
      `${name}: this is ${withArticle(algorithm)} key, from before FIPS 204; ` +
        `to verify with it, pass --algorithm ${algorithm}`,
    );
  }
  if (isLegacy(publicKey) && context.length > 0) throw usageError(`${algorithm} has no context`);
  if (holdsSecret) {
    warn(
      `Warning: ${name} holds a private key. Verifying needs only the public key, which \`mldsa pubkey\` writes.`,
    );
  }
}

export function describeSigner({ algorithm, thumbprint, fingerprint, keyFile }: KeyFacts): string {
  return `the ${algorithm} key ${thumbprint ?? fingerprint}${keyFile ? ` in ${keyFile}` : ''}`;
}

export class TrustedKeys {
  readonly #facts = new Map<AnyPublicKey, KeyFacts>();

  static async read(
    { keyPaths, context }: VerifyingPlan,
    reader: KeyReader,
    args: Arguments,
  ): Promise<TrustedKeys> {
    const keys = new TrustedKeys();
    for (const path of keyPaths) {
      const file = await reader.read(path, 'prefer public');
      checkKey(file, context, args);
      const origin = keyPaths.length > 1 && { keyFile: file.name };
      keys.#facts.set(file.publicKey, { ...identityOf(file.publicKey), ...origin });
    }
    return keys;
  }

  some(isOfKind: (key: AnyPublicKey) => boolean): boolean {
    return [...this.#facts.keys()].some(isOfKind);
  }

  try(attempt: Attempt, contents: Contents): Promise<Trial[]> {
    return tryKeys([...this.#facts.keys()], attempt, contents);
  }

  /** A refusal may read the file again. `describe` says what else the signature's file is. */
  async judge(
    trials: readonly Trial[],
    attempt: Attempt,
    describe: () => string | undefined,
  ): Promise<Verdict> {
    const signer = trials.find(({ isValid }) => isValid)?.key;
    if (signer !== undefined) return { valid: true, ...this.#facts.get(signer)! };
    const refusals = [];
    for (const trial of trials) {
      const refusal = await explainRefusal(trial, attempt, describe);
      refusals.push({ ...this.#facts.get(trial.key)!, ...refusal });
    }
    const best = refusals.toSorted((a, b) => CAUSES.indexOf(a.cause) - CAUSES.indexOf(b.cause))[0]!;
    if (trials.length === 1 || best.cause !== 'key') return { valid: false, ...best };
    const reason = `wrong key: none of the ${trials.length} keys made the signature, or it is damaged`;
    return { valid: false, code: 'InvalidSignature', cause: 'key', reason };
  }
}
