// What the runner asks of an implementation. docs/vectors.md describes it for adapter authors.

export type Revision = 'fips204' | 'fips204-ipd' | 'round3.1' | 'round3.0';
export type ParameterSet = 'ML-DSA-44' | 'ML-DSA-65' | 'ML-DSA-87';

export const REVISIONS: readonly Revision[] = ['fips204', 'fips204-ipd', 'round3.1', 'round3.0'];
export const PARAMETER_SETS: readonly ParameterSet[] = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'];

const LEVELS = { 'ML-DSA-44': 2, 'ML-DSA-65': 3, 'ML-DSA-87': 5 } as const;

/** The name that `mldsa` or `mldsa/legacy` gives to a parameter set in a revision. */
export function algorithmName(revision: Revision, set: ParameterSet): string {
  if (revision === 'fips204') return set;
  if (revision === 'fips204-ipd') return `${set}-ipd`;
  return `Dilithium${LEVELS[set]}-r${revision.slice('round'.length)}`;
}

export const ALGORITHM_NAMES: readonly string[] = REVISIONS.flatMap((revision) =>
  PARAMETER_SETS.map((set) => algorithmName(revision, set)),
);

export function isStandard(algorithm: string): algorithm is ParameterSet {
  return PARAMETER_SETS.includes(algorithm as ParameterSet);
}

/** What is signed. A `context` that is absent is empty. */
export type Input =
  | { interface: 'pure'; message: Uint8Array; context?: Uint8Array }
  | {
      interface: 'preHash';
      /** In NIST's spelling: SHA2-256, SHA2-512/224, SHA3-384, SHAKE-128. */
      hash: string;
      digest: Uint8Array;
      /** Absent where the digest has the wrong length. */
      message?: Uint8Array;
      context?: Uint8Array;
    }
  | { interface: 'internal'; message: Uint8Array }
  | { interface: 'externalMu'; mu: Uint8Array };

export interface SigningKey {
  form: 'seed' | 'expanded';
  bytes: Uint8Array;
}

export interface KeyRequest {
  algorithm: string;
  key: SigningKey;
}

export interface SignRequest extends KeyRequest {
  input: Input;
  /** Absent for deterministic signing. */
  rnd?: Uint8Array;
}

export interface MuRequest {
  algorithm: string;
  publicKey: Uint8Array;
  input: Input & { interface: 'pure' };
}

export interface VerifyRequest {
  algorithm: string;
  publicKey: Uint8Array;
  input: Input;
  signature: Uint8Array;
}

/** A seed and its PKCS#8, or a public key and its SubjectPublicKeyInfo. */
export interface DerRequest {
  algorithm: string;
  format: 'pkcs8' | 'spki';
  bytes: Uint8Array;
}

export interface KeyPair {
  publicKey: Uint8Array;
  expanded?: Uint8Array;
}

export const UNSUPPORTED = 'unsupported';
export type Answer<T> = T | typeof UNSUPPORTED | Promise<T | typeof UNSUPPORTED>;

/** A method refuses its input by throwing. One that is absent is unsupported. */
export interface Adapter {
  name: string;
  /** The default is the three sets of FIPS 204. */
  algorithms?: readonly string[];
  /** Tells a refusal from a crash. By default whatever is thrown is a refusal. */
  isRefusal?(error: unknown): boolean;
  /** The `code` of each refusal is compared with the case's flags. */
  errorCodes?: boolean;
  /** Expanded keys with a wrong t0 or tr must be refused, where otherwise they may be. */
  strictKeys?: boolean;
  /** `sign` cannot be given rnd, so its signatures are verified and not compared. */
  ownRandomness?: boolean;

  deriveKeys?(request: KeyRequest): Answer<KeyPair>;
  sign?(request: SignRequest): Answer<Uint8Array>;
  verify?(request: VerifyRequest): Answer<boolean>;
  computeMu?(request: MuRequest): Answer<Uint8Array>;
  encodeKey?(request: DerRequest): Answer<Uint8Array>;
  decodeKey?(request: DerRequest): Answer<Uint8Array>;
}

export const OPERATIONS = [
  'deriveKeys',
  'sign',
  'verify',
  'computeMu',
  'encodeKey',
  'decodeKey',
] as const;
export type Operation = (typeof OPERATIONS)[number];
