// Puts our methods on the global `crypto.subtle`, in place of any that a copy of this package put
// there before. A test runner loads one copy for each file, and only the last stays reachable.
import { webcrypto } from 'node:crypto';
import { type Members, type Method, originalMethod, REPLACED } from './platform';
import { METHOD_NAMES, toMethod } from './routes';
import { supportsOver } from './supports';

function put(owner: object, name: string, value: unknown): void {
  const property = { value, writable: true, enumerable: true, configurable: true };
  if (!Reflect.defineProperty(owner, name, property)) Reflect.set(owner, name, value);
}

function replace(owner: object, name: string, over: (original?: Method) => Method): Method {
  const original = originalMethod(owner, name);
  const method = Object.defineProperty(over(original), REPLACED, { value: original });
  put(owner, name, method);
  return method;
}

/** The class that gives `subtle` its methods. A plain object has none: `Object` is everyone's. */
function classOf(subtle: object): { prototype: Members } | undefined {
  const prototype = Object.getPrototypeOf(subtle) as Members | null;
  const maker = prototype?.constructor as { prototype: Members } | undefined;
  const isOwn = maker?.prototype === prototype && Object.getPrototypeOf(prototype) !== null;
  return isOwn && 'importKey' in prototype! ? maker : undefined;
}

function cannotInstall(): Error {
  return new Error(
    "mldsa cannot add ML-DSA to the global crypto.subtle, because a polyfill or a mock has made it read-only; use `subtle` from 'mldsa/webcrypto'",
  );
}

export function installGlobally(): void {
  if (!globalThis.crypto) put(globalThis, 'crypto', webcrypto);
  if (globalThis.crypto && !crypto.subtle) put(crypto, 'subtle', webcrypto.subtle);
  const subtle = globalThis.crypto?.subtle as object | undefined;
  if (!subtle) throw cannotInstall();
  const subtleClass = classOf(subtle);
  for (const name of METHOD_NAMES) {
    const owner = subtleClass && !Object.hasOwn(subtle, name) ? subtleClass.prototype : subtle;
    const method = replace(owner, name, (original) => toMethod(name, original, 'global'));
    if (Reflect.get(crypto.subtle, name) !== method) throw cannotInstall();
  }
  if (subtleClass) replace(subtleClass, 'supports', supportsOver);
}
