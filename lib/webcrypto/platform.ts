// The runtime's own Web Crypto: calling it and imitating it.
import { webcrypto } from 'node:crypto';
import type { Algorithm } from '../common/algorithms';
import { refusal } from './refusals';
import type { SubtleCrypto } from './types';

export type Method = (this: unknown, ...args: unknown[]) => unknown;
export type Members = Record<string, unknown>;

/** On each method that any copy of this package has installed: the one that was there before. */
export const REPLACED = Symbol.for('mldsa.webcrypto.replaced');

/** `owner`'s method as it was before any copy of this package replaced it, if it had one. */
export function originalMethod(owner: unknown, name: string): Method | undefined {
  const method = (owner as Members | undefined)?.[name];
  if (typeof method !== 'function') return undefined;
  return (REPLACED in method ? method[REPLACED] : method) as Method | undefined;
}

/** The names that `object` has or inherits, apart from those of every object and function. */
function namesOf(object: object): string[] {
  const parent = Object.getPrototypeOf(object) as object | null;
  const inherits =
    typeof parent === 'object' && parent !== null && !Object.hasOwn(parent, 'isPrototypeOf');
  return [...Object.getOwnPropertyNames(object), ...(inherits ? namesOf(parent) : [])];
}

// Node's own, unless the global is a renderer's or a polyfill. jsdom's has no `subtle`.
export const platformCrypto: typeof globalThis.crypto =
  (globalThis.crypto?.subtle || webcrypto.subtle) === webcrypto.subtle
    ? webcrypto
    : globalThis.crypto;

export const platformSubtle = platformCrypto.subtle;
export const platformSupports = originalMethod(platformSubtle.constructor, 'supports');

// Read now: whatever takes a method's place later may well call ours.
const methods = new Map(
  namesOf(platformSubtle).map((name) => [name, originalMethod(platformSubtle, name)]),
);

export function platformMethod(name: string): Method | undefined {
  return methods.get(name);
}

export function callPlatform<Result>(
  name: keyof SubtleCrypto,
  ...args: unknown[]
): Promise<Result> {
  return (methods.get(name) ?? lacking(name)).apply(platformSubtle, args) as Promise<Result>;
}

/** Stands for a method that a polyfill has left out. */
export function lacking(name: string): Method {
  const reason = `the global crypto.subtle has no ${name}, and mldsa adds only ML-DSA`;
  return () => Promise.reject(refusal('NotSupportedError', reason));
}

export function platformHas(algorithm: Algorithm): boolean {
  return platformSupports?.call(platformSubtle.constructor, 'importKey', algorithm) === true;
}

/** With `Object.create`, V8 would tie `prototype` to our realm, and keep a test file alive. */
export function inheriting(prototype: object | null): object {
  return Object.setPrototypeOf({}, prototype) as object;
}

/** An instance of `original`'s class that has `members`, and leaves other methods to `original`. */
export function lookalike(original: object, members: Members): unknown {
  const own = inheriting(Object.getPrototypeOf(original) as object | null);
  const define = (name: PropertyKey, value: unknown): unknown =>
    Object.defineProperty(own, name, { value, writable: true, configurable: true });
  for (const name of namesOf(original)) {
    if (name === 'constructor' || name in members) continue;
    const member = (original as Members)[name];
    define(name, typeof member === 'function' ? member.bind(original) : member);
  }
  for (const name in members) define(name, members[name]);
  return Object.create(own);
}
