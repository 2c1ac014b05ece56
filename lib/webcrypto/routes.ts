// Decides, for each call of a SubtleCrypto method, whether it is ours or the platform's.
import type { Algorithm } from '../common/algorithms';
import { mlDsaOf } from './arguments';
import { slotsOf } from './crypto-key';
import { exportKey, generateKey, getPublicKey, importKey, sign, verify } from './operations';
import { derivePublicKey } from './other-algorithms';
import { type Method, platformCrypto, platformHas, platformMethod } from './platform';
import { unwrapKey, wrapKey } from './wrapping';

/** Gives the result of the call, or undefined to leave the call to the platform. */
type Route = (...args: unknown[]) => Promise<unknown> | undefined;

/** A key that the platform made stays with the platform. */
function signatureAlgorithm(identifier: unknown, key: unknown): Algorithm | undefined {
  const algorithm = mlDsaOf(identifier);
  return algorithm && (slotsOf(key) || !platformHas(algorithm)) ? algorithm : undefined;
}

const ROUTES: Record<string, Route> = {
  generateKey(identifier, extractable, usages) {
    const algorithm = mlDsaOf(identifier);
    return algorithm && generateKey(algorithm, extractable, usages);
  },
  importKey(format, keyData, identifier, extractable, usages) {
    const algorithm = mlDsaOf(identifier);
    return algorithm && importKey(algorithm, format, keyData, extractable, usages);
  },
  exportKey(format, key) {
    const slots = slotsOf(key);
    return slots && Promise.resolve(exportKey(format, slots));
  },
  getPublicKey(key, usages) {
    const slots = slotsOf(key);
    if (slots) return getPublicKey(slots, usages);
    return platformMethod('getPublicKey') ? undefined : derivePublicKey(key, usages);
  },
  sign(identifier, key, data) {
    const algorithm = signatureAlgorithm(identifier, key);
    return algorithm && sign(algorithm, identifier, key, data);
  },
  verify(identifier, key, signature, data) {
    const algorithm = signatureAlgorithm(identifier, key);
    return algorithm && verify(algorithm, identifier, key, signature, data);
  },
  wrapKey(format, key, wrappingKey, wrapAlgorithm) {
    const slots = slotsOf(key);
    return slots && wrapKey(format, slots, wrappingKey, wrapAlgorithm);
  },
  unwrapKey(format, wrapped, key, unwrapAlgorithm, identifier, extractable, usages) {
    const algorithm = mlDsaOf(identifier);
    const unwrapping = [key, unwrapAlgorithm] as const;
    return algorithm && unwrapKey(algorithm, format, wrapped, unwrapping, extractable, usages);
  },
};

function toMethod(name: string, route: Route, isGlobal: boolean): Method {
  // The others refuse at once, and are spared a promise.
  const refusesLate = name === 'wrapKey' || name === 'unwrapKey';
  function method(this: unknown, ...args: unknown[]): unknown {
    const byPlatform = (): unknown =>
      platformMethod(name)!.apply(isGlobal ? this : platformCrypto.subtle, args);
    // What the global accepted before `install` it still accepts, though we would refuse it.
    const refuse = async (error: unknown): Promise<unknown> => {
      if (!isGlobal || !platformHas('ML-DSA-65')) throw error;
      try {
        return await byPlatform();
      } catch {
        throw error;
      }
    };
    try {
      const result = route(...args);
      if (result) return refusesLate ? result.catch(refuse) : result;
    } catch (error) {
      return refuse(error);
    }
    return byPlatform();
  }
  return Object.defineProperties(method, {
    name: { value: name },
    length: { value: route.length },
  });
}

/** The methods that ML-DSA has a part in, for our own `subtle` or for the global one. */
export function routes(target: 'provider' | 'global'): Record<string, Method> {
  return Object.fromEntries(
    Object.entries(ROUTES).map(([name, route]) => [
      name,
      toMethod(name, route, target === 'global'),
    ]),
  );
}
