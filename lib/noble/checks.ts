// Refuses the arguments that noble refuses, with the same class of error.
import { types } from 'node:util';
import { describe, describeName } from '../common/arguments';
import { NIST_HASH_PREFIX } from '../common/hashes';
import type { CHash } from './types';

/** The output lengths that the identifiers of SHAKE128 and SHAKE256 stand for. */
const XOF_LENGTHS = new Map([
  [0x0b, 32],
  [0x0c, 64],
]);

export function checkBytes(value: unknown, name: string, length?: number): Uint8Array {
  if (!types.isUint8Array(value)) {
    throw new TypeError(`"${name}" expected Uint8Array, got ${describe(value)}`);
  }
  if (length === undefined || value.length === length) return value;
  throw new RangeError(
    `"${name}" expected Uint8Array of length ${length}, got length=${value.length}`,
  );
}

/** Only own properties count, and an unknown one may be present if it is undefined. */
export function checkOptions<Name extends string>(
  value: unknown,
  known: readonly Name[],
): Record<Name, unknown> {
  const options = (value === undefined ? {} : value) as Record<string, unknown>;
  if (Object.prototype.toString.call(options) !== '[object Object]') {
    throw new TypeError(`"opts" expected object, got ${describe(value)}`);
  }
  for (const name of Object.keys(options)) {
    if (known.includes(name as Name) || options[name] === undefined) continue;
    throw new TypeError(
      `unexpected option ${describeName(name)}; expected one of: ${known.join(', ')}`,
    );
  }
  const checked = {} as Record<Name, unknown>;
  for (const name of known) {
    const isOwn = Object.hasOwn(options, name);
    if (!isOwn && isInherited(options, name)) {
      throw new TypeError(`"${name}" option must be an own property`);
    }
    checked[name] = isOwn ? options[name] : undefined;
  }
  return checked;
}

/** What was planted on `Object.prototype` is ignored. */
function isInherited(object: object, name: string): boolean {
  const parent = Object.getPrototypeOf(object) as object | null;
  if (parent === null || parent === Object.prototype) return false;
  return Object.hasOwn(parent, name) || isInherited(parent, name);
}

/** Gives the hash's identifier. `strength` is the collision resistance that it needs, in bits. */
export function checkHash(hash: CHash, strength: number): Uint8Array {
  if (typeof hash !== 'function' || typeof Reflect.get(hash, 'create') !== 'function') {
    throw new TypeError(`"hash" expected a hash function of @noble/hashes, got ${describe(hash)}`);
  }
  const { outputLen } = hash;
  if (!Number.isSafeInteger(outputLen)) throw new TypeError('"hash.outputLen" expected integer');
  const oid = checkBytes(hash.oid, 'hash.oid');
  if (!NIST_HASH_PREFIX.every((byte, i) => oid[i] === byte)) {
    throw new Error('"hash.oid" is not that of a NIST hash');
  }
  const required = XOF_LENGTHS.get(oid[NIST_HASH_PREFIX.length] ?? 0) ?? outputLen;
  if (outputLen !== required) {
    throw new Error(`a pre-hash with this SHAKE must give ${required} bytes; got ${outputLen}`);
  }
  if (4 * outputLen < strength) {
    throw new Error(
      `the pre-hash has ${4 * outputLen} bits of strength; this set needs ${strength}`,
    );
  }
  return oid;
}
