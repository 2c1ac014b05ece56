import { MlDsaError } from '../common/errors';

export function malformed(message: string): MlDsaError {
  return new MlDsaError('InvalidKeyEncoding', message);
}

/** `what` is a noun with its article, such as "an RSA key". */
export function wrongAlgorithm(what: string): MlDsaError {
  return new MlDsaError('WrongAlgorithm', `this is ${what}; expected an ML-DSA key`);
}
