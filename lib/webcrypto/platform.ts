// The runtime's own Web Crypto: calling it, imitating it, and replacing its methods.
import { webcrypto } from 'node:crypto';
import type { Algorithm } from '../common/algorithms';
import type { SubtleCrypto } from './types';

export type Method = (this: unknown, ...args: unknown[]) => unknown;
type Members = Record<string, unknown>;

// jsdom, and Node with --no-experimental-global-webcrypto, have no global `crypto.subtle`.
export const platformCrypto: typeof globalThis.crypto = globalThis.crypto?.subtle
  ? globalThis.crypto
  : webcrypto;

const { subtle } = platformCrypto;
const prototype = Object.getPrototypeOf(subtle) as Members;
const statics = subtle.constructor as unknown as Members;

/** What `replaceMethods` replaced. A method that the platform lacks is there as undefined. */
const replaced = new Map<string, unknown>();

/** The platform's method or static method, whether or not ours has taken its place. */
export function platformMethod(name: string): Method | undefined {
  const method = replaced.has(name) ? replaced.get(name) : (prototype[name] ?? statics[name]);
  return method as Method | undefined;
}

export function callPlatform<Result>(
  name: keyof SubtleCrypto,
  ...args: unknown[]
): Promise<Result> {
  return platformMethod(name)!.apply(subtle, args) as Promise<Result>;
}

export function platformHas(algorithm: Algorithm): boolean {
  return platformMethod('supports')?.call(statics, 'importKey', algorithm) === true;
}

export function replaceMethods(methods: Members, staticMethods: Members): void {
  for (const name in { ...methods, ...staticMethods }) replaced.set(name, platformMethod(name));
  Object.assign(prototype, methods);
  Object.assign(statics, staticMethods);
}

/** An instance of `original`'s class that has `members`, and leaves other methods to `original`. */
export function lookalike(original: object, members: Members): unknown {
  const inherited = Object.getPrototypeOf(original) as object;
  const own = Object.create(inherited) as object;
  const define = (name: PropertyKey, value: unknown): unknown =>
    Object.defineProperty(own, name, { value, writable: true, configurable: true });
  for (const name of Object.getOwnPropertyNames(inherited)) {
    if (name === 'constructor' || name in members) continue;
    const member = (original as Members)[name];
    define(name, typeof member === 'function' ? member.bind(original) : member);
  }
  for (const name in members) define(name, members[name]);
  return Object.create(own);
}
