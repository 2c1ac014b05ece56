// `supports` and `getPublicKey` for the platform's algorithms, where it has no such methods. Code
// that finds these methods uses them for every algorithm, and has to go on working.
import { createPublicKey, generateKeyPairSync, KeyObject } from 'node:crypto';
import { callPlatform } from './platform';
import { refusal } from './refusals';
import type { CryptoKey } from './types';

const KEYS = ['generateKey', 'importKey', 'exportKey'];
const SIGNING = [...KEYS, 'sign', 'verify'];
const WRAPPING = [...KEYS, 'wrapKey', 'unwrapKey'];
const CIPHER = [...WRAPPING, 'encrypt', 'decrypt'];
const DERIVING = ['importKey', 'deriveBits', 'deriveKey'];

export const SIGNATURE_OPERATIONS = [...SIGNING, 'getPublicKey'];

/** The algorithms of the Node versions that have no `supports`. */
const OPERATIONS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^(RSASSA-PKCS1-V1_5|RSA-PSS|ECDSA|ED25519|ED448)$/, SIGNATURE_OPERATIONS],
  [/^RSA-OAEP$/, [...CIPHER, 'getPublicKey']],
  [/^(ECDH|X25519|X448)$/, [...KEYS, ...DERIVING, 'getPublicKey']],
  [/^AES-(CTR|CBC|GCM)$/, CIPHER],
  [/^AES-KW$/, WRAPPING],
  [/^HMAC$/, SIGNING],
  [/^(HKDF|PBKDF2)$/, DERIVING],
  [/^SHA-(1|256|384|512)$/, ['digest']],
];

/** Electron's BoringSSL lacks the curves that Node's OpenSSL has. */
function hasCurve448(): boolean {
  try {
    generateKeyPairSync('x448');
    return true;
  } catch {
    return false;
  }
}

/** Goes by the algorithm's name in upper case, and not by its parameters. */
export function supportsByName(operation: string, name: string): boolean {
  if (name.endsWith('448') && !hasCurve448()) return false;
  return OPERATIONS.some(([names, known]) => names.test(name) && known.includes(operation));
}

export async function derivePublicKey(key: unknown, usages: unknown): Promise<CryptoKey> {
  const keyObject = KeyObject.from(key as CryptoKey);
  if (keyObject.type === 'secret') throw refusal('NotSupportedError', 'the key is symmetric');
  if (keyObject.type === 'public') throw refusal('InvalidAccessError', 'the key is not private');
  const spki = createPublicKey(keyObject).export({ type: 'spki', format: 'der' });
  return callPlatform('importKey', 'spki', spki, (key as CryptoKey).algorithm, true, usages);
}
