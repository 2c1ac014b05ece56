// Decides, for each call of a SubtleCrypto method, whether it is ours or the platform's.
import type { Algorithm } from '../common/algorithms';
import { makerOf, slotsOf } from './crypto-key';
import { identify, isPlain } from './identifier';
import { exportKey, generateKey, getPublicKey, importKey, sign, verify } from './operations';
import { derivePublicKey } from './other-algorithms';
import { lacking, type Method, platformHas, platformSubtle } from './platform';
import { unwrapKey, wrapKey } from './wrapping';

interface Route {
  readonly length: number;
  /** Which argument may be an ML-DSA key. */
  readonly keyAt?: number;
  /** Gives the result of the call, or undefined to leave `args` to the platform. */
  run(args: unknown[]): Promise<unknown> | undefined;
}

/** The parameter set that an argument names, if it names one. It may replace that argument. */
function algorithmAt(args: unknown[], index: number): Algorithm | undefined {
  if (index >= args.length) return undefined;
  const { algorithm, identifier } = identify(args[index]);
  args[index] = identifier;
  return algorithm;
}

/** A key that we did not make stays with the platform, unless only we know how to refuse it. */
function signatureAlgorithm(args: unknown[]): Algorithm | undefined {
  if (slotsOf(args[1])) return algorithmAt(args, 0);
  const algorithm = isPlain(args[0]) ? algorithmAt(args, 0) : undefined;
  return algorithm && !platformHas(algorithm) ? algorithm : undefined;
}

const ROUTES = {
  generateKey: {
    length: 3,
    run(args) {
      const [, extractable, usages] = args;
      const algorithm = algorithmAt(args, 0);
      return algorithm && generateKey(algorithm, extractable, usages);
    },
  },
  importKey: {
    length: 5,
    run(args) {
      const [format, keyData, , extractable, usages] = args;
      const algorithm = algorithmAt(args, 2);
      return algorithm && importKey(algorithm, format, keyData, extractable, usages);
    },
  },
  exportKey: {
    length: 2,
    keyAt: 1,
    run([format, key]) {
      const slots = slotsOf(key);
      return slots && Promise.resolve(exportKey(format, slots));
    },
  },
  getPublicKey: {
    length: 2,
    keyAt: 0,
    run([key, usages]) {
      const slots = slotsOf(key);
      return slots && getPublicKey(slots, usages);
    },
  },
  sign: {
    length: 3,
    keyAt: 1,
    run(args) {
      const algorithm = signatureAlgorithm(args);
      const [identifier, key, data] = args;
      return algorithm && sign(algorithm, identifier, key, data);
    },
  },
  verify: {
    length: 4,
    keyAt: 1,
    run(args) {
      const algorithm = signatureAlgorithm(args);
      const [identifier, key, signature, data] = args;
      return algorithm && verify(algorithm, identifier, key, signature, data);
    },
  },
  wrapKey: {
    length: 4,
    keyAt: 1,
    run([format, key, wrappingKey, wrapAlgorithm]) {
      const slots = slotsOf(key);
      return slots && wrapKey(format, slots, wrappingKey, wrapAlgorithm);
    },
  },
  unwrapKey: {
    length: 7,
    run(args) {
      const [format, wrapped, key, unwrapAlgorithm, , extractable, usages] = args;
      const algorithm = algorithmAt(args, 4);
      const unwrapping = [key, unwrapAlgorithm] as const;
      return algorithm && unwrapKey(algorithm, format, wrapped, unwrapping, extractable, usages);
    },
  },
} satisfies Record<string, Route>;

type MethodName = keyof typeof ROUTES;

/** The methods that ML-DSA has a part in. */
export const METHOD_NAMES = Object.keys(ROUTES) as MethodName[];

/** A method for our own `subtle` or for the global one, which leaves the rest to `original`. */
export function toMethod(
  name: MethodName,
  original: Method | undefined,
  target: 'provider' | 'global',
): Method {
  const { length, keyAt, run }: Route = ROUTES[name];
  const isGlobal = target === 'global';
  const other = original ?? (name === 'getPublicKey' ? derivePublicKey : lacking(name));
  // The others refuse at once, and are spared a promise.
  const refusesLate = name === 'wrapKey' || name === 'unwrapKey';
  function method(this: unknown, ...args: unknown[]): unknown {
    const byPlatform = (): unknown => Reflect.apply(other, isGlobal ? this : platformSubtle, args);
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
      const maker = keyAt === undefined ? undefined : makerOf(args[keyAt]);
      if (maker) return maker[name]!(...args);
      const result = run(args);
      if (result) return refusesLate ? result.catch(refuse) : result;
    } catch (error) {
      return refuse(error);
    }
    return byPlatform();
  }
  return Object.defineProperties(method, { name: { value: name }, length: { value: length } });
}
