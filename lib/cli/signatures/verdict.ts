// Verifies one signature, and says truly why one is refused.
import { type Algorithm, sizes, withArticle } from '../../common/algorithms';
import { toCompositeSet } from '../../common/composite-algorithms';
import { MlDsaError } from '../../common/errors';
import type { CompositePublicKey } from '../../composite/public-key';
import { verifyInternal } from '../../keys/internal';
import type { LegacyPublicKey } from '../../keys/legacy';
import type { PublicKey } from '../../keys/public-key';
import { type AnyPublicKey, isComposite, isLegacy } from '../keys/algorithms';
import { Failure } from '../failure';
import { fitsKey } from './key-fit';
import { MAX_HELD_MIB } from '../files/message';
import { type Attempt, findMode, findRevision } from './other-schemes';
import { signersOf } from './signature-file';

/** The schemes before FIPS 204 take no stream. */
const MAX_LEGACY_MIB = 512;
const MISMATCH = 'InvalidSignature';

export interface Refusal {
  readonly code: string;
  /** The likely culprit. */
  readonly cause: 'key' | 'message' | 'signature' | 'scheme' | 'unknown';
  readonly reason: string;
}

/** What is wrong with the signature whatever the message, found before a large file is read. */
function flawOf(key: AnyPublicKey, signature: Uint8Array): MlDsaError | undefined {
  try {
    key.verifyOrThrow('', signature);
    return undefined;
  } catch (error) {
    if (!(error instanceof MlDsaError)) throw error;
    return error.code === MISMATCH ? undefined : error;
  }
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

async function checkStandard(key: PublicKey, attempt: Attempt): Promise<Refusal | undefined> {
  const { signature, context, message } = attempt;
  const mu = await key.computeMuAsync(message.read('Verifying'), { context });
  if (key.verifyMu(mu, signature)) return undefined;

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

async function checkComposite(
  key: CompositePublicKey,
  attempt: Attempt,
): Promise<Refusal | undefined> {
  const { signature, context, message } = attempt;
  if (await key.verifyAsync(message.read('Verifying'), signature, { context })) return undefined;
  return explainFit(
    fitsHalf(key, signature),
    `${message.name} was changed after signing, the context differs, or the signature's classical half is damaged`,
  );
}

async function checkLegacy(key: LegacyPublicKey, attempt: Attempt): Promise<Refusal | undefined> {
  const { signature, message } = attempt;
  const whole = await message.whole(MAX_LEGACY_MIB);
  if (whole === undefined) {
    const limit = `${MAX_LEGACY_MIB} MiB, the limit for ${key.algorithm}`;
    throw new Failure('InputTooLarge', `${message.name} is over ${limit}`);
  }
  if (key.verify(whole, signature)) return undefined;
  return (
    (await otherRevision(key, attempt, MISMATCH)) ??
    explainFit(undefined, `${message.name} was changed after signing`)
  );
}

/** Undefined for a valid signature. `describe` says what else the signature's file is, if it can. */
export async function findRefusal(
  key: AnyPublicKey,
  attempt: Attempt,
  describe: () => string | undefined,
): Promise<Refusal | undefined> {
  const flaw = flawOf(key, attempt.signature);
  if (flaw !== undefined) {
    return (
      (await otherRevision(key, attempt, flaw.code)) ??
      explainFlaw(key, attempt.signature, flaw, describe())
    );
  }
  if (isLegacy(key)) return checkLegacy(key, attempt);
  return 'verifyMu' in key
    ? checkStandard(key, attempt)
    : checkComposite(key as CompositePublicKey, attempt);
}
