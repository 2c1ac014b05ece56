import { lengthOf } from './arguments';

/** Why data was refused. Where Wycheproof has a flag for the cause, the code is that flag. */
export type ErrorCode =
  | 'IncorrectPublicKeyLength'
  | 'IncorrectPrivateKeyLength'
  | 'InvalidPrivateKey'
  | 'InvalidContext'
  | 'IncorrectSignatureLength'
  | 'InvalidHintsEncoding'
  | 'InfinityNormViolation'
  | 'InvalidSignature'
  | 'IncorrectMuLength'
  | 'IncorrectDigestLength'
  | 'IncorrectRandomLength'
  | 'InvalidKeyEncoding'
  | 'WrongAlgorithm'
  | 'WrongKeyType'
  | 'PassphraseRequired'
  | 'IncorrectPassphrase'
  | 'SeedUnavailable'
  | 'KeyDestroyed'
  | 'InputTooLarge';

/** Bad data. A wrong JavaScript type, algorithm name or option is a `TypeError` instead. */
export class MlDsaError extends Error {
  readonly code: ErrorCode;
  /** Wycheproof's verdict for a case that fails this way. */
  readonly result = 'invalid' as const;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }

  static {
    this.prototype.name = 'MlDsaError';
  }
}

export function lengthError(
  code: ErrorCode,
  what: string,
  expected: number,
  bytes: Uint8Array,
): MlDsaError {
  return new MlDsaError(code, `${what} must be ${expected} bytes long; got ${lengthOf(bytes)}`);
}
