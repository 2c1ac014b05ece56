// Web IDL's conversions of arguments. As there, a failure is a TypeError.
import { types } from 'node:util';
import { describe, describeName, isBytes, toBytes } from '../common/arguments';

// prettier-ignore
const FORMATS = [
  'raw', 'raw-public', 'raw-private', 'raw-seed', 'raw-secret', 'spki', 'pkcs8', 'jwk',
] as const;
// prettier-ignore
const USAGES = [
  'encrypt', 'decrypt', 'sign', 'verify', 'deriveKey', 'deriveBits', 'wrapKey', 'unwrapKey',
  'encapsulateKey', 'encapsulateBits', 'decapsulateKey', 'decapsulateBits',
] as const;

export type Format = (typeof FORMATS)[number];
export type Usage = (typeof USAGES)[number];

/** The members of a JSON Web Key that an ML-DSA key is read from. */
export type JwkMembers = Record<'kty' | 'alg' | 'use' | 'pub' | 'priv', string | undefined> & {
  key_ops: string[] | undefined;
  ext: boolean | undefined;
};

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

function toText(value: unknown): string {
  return `${value as string}`;
}

function toEnum<Name extends string>(value: unknown, names: readonly Name[], what: string): Name {
  const text = toText(value) as Name;
  if (names.includes(text)) return text;
  throw new TypeError(`${describeName(text)} is not ${what}`);
}

function toList(value: unknown, name: string): unknown[] {
  if (isObject(value) && typeof value[Symbol.iterator] === 'function') {
    return [...(value as unknown as Iterable<unknown>)];
  }
  throw new TypeError(`${name} must be an array; got ${describe(value)}`);
}

export function toFormat(value: unknown): Format {
  return toEnum(value, FORMATS, 'a key format');
}

/** Without repeats. */
export function toUsages(value: unknown): Usage[] {
  const usages = toList(value, 'the usages').map((usage) => toEnum(usage, USAGES, 'a key usage'));
  return [...new Set(usages)];
}

export function toBufferSource(value: unknown, name: string): Uint8Array {
  const bytes = toBytes(value, name);
  if (!types.isSharedArrayBuffer(bytes.buffer)) return bytes;
  throw new TypeError(`${name} must not be in a SharedArrayBuffer`);
}

/** Each member is read once. */
export function toJwk(value: unknown): JwkMembers {
  if (isBytes(value) || (value !== undefined && value !== null && !isObject(value))) {
    throw new TypeError(`a JWK must be an object; got ${describe(value)}`);
  }
  const read = <Member>(name: string, convert: (member: unknown) => Member): Member | undefined => {
    const member = value?.[name];
    return member === undefined ? undefined : convert(member);
  };
  return {
    alg: read('alg', toText),
    ext: read('ext', Boolean),
    key_ops: read('key_ops', (list) => toList(list, 'the JWK\'s "key_ops"').map(toText)),
    kty: read('kty', toText),
    priv: read('priv', toText),
    pub: read('pub', toText),
    use: read('use', toText),
  };
}
