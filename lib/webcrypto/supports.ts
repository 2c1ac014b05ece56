import { mlDsaOf } from './arguments';
import { readContext } from './operations';
import { SIGNATURE_OPERATIONS, supportsByName } from './other-algorithms';
import { platformCrypto, platformMethod } from './platform';

function hasValidContext(identifier: unknown): boolean {
  try {
    readContext(identifier);
    return true;
  } catch {
    return false;
  }
}

/** The static `SubtleCrypto.supports(operation, algorithm, lengthOrAdditionalAlgorithm)`. */
export function supports(...args: unknown[]): boolean {
  if (args.length < 2) throw new TypeError('supports takes an operation and an algorithm');
  const [operation, identifier, additional] = [`${args[0] as string}`, args[1], args[2]];
  if (mlDsaOf(identifier) !== undefined) {
    const takesContext = operation === 'sign' || operation === 'verify';
    return takesContext ? hasValidContext(identifier) : SIGNATURE_OPERATIONS.includes(operation);
  }
  const own = platformMethod('supports');
  const ask = (...question: unknown[]): boolean =>
    own?.apply(platformCrypto.subtle.constructor, question) === true ||
    (own === undefined && supportsByName(operation, identifier));
  if (mlDsaOf(additional) === undefined) return ask(...args);
  // An ML-DSA key is wrapped as an HMAC key is, and cannot be derived.
  const isWrapping = operation === 'wrapKey' || operation === 'unwrapKey';
  if (isWrapping) return ask(operation, identifier, { name: 'HMAC', hash: 'SHA-256' });
  return operation !== 'deriveKey' && ask(...args);
}
