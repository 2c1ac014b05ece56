import { MlDsaError } from '../common/errors';

export const EXPECTED_ML_DSA = 'expected an ML-DSA key';

export function malformed(message: string): MlDsaError {
  return new MlDsaError('InvalidKeyEncoding', message);
}

/** `what` is a noun with its article, such as "an RSA key". */
export function wrongAlgorithm(what: string, advice?: string): MlDsaError {
  const message = `this is ${what}; ${EXPECTED_ML_DSA}`;
  return new MlDsaError('WrongAlgorithm', advice ? `${message}. ${advice}` : message);
}

/** JOSE and COSE have composites only in a draft, whose encodings change between versions. */
export function draftComposite(structure: 'JWK' | 'COSE key'): MlDsaError {
  return new MlDsaError(
    'WrongAlgorithm',
    `this is a composite ML-DSA key as a ${structure}, a draft format that is not supported; ` +
      "'mldsa/composite' reads PEM, DER and raw keys",
  );
}

export const COMPRESSED_POINT = 'has a compressed point, and the standard requires it uncompressed';

export function hasCode(error: unknown, code: MlDsaError['code']): boolean {
  return error instanceof MlDsaError && error.code === code;
}
