import { identify } from './identifier';
import { readContext } from './operations';
import { SIGNATURE_OPERATIONS, supportsByName } from './other-algorithms';
import { type Method, platformSubtle } from './platform';

function hasValidContext(identifier: unknown): boolean {
  try {
    readContext(identifier);
    return true;
  } catch {
    return false;
  }
}

/**
 * The static `SubtleCrypto.supports(operation, algorithm, lengthOrAdditionalAlgorithm)`, which
 * leaves other algorithms to `original`.
 */
export function supportsOver(original: Method | undefined): Method {
  return function supports(...args) {
    if (args.length < 2) {
      if (original) return original.apply(platformSubtle.constructor, args);
      throw new TypeError('supports takes an operation and an algorithm');
    }
    const operation = `${args[0] as string}`;
    const { name, algorithm, identifier } = identify(args[1]);
    if (algorithm !== undefined) {
      const takesContext = operation === 'sign' || operation === 'verify';
      return takesContext ? hasValidContext(identifier) : SIGNATURE_OPERATIONS.includes(operation);
    }
    const ask = (third: unknown): unknown =>
      original
        ? original.call(platformSubtle.constructor, operation, identifier, third)
        : supportsByName(operation, name);
    const additional = identify(args[2]);
    if (additional.algorithm === undefined) return ask(additional.identifier);
    // An ML-DSA key is wrapped as an HMAC key is, and cannot be derived.
    const isWrapping = operation === 'wrapKey' || operation === 'unwrapKey';
    if (isWrapping) return ask({ name: 'HMAC', hash: 'SHA-256' });
    return operation !== 'deriveKey' && ask(additional.identifier);
  };
}
