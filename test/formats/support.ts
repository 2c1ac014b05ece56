// Builds keys with a DER writer of its own, which unlike the package's will write nonsense.
import { createCipheriv, pbkdf2Sync, scryptSync } from 'node:crypto';
import { MlDsaError, PrivateKey, PublicKey } from 'mldsa';
import { expect } from 'vitest';

export const ALGORITHMS = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'];
export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

export const seed = Buffer.from(Array.from({ length: 32 }, (_, i) => (i * 37 + 251) & 255));
export const key = PrivateKey.fromSeed('ML-DSA-44', seed);
export const otherKey = PrivateKey.fromSeed('ML-DSA-44', Buffer.alloc(32, 7));
export const expanded = key.export('expanded');
export const publicKey = key.publicKey.export('raw');

export function tlv(tag, ...parts) {
  const content = Buffer.concat(parts);
  const digits = content.length.toString(16);
  const size = hex(digits.length % 2 ? `0${digits}` : digits);
  const header = content.length < 128 ? [tag, ...size] : [tag, 0x80 + size.length, ...size];
  return Buffer.concat([Buffer.from(header), content]);
}

export const sequence = (...parts) => tlv(0x30, ...parts);
export const octets = (...parts) => tlv(0x04, ...parts);
export const bits = (bytes, tag = 0x03) => tlv(tag, hex('00'), bytes);
export const oid = (content) => tlv(0x06, hex(content));
export function integer(value) {
  const digits = value.toString(16);
  return tlv(0x02, hex(digits.length % 2 ? `0${digits}` : digits.replace(/^[89a-f]/, '00$&')));
}

export const identifier = (arc = 17, ...parameters) =>
  sequence(oid(`6086480165030403${arc.toString(16)}`), ...parameters);
export const pkcs8 = (inner, { version = 0, algorithm = identifier(), tail = [] } = {}) =>
  sequence(integer(version), algorithm, octets(inner), ...tail);
export const spki = (raw, algorithm = identifier()) => sequence(algorithm, bits(raw));
export const seedChoice = tlv(0x80, seed);

const nameOf = (name) => sequence(tlv(0x31, sequence(oid('550403'), tlv(0x0c, Buffer.from(name)))));
const signed = (...fields) => sequence(sequence(...fields), identifier(), bits(hex('00')));

/** Well formed, but signed by nobody. */
export function certificate(keyInfo, subject = 'test', issuer = subject) {
  const date = tlv(0x17, Buffer.from('250101000000Z'));
  const names = [nameOf(issuer), sequence(date, date), nameOf(subject)];
  return signed(tlv(0xa0, integer(2)), integer(1), identifier(), ...names, keyInfo);
}

export const request = (keyInfo) => signed(integer(0), nameOf('test'), keyInfo, tlv(0xa0));

/** Integers, strings, bytes, arrays and maps, as CBOR. */
export function cbor(item) {
  const head = (major, n) =>
    Buffer.from(n < 24 ? [(major << 5) | n] : [(major << 5) | 25, n >> 8, n & 255]);
  if (typeof item === 'number') {
    const [major, n] = item < 0 ? [1, -1 - item] : [0, item];
    return n >= 24 && n < 256 ? Buffer.of((major << 5) | 24, n) : head(major, n);
  }
  if (typeof item === 'string') return Buffer.concat([head(3, item.length), Buffer.from(item)]);
  if (Array.isArray(item)) return Buffer.concat([head(4, item.length), ...item.map(cbor)]);
  if (item instanceof Map)
    return Buffer.concat([head(5, item.size), ...[...item].flat().map(cbor)]);
  return Buffer.concat([head(2, item.length), item]);
}

/** The COSE map of `key`'s public key, with changes. Undefined removes a label. */
export function coseMap(changes = {}) {
  const members = Object.entries({ 1: 7, 3: -48, '-1': publicKey, ...changes });
  return new Map(
    members.flatMap(([label, value]) => (value === undefined ? [] : [[+label, value]])),
  );
}

