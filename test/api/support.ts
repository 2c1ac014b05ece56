import { MlDsaError, PrivateKey } from 'mldsa';
import { expect } from 'vitest';

export const ALGORITHMS = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'] as const;

export const keyOf = (algorithm = 'ML-DSA-44', fill = 7) =>
  PrivateKey.fromSeed(algorithm, Buffer.alloc(32, fill));

export const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** The code of the MlDsaError that `call` throws. */
export function codeOf(call) {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(MlDsaError);
    expect(error).toMatchObject({ name: 'MlDsaError', result: 'invalid' });
    return error.code;
  }
  return undefined;
}
