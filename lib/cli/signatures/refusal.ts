// Says why a signature was refused. Nothing here can make one valid.
import { type Algorithm, sizes, withArticle } from '../../common/algorithms';
import { toCompositeSet } from '../../common/composite-algorithms';
import type { MlDsaError } from '../../common/errors';
import { verifyInternal } from '../../keys/internal';
import type { PublicKey } from '../../keys/public-key';
import { type AnyPublicKey, isComposite, isLegacy } from '../keys/algorithms';
import { fitsKey } from './key-fit';
import { MAX_HELD_MIB } from '../files/message';
import { type Attempt, findMode, findRevision } from './other-schemes';
import { signersOf } from './signature-file';
import { type Trial, flawOf } from './trial';

const MISMATCH = 'InvalidSignature';

export interface Refusal {
  readonly code: string;
  /** The likely culprit. */
  readonly cause: 'key' | 'message' | 'signature' | 'scheme' | 'unknown';
  readonly reason: string;
}

async function otherRevision(
  key: AnyPublicKey,
  attempt: Attempt,
  code: string,
): Promise<Refusal | undefined> {
  const algorithm = await findRevision(key, attempt);
  if (algorithm === undefined) return undefined;
  // The draft signs as the standard's internal interface does, and for this set nothing else differs.
  const twin = algorithm === 'ML-DSA-44-ipd' ? " (or FIPS 204's internal interface)" : '';
  const reason =
    `the signature is of another revision of the scheme, ${algorithm}${twin}; ` +
    `to accept that, pass --algorithm ${algorithm} with the raw public key`;
  return { code, cause: 'scheme', reason };
}

/** Whether the signature starts with one that the ML-DSA half of a composite key appears to have made. */
function fitsHalf(key: AnyPublicKey, signature: Uint8Array): boolean | undefined {
  const half = toCompositeSet(key.algorithm).mldsa.name as Algorithm;
  return fitsKey(half, key.export('raw'), signature.subarray(0, sizes[half].signature));
}

function explainFlaw(
  key: AnyPublicKey,
  signature: Uint8Array,
  { code, message }: MlDsaError,
  whatItIs: string | undefined,
): Refusal {
  const signers = whatItIs === undefined ? signersOf(signature) : [];
  if (signers.length === 0 || signers.includes(key.algorithm)) {
    const reason = `the signature is damaged or not one: ${whatItIs ?? message}`;
    return { code, cause: 'signature', reason };
  }
  const isHalf = isComposite(key) && signers[0] === toCompositeSet(key.algorithm).mldsa.name;
  if (isHalf && fitsHalf(key, signature) !== false) {
    const reason = `the classical half of the signature is missing: this is ${signers[0]} alone, and the key is ${key.algorithm}`;
    return { code, cause: 'signature', reason };
  }
  const theirs = withArticle(signers.join(' or '));
  // A round-3 key has the length of a standard one, so the key may yet be the right one.
  if (isLegacy({ algorithm: signers[0]! })) {
    const reason = `this has the size of ${theirs} signature, and the key is read as ${key.algorithm}`;
    return { code, cause: 'unknown', reason };
  }
  return {
    code,
    cause: 'key',
    reason: `wrong key: this is ${theirs} signature, and the key is ${key.algorithm}`,
  };
}

function explainFit(fits: boolean | undefined, changed: string, caveat = ''): Refusal {
  const refusal = (cause: Refusal['cause'], reason: string): Refusal => ({
    code: MISMATCH,
    cause,
    reason: reason + caveat,
  });
  if (fits === undefined) return refusal('unknown', `${changed}, or the key is the wrong one`);
  return fits
    ? refusal('message', `${changed} (the key appears to be the right one)`)
    : refusal('key', 'wrong key: the signature was made with another key, or is damaged');
}

async function explainStandard(
  key: PublicKey,
  knownMu: Uint8Array | undefined,
  attempt: Attempt,
): Promise<Refusal> {
  const { signature, context, message } = attempt;
  const mu = knownMu ?? (await key.computeMuAsync(message.read('Reading'), { context }));
  const whole = await message.whole();
  if (whole && context.length > 0 && key.verify(whole, signature)) {
    const reason = `the context differs: ${message.name} was signed with none`;
    return { code: MISMATCH, cause: 'message', reason };
  }
  const fits = fitsKey(key.algorithm, key.export('raw'), signature);
  const mode = fits === false ? undefined : await findMode(key, mu, attempt);
  if (mode !== undefined) return { code: MISMATCH, cause: 'scheme', reason: mode };
  const revision = await otherRevision(key, attempt, MISMATCH);
  if (revision !== undefined) return revision;
  if (whole && verifyInternal(key, whole, signature)) {
    const reason =
      "the signature was made with FIPS 204's internal interface, which 'mldsa/hazmat' verifies";
    return { code: MISMATCH, cause: 'scheme', reason };
  }
  const caveat = whole
    ? ''
    : `; over ${MAX_HELD_MIB} MiB, not every other hash and revision is tried`;
  return explainFit(
    fits,
    `${message.name} was changed after signing, or the context differs`,
    caveat,
  );
}

/** `describe` says what else the signature's file is, if it can. */
export async function explainRefusal(
  { key, mu }: Trial,
  attempt: Attempt,
  describe: () => string | undefined,
): Promise<Refusal> {
  const { signature, message } = attempt;
  const flaw = flawOf(key, signature);
  if (flaw !== undefined) {
    return (
      (await otherRevision(key, attempt, flaw.code)) ??
      explainFlaw(key, signature, flaw, describe())
    );
  }
  if ('verifyMu' in key) return explainStandard(key, mu, attempt);
  const changed = `${message.name} was changed after signing`;
  if (isLegacy(key))
    return (await otherRevision(key, attempt, MISMATCH)) ?? explainFit(undefined, changed);
  return explainFit(
    fitsHalf(key, signature),
    `${changed}, the context differs, or the signature's classical half is damaged`,
  );
}
