// ML-DSA in the Web Cryptography API. Every other algorithm goes to the platform.
import { openAddon } from './addon/native';
import { describe, toOptions } from './common/arguments';
import { PrivateKey } from './keys/private-key';
import { PublicKey } from './keys/public-key';
import { createCryptoKey, usageOf } from './webcrypto/crypto-key';
import { copyPrivateKey } from './webcrypto/key-data';
import { lookalike, platformCrypto, replaceMethods } from './webcrypto/platform';
import { routes } from './webcrypto/routes';
import { supports } from './webcrypto/supports';
import type { Crypto, CryptoKey, SubtleCrypto } from './webcrypto/types';

export type { Crypto, CryptoKey, SubtleCrypto };

openAddon();

/** `crypto.subtle` with ML-DSA. The static `supports` is `subtle.constructor.supports`. */
export const subtle = lookalike(platformCrypto.subtle, {
  ...routes('provider'),
  constructor: Object.assign(platformCrypto.subtle.constructor.bind(undefined), { supports }),
}) as SubtleCrypto;

/** For libraries that take a Web Crypto provider. It changes no global. */
export const crypto = lookalike(platformCrypto, { subtle }) as Crypto;

let isInstalled = false;

/** Makes the global `crypto.subtle` behave like `subtle`. A second call does nothing. */
export function install(): void {
  if (isInstalled) return;
  replaceMethods(routes('global'), { supports });
  isInstalled = true;
}

/**
 * Copies a key into a `CryptoKey` that signs or verifies. By default a public key is extractable
 * and a private key is not.
 */
export async function toCryptoKey(
  key: PrivateKey | PublicKey,
  options?: { extractable?: boolean | undefined },
): Promise<CryptoKey> {
  const isPublic = key instanceof PublicKey;
  if (!isPublic && !(key instanceof PrivateKey)) {
    throw new TypeError(`the key must be a PrivateKey or a PublicKey; got ${describe(key)}`);
  }
  const { extractable = isPublic } = toOptions(options, ['extractable']);
  if (typeof extractable !== 'boolean') {
    throw new TypeError(`extractable must be a boolean; got ${describe(extractable)}`);
  }
  const own = isPublic ? key : copyPrivateKey(key);
  return createCryptoKey({ key: own, extractable, usages: [usageOf(own)] });
}
