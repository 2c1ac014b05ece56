// The rnd with which FIPS 204's draft signs by default.
//
// The draft hashes tr and M, FIPS 204 hashes tr and M', and one expanded key fits both. If M is a
// valid M' and both use the same rnd, both get the same mask y. ML-DSA-65 and 87 then derive
// different challenges, and z - z' = (c - c') s1 gives away the key.
import { lengthOf } from '../common/arguments';
import { HASHES, NIST_HASH_PREFIX } from '../common/hashes';
import { ZERO_RND } from '../common/options';

/** Any 32 bytes would do that nobody passes to FIPS 204 as `random`. Stored signatures fix them. */
const SEPARATING_RND = Buffer.alloc(32, 'mldsa: a message of the draft...');

/** Whether algorithm 2 or algorithm 4 of FIPS 204 can give these bytes as M'. */
function isFormattedMessage(message: Uint8Array): boolean {
  const body = 2 + (message[1] ?? 0);
  if (message[0] === 0) return lengthOf(message) >= body;
  if (message[0] !== 1 || NIST_HASH_PREFIX.some((byte, i) => message[body + i] !== byte))
    return false;
  const lastArc = body + NIST_HASH_PREFIX.length;
  const hash = HASHES[(message[lastArc] ?? 0) - 1];
  return hash !== undefined && lengthOf(message) === lastArc + 1 + hash[2];
}

/** Zeros, as the draft has it, unless deterministic FIPS 204 could sign the same bytes. */
export function draftRnd(message: Uint8Array): Uint8Array {
  return isFormattedMessage(message) ? SEPARATING_RND : ZERO_RND;
}