export function pem(label, der) {
  const body = der.toString('base64').replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${body}-----END ${label}-----\n`;
}

export const derOf = (text) => Buffer.from(text.replace(/-----.*-----/g, ''), 'base64');

const SALT = Buffer.alloc(8, 1);
const IV = Buffer.alloc(16, 2);
const HMACS = ['sha1', 'sha224', 'sha256', 'sha384', 'sha512', 'sha512-224', 'sha512-256'];

/** `hash` undefined leaves the field out, which means SHA-1. */
export function pbkdf2({ iterations = 2, hash, keyLength, salt = SALT } = {}) {
  const prf =
    hash && sequence(oid(`2a864886f70d020${(7 + HMACS.indexOf(hash)).toString(16)}`), hex('0500'));
  const optional = [keyLength && integer(keyLength), prf].filter(Boolean);
  return {
    der: sequence(
      oid('2a864886f70d01050c'),
      sequence(octets(salt), integer(iterations), ...optional),
    ),
    derive: (passphrase, length) =>
      pbkdf2Sync(passphrase, salt, iterations, length, hash ?? 'sha1'),
  };
}

export function scrypt({ N = 16, r = 8, p = 1 } = {}) {
  return {
    der: sequence(oid('2b06010401da47040b'), sequence(octets(SALT), ...[N, r, p].map(integer))),
    derive: (passphrase, length) => scryptSync(passphrase, SALT, length, { N, r, p }),
  };
}

export function envelope(kdf, ciphertext, { strength = 256, iv = IV, cipher } = {}) {
  const aes = oid(cipher ?? `6086480165030401${{ 128: '02', 192: '16', 256: '2a' }[strength]}`);
  const scheme = sequence(oid('2a864886f70d01050d'), sequence(kdf.der, sequence(aes, octets(iv))));
  return sequence(scheme, octets(ciphertext));
}

/** Cheaply, unlike the package. */
export function encrypt(der, passphrase, kdf = pbkdf2(), strength = 256) {
  const cipher = createCipheriv(`aes-${strength}-cbc`, kdf.derive(passphrase, strength / 8), IV);
  return envelope(kdf, Buffer.concat([cipher.update(der), cipher.final()]), { strength });
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('expected an error, and there was none');
}

export function expectRefusal(action, code, message = /./) {
  const error = errorOf(action);
  expect(error).toBeInstanceOf(MlDsaError);
  expect({ code: error.code, message: error.message }).toEqual({
    code,
    message: expect.stringMatching(message),
  });
}

export function expectSameKey(actual, expected = key) {
  expect(actual.algorithm).toBe(expected.algorithm);
  expect(actual.export('expanded').equals(expected.export('expanded'))).toBe(true);
}

export function expectPublic(input, options, expected = key.publicKey) {
  expect(PublicKey.import(input, options).equals(expected)).toBe(true);
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** Ways of saving any text, by name. */
export const SAVED = {
  'as it is': (text) => text,
  CRLF: crlf,
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'UTF-8 with a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 from PowerShell': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16, big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'UTF-16, big-endian with no mark': (text) => utf16(text).swap16(),
  'UTF-16 that was read as UTF-8': (text) => utf16(`\ufeff${text}`).toString(),
  indented: (text) => text.replace(/^/gm, '    '),
  'tabs and trailing spaces': (text) => text.replaceAll('\n', '  \n\t'),
  'no-break spaces': (text) => text.replace(/^/gm, '\u00a0\u00a0'),
  'blank lines': (text) => `\n\n${text.replaceAll('\n', '\n\n')}`,
  'one line': (text) => text.replaceAll('\n', ''),
  'spaces for line ends': (text) => text.replaceAll('\n', ' '),
  'literal \\n': (text) => text.replaceAll('\n', '\\n'),
  'literal \\r\\n': (text) => text.replaceAll('\n', '\\r\\n'),
  'single quotes': (text) => `'${text}'`,
  'double quotes': (text) => `"${text}"\n`,
  'a JSON string': (text) => JSON.stringify(text),
  'a JSON string from PHP': (text) => JSON.stringify(text).replaceAll('/', '\\/'),
  'a JSON string, twice': (text) => JSON.stringify(JSON.stringify(text)),
  'a C string': (text) => `${text}\0`,
};
