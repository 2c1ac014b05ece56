// The twelve hashes of HashML-DSA. ACVP gives messages, so the runner has to hash them.
import { createHash } from 'node:crypto';
import { keccak, sha512t } from './slow-hashes';

interface Hash {
  nodeName: string;
  length: number;
  /** The last arc of its OID, under 2.16.840.1.101.3.4.2. */
  arc: number;
}

const HASHES: Readonly<Record<string, Hash>> = {
  'SHA2-256': { nodeName: 'sha256', length: 32, arc: 1 },
  'SHA2-384': { nodeName: 'sha384', length: 48, arc: 2 },
  'SHA2-512': { nodeName: 'sha512', length: 64, arc: 3 },
  'SHA2-224': { nodeName: 'sha224', length: 28, arc: 4 },
  'SHA2-512/224': { nodeName: 'sha512-224', length: 28, arc: 5 },
  'SHA2-512/256': { nodeName: 'sha512-256', length: 32, arc: 6 },
  'SHA3-224': { nodeName: 'sha3-224', length: 28, arc: 7 },
  'SHA3-256': { nodeName: 'sha3-256', length: 32, arc: 8 },
  'SHA3-384': { nodeName: 'sha3-384', length: 48, arc: 9 },
  'SHA3-512': { nodeName: 'sha3-512', length: 64, arc: 10 },
  'SHAKE-128': { nodeName: 'shake128', length: 32, arc: 11 },
  'SHAKE-256': { nodeName: 'shake256', length: 64, arc: 12 },
};

export const HASH_NAMES: readonly string[] = Object.keys(HASHES);

/** The DER of a hash's OID, as it stands in M'. */
export function hashOid(name: string): Buffer {
  return Buffer.from([6, 9, 0x60, 0x86, 0x48, 1, 0x65, 3, 4, 2, HASHES[name]!.arc]);
}

/** For runtimes whose `node:crypto` lacks the hash: Electron's has no SHA-3. */
export function slowDigest(name: string, message: Uint8Array): Uint8Array | undefined {
  const { length } = HASHES[name]!;
  if (name.startsWith('SHAKE-')) return keccak(message, 200 - length, 0x1f, length);
  if (name.startsWith('SHA3-')) return keccak(message, 200 - 2 * length, 0x06, length);
  return name.startsWith('SHA2-512/') ? sha512t(message, length) : undefined;
}

export function digest(name: string, message: Uint8Array): Uint8Array {
  const { nodeName, length } = HASHES[name]!;
  try {
    const options = name.startsWith('SHAKE-') ? { outputLength: length } : undefined;
    return createHash(nodeName, options).update(message).digest();
  } catch (error) {
    const bytes = slowDigest(name, message);
    if (bytes === undefined) throw error;
    return bytes;
  }
}

/** H(tr || M', 64) of FIPS 204, which Wycheproof's signing files give with each message. */
export function muOf(publicKey: Uint8Array, formatted: Uint8Array): Uint8Array {
  return digest('SHAKE-256', Buffer.concat([digest('SHAKE-256', publicKey), formatted]));
}

export function sha256Hex(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}
