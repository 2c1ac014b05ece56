// ML-DSA's operations, after the WICG's "Modern Algorithms in the Web Cryptography API". Each has
// read its arguments by the time that it returns, and throws at once what it can tell by then.
import type { Algorithm } from '../common/algorithms';
import { describe } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import type { VerifyOptions } from '../common/options';
import { PrivateKey } from '../keys/private-key';
import type { PublicKey } from '../keys/public-key';
import { contextError, isValidContext } from '../addon/status';
import { isObject, toBufferSource, toFormat, toJwk, toUsages, type Usage } from './arguments';
import { createCryptoKey, type Slots, slotsOf } from './crypto-key';
import { BINARY_FORMATS, readJwk, unsupportedFormat, writeBinary } from './key-data';
import { refusal } from './refusals';
import type { CryptoKey } from './types';

/** Runs `work`, and gives its `MlDsaError` the name that Web Crypto has for it. */
function renaming<Result>(name: 'DataError' | 'OperationError', work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof MlDsaError ? refusal(name, error) : error;
  }
}

function toArrayBuffer({ buffer, byteOffset, length }: Uint8Array): ArrayBuffer {
  const isWhole = length === buffer.byteLength;
  return (isWhole ? buffer : buffer.slice(byteOffset, byteOffset + length)) as ArrayBuffer;
}

function checkUsages(usages: readonly Usage[], ...allowed: Usage[]): void {
  const other = usages.find((usage) => !allowed.includes(usage));
  if (other === undefined) return;
  throw refusal('SyntaxError', `this ML-DSA key can only ${allowed.join(' and ')}; got ${other}`);
}

function noUsage(): DOMException {
  return refusal('SyntaxError', 'the usages of a private key must include sign');
}

export function generateKey(
  algorithm: Algorithm,
  extractable: unknown,
  list: unknown,
): Promise<{ publicKey: CryptoKey; privateKey: CryptoKey }> {
  const usages = toUsages(list);
  checkUsages(usages, 'sign', 'verify');
  if (!usages.includes('sign')) throw noUsage();
  const key = PrivateKey.generate(algorithm);
  const publicUsages = usages.filter((usage) => usage === 'verify');
  return Promise.all([
    createCryptoKey({ key: key.publicKey, extractable: true, usages: publicUsages }),
    createCryptoKey({ key, extractable: Boolean(extractable), usages: ['sign'] }),
  ]).then(([publicKey, privateKey]) => ({ publicKey, privateKey }));
}

export function importKey(
  algorithm: Algorithm,
  formatName: unknown,
  keyData: unknown,
  isExtractable: unknown,
  list: unknown,
): Promise<CryptoKey> {
  const [format, extractable, usages] = [toFormat(formatName), !!isExtractable, toUsages(list)];
  const key = renaming('DataError', () => {
    if (format === 'jwk') {
      const jwk = toJwk(keyData);
      checkUsages(usages, jwk.priv === undefined ? 'verify' : 'sign');
      return readJwk(algorithm, jwk, extractable, usages);
    }
    const bytes = toBufferSource(keyData, 'the key data');
    const binary = BINARY_FORMATS[format];
    if (binary === undefined) throw unsupportedFormat(format);
    checkUsages(usages, binary.usage);
    return binary.read(algorithm, bytes);
  });
  if (key instanceof PrivateKey && usages.length === 0) {
    key.destroy();
    throw noUsage();
  }
  return createCryptoKey({ key, extractable, usages });
}

export function exportKey(formatName: unknown, slots: Slots): ArrayBuffer | object {
  const format = toFormat(formatName);
  const { key, extractable, usages } = slots;
  if (!extractable) throw refusal('InvalidAccessError', 'the key is not extractable');
  return renaming('OperationError', () =>
    format === 'jwk'
      ? { key_ops: [...usages], ext: true, ...key.export('jwk') }
      : toArrayBuffer(writeBinary(format, key)),
  );
}

export function getPublicKey({ key }: Slots, list: unknown): Promise<CryptoKey> {
  const usages = toUsages(list);
  if (!(key instanceof PrivateKey)) throw refusal('InvalidAccessError', 'the key is not private');
  checkUsages(usages, 'verify');
  return createCryptoKey({ key: key.publicKey, extractable: true, usages });
}

/** The context of an algorithm identifier, as options of the key's own methods. */
export function readContext(identifier: unknown): VerifyOptions | undefined {
  const value = isObject(identifier) ? identifier['context'] : undefined;
  if (value === undefined) return undefined;
  const context = toBufferSource(value, 'context');
  if (isValidContext(context)) return { context };
  throw refusal('OperationError', contextError(context));
}

function keyFor(usage: 'sign' | 'verify', algorithm: Algorithm, cryptoKey: unknown): Slots['key'] {
  const slots = slotsOf(cryptoKey);
  if (slots?.key.algorithm === algorithm) {
    if (slots.usages.includes(usage)) return slots.key;
    throw refusal('InvalidAccessError', `the key's usages do not include ${usage}`);
  }
  if (Object.prototype.toString.call(cryptoKey) === '[object CryptoKey]') {
    throw refusal('InvalidAccessError', `the key is not an ${algorithm} key`);
  }
  throw new TypeError(`the key must be a CryptoKey; got ${describe(cryptoKey)}`);
}

export function sign(
  algorithm: Algorithm,
  identifier: unknown,
  cryptoKey: unknown,
  data: unknown,
): Promise<ArrayBuffer> {
  const options = readContext(identifier);
  const message = toBufferSource(data, 'the data');
  const key = keyFor('sign', algorithm, cryptoKey) as PrivateKey;
  return key.signAsync(message, options).then(toArrayBuffer);
}

export function verify(
  algorithm: Algorithm,
  identifier: unknown,
  cryptoKey: unknown,
  value: unknown,
  data: unknown,
): Promise<boolean> {
  const options = readContext(identifier);
  const signature = toBufferSource(value, 'the signature');
  const message = toBufferSource(data, 'the data');
  const key = keyFor('verify', algorithm, cryptoKey) as PublicKey;
  return key.verifyAsync(message, signature, options);
}
