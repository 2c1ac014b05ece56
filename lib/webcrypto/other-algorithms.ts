// `supports` and `getPublicKey` for the platform's algorithms, where it has no such methods. Code
// that finds these methods uses them for every algorithm, and has to go on working.
import { createPublicKey, KeyObject } from 'node:crypto';
import { nameOf, upperCase } from './arguments';
import { callPlatform } from './platform';
import { refusal } from './refusals';
import type { CryptoKey } from './types';

const KEYS = ['generateKey', 'importKey', 'exportKey'];
const SIGNING = [...KEYS, 'sign', 'verify'];
const WRAPPING = [...KEYS, 'wrapKey', 'unwrapKey'];
const CIPHER = [...WRAPPING, 'encrypt', 'decrypt'];
const DERIVING = ['importKey', 'deriveBits', 'deriveKey'];

export const SIGNATURE_OPERATIONS = [...SIGNING, 'getPublicKey'];

/** The algorithms of the W3C's standard, which every supported runtime has. */
const OPERATIONS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^(RSASSA-PKCS1-V1_5|RSA-PSS|ECDSA|ED25519)$/, SIGNATURE_OPERATIONS],
  [/^RSA-OAEP$/, [...CIPHER, 'getPublicKey']],
  [/^(ECDH|X25519)$/, [...KEYS, ...DERIVING, 'getPublicKey']],
  [/^AES-(CTR|CBC|GCM)$/, CIPHER],
  [/^AES-KW$/, WRAPPING],
  [/^HMAC$/, SIGNING],
  [/^(HKDF|PBKDF2)$/, DERIVING],
  [/^SHA-(1|256|384|512)$/, ['digest']],
];

/** Goes by the algorithm's name, and not by its parameters. */
export function supportsByName(operation: string, identifier: unknown): boolean {
  const name = upperCase(nameOf(identifier) ?? '');
  return OPERATIONS.some(([names, known]) => names.test(name) && known.includes(operation));
}

export async function derivePublicKey(key: unknown, usages: unknown): Promise<CryptoKey> {
  const keyObject = KeyObject.from(key as CryptoKey);
  if (keyObject.type === 'secret') throw refusal('NotSupportedError', 'the key is symmetric');
  if (keyObject.type === 'public') throw refusal('InvalidAccessError', 'the key is not private');
  const spki = createPublicKey(keyObject).export({ type: 'spki', format: 'der' });
  return callPlatform('importKey', 'spki', spki, (key as CryptoKey).algorithm, true, usages);
}
