// wrapKey and unwrapKey. A wrapping key need not allow `encrypt`, so the encoded key passes through
// the platform's own wrapKey and unwrapKey as the bytes of an HMAC key, which may have any length.
import type { Algorithm } from '../common/algorithms';
import { copyOf } from '../common/arguments';
import { withScratch } from '../formats/scratch';
import { isObject, toBufferSource, toFormat, toUsages } from './arguments';
import type { Slots } from './crypto-key';
import { identify } from './identifier';
import { exportKey, importKey } from './operations';
import { callPlatform } from './platform';
import { refusal } from './refusals';
import type { CryptoKey } from './types';

const CARRIER = [{ name: 'HMAC', hash: 'SHA-256' }, true, ['sign']] as const;

function encodeJwk(jwk: object, cipher: string): Uint8Array {
  const json = JSON.stringify(jwk);
  // AES-KW takes whole blocks of 8 bytes, and JSON may end in spaces.
  const block = cipher === 'AES-KW' ? 8 : 1;
  return new TextEncoder().encode(json.padEnd(Math.ceil(json.length / block) * block));
}

function decodeJwk(bytes: Uint8Array): unknown {
  try {
    const jwk: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    if (isObject(jwk) && jwk['kty'] !== undefined) return jwk;
  } catch {
    // The parser's message would quote the secret.
  }
  throw refusal('DataError', 'the unwrapped key is not a JWK');
}

export async function wrapKey(
  formatName: unknown,
  slots: Slots,
  wrappingKey: unknown,
  wrapAlgorithm: unknown,
): Promise<ArrayBuffer> {
  const format = toFormat(formatName);
  const { name: cipher, identifier } = identify(wrapAlgorithm);
  const exported = exportKey(format, slots);
  const carrier = await withScratch((scratch) => {
    const bytes =
      format === 'jwk' ? encodeJwk(exported, cipher) : new Uint8Array(exported as ArrayBuffer);
    return callPlatform('importKey', 'raw', scratch.keep(bytes), ...CARRIER);
  });
  return callPlatform('wrapKey', 'raw', carrier, wrappingKey, identifier);
}

export async function unwrapKey(
  algorithm: Algorithm,
  formatName: unknown,
  wrappedKey: unknown,
  unwrapping: readonly [key: unknown, algorithm: unknown],
  extractable: unknown,
  list: unknown,
): Promise<CryptoKey> {
  const [format, usages] = [toFormat(formatName), toUsages(list)];
  const wrapped = copyOf(toBufferSource(wrappedKey, 'the wrapped key'));
  const carrier = await callPlatform('unwrapKey', 'raw', wrapped, ...unwrapping, ...CARRIER);
  const bytes = new Uint8Array(await callPlatform<ArrayBuffer>('exportKey', 'raw', carrier));
  return withScratch((scratch) => {
    scratch.keep(bytes);
    const keyData = format === 'jwk' ? decodeJwk(bytes) : bytes;
    return importKey(algorithm, format, keyData, extractable, usages);
  });
}
