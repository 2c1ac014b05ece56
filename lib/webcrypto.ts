// ML-DSA in the Web Cryptography API. Every other algorithm goes to the platform.
import { openAddon } from './addon/native';
import { describe, toOptions } from './common/arguments';
import { PrivateKey } from './keys/private-key';
import { PublicKey } from './keys/public-key';
import { createCryptoKey, setMaker, usageOf } from './webcrypto/crypto-key';
import { installGlobally } from './webcrypto/global';
import { copyPrivateKey } from './webcrypto/key-data';
import {
  lookalike,
  platformCrypto,
  platformMethod,
  platformSubtle,
  platformSupports,
} from './webcrypto/platform';
import { METHOD_NAMES, toMethod } from './webcrypto/routes';
import { supportsOver } from './webcrypto/supports';
import type { Crypto, CryptoKey, SubtleCrypto } from './webcrypto/types';

export type { Crypto, CryptoKey, SubtleCrypto };

openAddon();

const methods = Object.fromEntries(
  METHOD_NAMES.map((name) => [name, toMethod(name, platformMethod(name), 'provider')]),
);
setMaker(methods);

/** `crypto.subtle` with ML-DSA. The static `supports` is `subtle.constructor.supports`. */
export const subtle = lookalike(platformSubtle, {
  ...methods,
  constructor: Object.assign((platformSubtle.constructor ?? Object).bind(undefined), {
    supports: supportsOver(platformSupports),
  }),
}) as SubtleCrypto;

/** For libraries that take a Web Crypto provider. It changes no global. */
export const crypto = lookalike(platformCrypto, { subtle }) as Crypto;

let isInstalled = false;

/**
 * Makes the global `crypto.subtle` behave like `subtle`, and adds it where there is none. A second
 * call does nothing.
 * @throws {Error} If the global is read-only.
 */
export function install(): void {
  if (isInstalled) return;
  installGlobally();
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
