// Hands a call's inputs to the addon, and estimates its cost for the queue.
import type { ParameterSet } from '../common/algorithms';
import { lengthOf, NO_BYTES, type PlainBuffer } from '../common/arguments';
import { addon, backend, type KeyHandle, type Outcome, Status } from '../addon/native';
import { errorOf, type Input } from '../addon/status';
import type { Verifier } from '../addon/verifier';
import type { Request } from './queue';

/** SHAKE's speed. All else is counted as hashing so many signatures' worth of bytes. */
const BYTES_PER_MICROSECOND = { avx512: 500, avx2: 400, neon: 250, portable: 100 };
const [VERIFYING, EXPANDING, SIGNING] = [1, 1.5, 7];

/** Later than for a synchronous call: keeping is work for the main thread, and not for the pool. */
const USES_TO_KEEP = 4;
const MAX_EXPANSION_BYTES = 64 * 1024;

function costOf(set: ParameterSet, work: number, body: Uint8Array): number {
  return Math.ceil((work * set.signature + lengthOf(body)) / BYTES_PER_MICROSECOND[backend]);
}

/** Without `rnd`, the signature is hedged. */
export function signRequest(
  set: ParameterSet,
  handle: KeyHandle,
  { form, context, body }: Input,
  rnd: Uint8Array | undefined,
): Request<PlainBuffer> {
  return {
    ticket: addon.holdSign(handle, form, context, body, rnd),
    cost: costOf(set, SIGNING, body),
    bytes: lengthOf(body),
    read(outcome) {
      if (typeof outcome !== 'number') return outcome;
      throw errorOf(outcome, set, { form, context, body: NO_BYTES });
    },
  };
}

const isValid = (outcome: Outcome): boolean => outcome === Status.ok;

export function verifyRequest(
  verifier: Verifier,
  { form, context, body }: Input,
  signature: Uint8Array,
): Request<boolean> {
  const { set, isKept: wasKept } = verifier;
  const key = verifier.use(USES_TO_KEEP);
  const { isKept } = verifier;
  const keyBytes = wasKept ? 0 : isKept ? MAX_EXPANSION_BYTES : set.publicKey;
  return {
    ticket: addon.holdVerify(set.id, key, form, context, body, signature),
    cost: costOf(set, isKept ? VERIFYING : VERIFYING + EXPANDING, body),
    bytes: lengthOf(body) + set.signature + keyBytes,
    read: isValid,
  };
}

const toState = (outcome: Outcome): Uint8Array => outcome as Uint8Array;

export function absorbRequest(
  slicer: number,
  state: Uint8Array,
  bytes: number,
): Request<Uint8Array> {
  return {
    ticket: addon.holdAbsorb(slicer, state),
    cost: Math.ceil(bytes / BYTES_PER_MICROSECOND[backend]),
    bytes,
    read: toState,
  };
}
