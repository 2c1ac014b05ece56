// The one shape that every vector format is read into.
import type { Input } from './adapter';

export type Verdict = 'valid' | 'invalid' | 'acceptable';
export const VERDICTS: readonly Verdict[] = ['valid', 'invalid', 'acceptable'];

/** Every form of a key that a file gives. The cases of a group share one object. */
export interface Keys {
  seed?: Uint8Array;
  expanded?: Uint8Array;
  publicKey?: Uint8Array;
  pkcs8?: Uint8Array;
  spki?: Uint8Array;
}

export type Task =
  | { operation: 'keygen' }
  | { operation: 'sign'; input: Input; rnd?: Uint8Array; mu?: Uint8Array; signature: Uint8Array }
  | { operation: 'verify'; input: Input; signature: Uint8Array };

export interface Case {
  tcId: number;
  comment: string;
  algorithm: string;
  result: Verdict;
  flags: readonly string[];
  /** The planted faults that this case is there to catch. */
  catches?: readonly string[];
  /** The case's flag is known to be wrong, and it fails with this code instead. */
  correctedCode?: string;
  keys: Keys;
  task: Task;
}

const SIGNATURE_CODES = ['InvalidHintsEncoding', 'InfinityNormViolation', 'InvalidSignature'];

/** The flags that are also error codes. */
const CODES = [
  'IncorrectPublicKeyLength',
  'IncorrectPrivateKeyLength',
  'InvalidPrivateKey',
  'InvalidContext',
  'IncorrectSignatureLength',
  'IncorrectMuLength',
  'IncorrectDigestLength',
  'IncorrectRandomLength',
  ...SIGNATURE_CODES,
];

/** Flags that need no entry in a file's notes. */
export const KNOWN_FLAGS: readonly string[] = [...CODES, 'ValidSignature', 'ModifiedSignature'];

/** The codes that a refusal may carry. With no code among its flags, a case has a bad signature. */
export function expectedCodes({ flags, correctedCode }: Case): readonly string[] {
  if (correctedCode !== undefined) return [correctedCode];
  const named = flags.filter((flag) => CODES.includes(flag));
  return named.length > 0 ? named : SIGNATURE_CODES;
}

/**
 * The cases of Wycheproof's pull request 112 that are called "signature with omega+1 hints" and
 * flagged InvalidHintsEncoding. Their hints are well formed, so they fail as InvalidSignature.
 */
export const MISLABELS: Readonly<Record<string, number>> = {
  'mldsa_44_draft_verify_test.json': 15,
  'mldsa_44_round3_verify_test.json': 15,
  'mldsa_44_standard_verify_test.json': 19,
  'mldsa_65_draft_verify_test.json': 16,
  'mldsa_65_round3_verify_test.json': 16,
  'mldsa_65_standard_verify_test.json': 20,
  'mldsa_87_draft_verify_test.json': 18,
  'mldsa_87_round3_verify_test.json': 18,
  'mldsa_87_standard_verify_test.json': 22,
};
