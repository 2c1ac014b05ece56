// Reads the name in an algorithm identifier that may yet go to the platform. The name can be a
// getter, which must run no more often than it would without us.
import { types } from 'node:util';
import { ALGORITHMS, type Algorithm } from '../common/algorithms';
import { isObject } from './arguments';

export interface Identified {
  /** In upper case. Empty where the identifier has none, or it cannot be read. */
  readonly name: string;
  /** The parameter set, if it names one. */
  readonly algorithm: Algorithm | undefined;
  /** What to use from now on, in place of the caller's identifier. */
  readonly identifier: unknown;
}

/** Whether its name can be read without running any code of the caller's. */
export function isPlain(identifier: unknown): boolean {
  if (!isObject(identifier)) return true;
  if (types.isProxy(identifier)) return false;
  return typeof Object.getOwnPropertyDescriptor(identifier, 'name')?.value === 'string';
}

/** Acts as `identifier` does, except that the first read of `name` is answered by `replay`. */
function replaying(identifier: object, replay: () => unknown): object {
  let isReplayed = false;
  // The target is empty, because a proxy may not contradict a frozen one.
  return new Proxy(
    {},
    {
      get(_, member) {
        if (member !== 'name' || isReplayed) return Reflect.get(identifier, member) as unknown;
        isReplayed = true;
        return replay();
      },
      has: (_, member) => member in identifier,
      ownKeys: () => Reflect.ownKeys(identifier),
      getOwnPropertyDescriptor(_, member) {
        const property = Reflect.getOwnPropertyDescriptor(identifier, member);
        return property && { ...property, configurable: true };
      },
    },
  );
}

function named(text: unknown, identifier: unknown): Identified {
  if (ALGORITHMS.includes(text as Algorithm))
    return { name: text as Algorithm, algorithm: text as Algorithm, identifier };
  // Web Crypto ignores the case of ASCII letters, and of no others.
  const name = typeof text === 'string' ? text.replace(/[a-z]+/g, (run) => run.toUpperCase()) : '';
  return { name, algorithm: ALGORITHMS.find((algorithm) => algorithm === name), identifier };
}

export function identify(identifier: unknown): Identified {
  if (!isObject(identifier)) return named(identifier, identifier);
  if (isPlain(identifier)) return named(identifier['name'], identifier);
  try {
    const value = identifier['name'];
    const text = isObject(value) ? `${value as unknown as string}` : value;
    return named(
      text,
      replaying(identifier, () => text),
    );
  } catch (error) {
    const rethrow = (): never => {
      throw error;
    };
    return named(undefined, replaying(identifier, rethrow));
  }
}
