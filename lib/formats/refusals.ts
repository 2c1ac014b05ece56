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

export function hasCode(error: unknown, code: MlDsaError['code']): boolean {
  return error instanceof MlDsaError && error.code === code;
}
