// Encrypted PKCS#8: PBES2 (RFC 8018) with PBKDF2 or scrypt (RFC 7914), and AES-CBC.
import {
  createCipheriv,
  createDecipheriv,
  pbkdf2Sync,
  randomBytes,
  randomFillSync,
  scryptSync,
} from 'node:crypto';
import type { PlainBuffer } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { within } from './codec';
import {
  type DerReader,
  INTEGER,
  NULL,
  OCTET_STRING,
  SEQUENCE,
  element,
  integer,
  join,
  oid,
  openDer,
} from './der';
import { malformed } from './refusals';
import type { Scratch } from './scratch';

const PBES2 = '1.2.840.113549.1.5.13';
const PBKDF2 = '1.2.840.113549.1.5.12';
const SCRYPT = '1.3.6.1.4.1.11591.4.11';
const HMAC_SHA256 = '1.2.840.113549.2.9';
const AES_256_CBC = '2.16.840.1.101.3.4.1.42';

const HMAC_HASHES = new Map([
  ['1.2.840.113549.2.7', 'sha1'],
  ['1.2.840.113549.2.8', 'sha224'],
  [HMAC_SHA256, 'sha256'],
  ['1.2.840.113549.2.10', 'sha384'],
  ['1.2.840.113549.2.11', 'sha512'],
  ['1.2.840.113549.2.12', 'sha512-224'],
  ['1.2.840.113549.2.13', 'sha512-256'],
]);

const AES_KEY_LENGTHS = new Map([
  ['2.16.840.1.101.3.4.1.2', 16],
  ['2.16.840.1.101.3.4.1.22', 24],
  [AES_256_CBC, 32],
]);

const BLOCK = 16;

/** PBKDF2 and not scrypt, of which OpenSSL reads no more than 32 MiB and BoringSSL none. */
const EXPORT_ITERATIONS = 600_000;

// A hostile file can cost a few seconds and 256 MiB, and no more.
const MAX_ITERATIONS = 10_000_000;
const MAX_SCRYPT_MEMORY = 2 ** 28;
const MAX_SCRYPT_WORK = 2 ** 23;
const MAX_SCRYPT_BLOCKS = 2 ** 12;
const MAX_SALT_LENGTH = 1024;

interface Kdf {
  /** The key length that the parameters repeat, if they do. */
  readonly keyLength: number | undefined;
  derive(passphrase: Uint8Array, length: number): Uint8Array;
}

function unsupported(what: string, dotted: string): MlDsaError {
  return malformed(
    `the key is encrypted with an unsupported ${what} (OID ${dotted}); expected PBES2 with ` +
      'PBKDF2 or scrypt and AES-CBC, as `openssl pkcs8 -topk8 -v2 aes-256-cbc` writes',
  );
}

function tooCostly(what: string): MlDsaError {
  return new MlDsaError('InputTooLarge', `the key's encryption asks for ${what}`);
}

function readSalt(parameters: DerReader): Uint8Array {
  const salt = parameters.read(OCTET_STRING, 'the salt');
  if (salt.length > MAX_SALT_LENGTH) throw tooCostly(`a salt of over ${MAX_SALT_LENGTH} bytes`);
  return salt;
}

function readCost(parameters: DerReader, field: string): number {
  const cost = parameters.integer(field);
  if (cost === 0) throw malformed(`${field} is zero`);
  return cost;
}

function readKeyLength(parameters: DerReader): number | undefined {
  return parameters.tag === INTEGER ? parameters.integer('the key length') : undefined;
}

function readHmacHash(prf: DerReader): string {
  const dotted = prf.oid('the PBKDF2 hash');
  const hash = HMAC_HASHES.get(dotted);
  if (hash === undefined) throw unsupported('hash', dotted);
  if (prf.optional(NULL)?.length) throw malformed('invalid DER: a NULL has content');
  prf.end('the PBKDF2 hash');
  return hash;
}

function readPbkdf2(parameters: DerReader): Kdf {
  const salt = readSalt(parameters);
  const iterations = readCost(parameters, 'the PBKDF2 iteration count');
  if (iterations > MAX_ITERATIONS) {
    throw tooCostly(`${iterations} PBKDF2 iterations; the limit is ${MAX_ITERATIONS}`);
  }
  const keyLength = readKeyLength(parameters);
  const hash =
    parameters.tag === undefined ? 'sha1' : readHmacHash(parameters.sequence('the PBKDF2 hash'));
  parameters.end('the PBKDF2 parameters');
  return {
    keyLength,
    derive: (passphrase, length) => pbkdf2Sync(passphrase, salt, iterations, length, hash),
  };
}

function readScrypt(parameters: DerReader): Kdf {
  const salt = readSalt(parameters);
  const N = readCost(parameters, 'the scrypt cost');
  const r = readCost(parameters, 'the scrypt block size');
  const p = readCost(parameters, 'the scrypt parallelization');
  const keyLength = readKeyLength(parameters);
  parameters.end('the scrypt parameters');
  if (128 * N * r > MAX_SCRYPT_MEMORY || N * r * p > MAX_SCRYPT_WORK || r * p > MAX_SCRYPT_BLOCKS) {
    throw tooCostly(
      `scrypt with N=${N}, r=${r}, p=${p}; the limits are ${MAX_SCRYPT_MEMORY / 2 ** 20} MiB, ` +
        `N*r*p <= ${MAX_SCRYPT_WORK} and r*p <= ${MAX_SCRYPT_BLOCKS}`,
    );
  }
  if (N < 2 || (N & (N - 1)) !== 0 || N >= 2 ** (16 * r)) {
    throw malformed('the scrypt cost must be a power of two, above 1 and below 2^(16r)');
  }
  const costs = { N, r, p, maxmem: 2 * MAX_SCRYPT_MEMORY };
  return {
    keyLength,
    derive: (passphrase, length) => scryptSync(passphrase, salt, length, costs),
  };
}

function readKdf(identifier: DerReader): Kdf {
  const dotted = identifier.oid('the key derivation');
  if (dotted !== PBKDF2 && dotted !== SCRYPT) throw unsupported('key derivation', dotted);
  const parameters = identifier.sequence('the key derivation parameters');
  identifier.end('the key derivation');
  return dotted === PBKDF2 ? readPbkdf2(parameters) : readScrypt(parameters);
}

function readCipher(identifier: DerReader): { keyLength: number; iv: Uint8Array } {
  const dotted = identifier.oid('the cipher');
  const keyLength = AES_KEY_LENGTHS.get(dotted);
  if (keyLength === undefined) throw unsupported('cipher', dotted);
  const iv = identifier.read(OCTET_STRING, 'the IV');
  identifier.end('the cipher');
  if (iv.length !== BLOCK) throw malformed(`the IV must be ${BLOCK} bytes; got ${iv.length}`);
  return { keyLength, iv };
}

/** The DER inside the padding. CBC has no tag: only their being well formed shows a right key. */
function unpad(padded: Uint8Array): Uint8Array | undefined {
  const count = padded.at(-1)!;
  let invalid = ~within(count, 1, BLOCK);
  for (let i = 1; i <= BLOCK; i++) invalid |= within(i, 1, count) & (padded.at(-i)! ^ count);
  if (invalid !== 0) return undefined;
  const der = padded.subarray(0, padded.length - count);
  try {
    openDer(der, 'the decrypted key').integer('the PKCS#8 version');
    return der;
  } catch {
    return undefined;
  }
}

/**
 * Node frees a copy of what it decrypts without wiping it, so it never gets to see the plaintext.
 * CBC masks each block with the one before, and here that is a random block, put in for the purpose.
 */
function decryptCbc(
  key: Uint8Array,
  iv: Uint8Array,
  ciphertext: Uint8Array,
  scratch: Scratch,
): Uint8Array {
  const pairs = randomFillSync(scratch.alloc(2 * ciphertext.length));
  for (let at = 0; at < ciphertext.length; at += BLOCK) {
    pairs.set(ciphertext.subarray(at, at + BLOCK), 2 * at + BLOCK);
  }
  const decipher = createDecipheriv(`aes-${8 * key.length}-cbc`, key, iv).setAutoPadding(false);
  const masked = scratch.keep(decipher.update(pairs));
  // This has no bytes to give, but it wipes the cipher's key.
  decipher.final();

  const plain = scratch.alloc(ciphertext.length);
  for (let i = 0; i < plain.length; i++) {
    const inPairs = 2 * i - (i % BLOCK);
    const previous = i < BLOCK ? iv[i]! : ciphertext[i - BLOCK]!;
    plain[i] = masked[inPairs + BLOCK]! ^ pairs[inPairs]! ^ previous;
  }
  return plain;
}

/** Gives the PKCS#8 inside. All that can be checked is checked before any costly work. */
export function decryptPkcs8(
  der: Uint8Array,
  passphrase: Uint8Array | undefined,
  scratch: Scratch,
): Uint8Array {
  const info = openDer(der, 'the encrypted key');
  const scheme = info.sequence('the encryption scheme');
  const dotted = scheme.oid('the encryption scheme');
  if (dotted !== PBES2) throw unsupported('scheme', dotted);
  const parameters = scheme.sequence('the PBES2 parameters');
  scheme.end('the encryption scheme');
  const kdf = readKdf(parameters.sequence('the key derivation'));
  const { keyLength, iv } = readCipher(parameters.sequence('the cipher'));
  parameters.end('the PBES2 parameters');
  const ciphertext = info.read(OCTET_STRING, 'the encrypted data');
  info.end('the encrypted key');
  if ((kdf.keyLength ?? keyLength) !== keyLength) {
    throw malformed('the key derivation and the cipher disagree about the key length');
  }
  if (ciphertext.length === 0 || ciphertext.length % BLOCK !== 0) {
    throw malformed('the encrypted data is not a whole number of AES blocks');
  }
  if (passphrase === undefined) {
    throw new MlDsaError('PassphraseRequired', 'this key is encrypted, and needs a passphrase');
  }

  const key = scratch.keep(kdf.derive(passphrase, keyLength));
  const plain = unpad(decryptCbc(key, iv, ciphertext, scratch));
  if (plain !== undefined) return plain;
  throw new MlDsaError('IncorrectPassphrase', 'the passphrase is wrong, or the key is damaged');
}

export function encryptPkcs8(
  der: Uint8Array,
  passphrase: Uint8Array,
  scratch: Scratch,
): PlainBuffer {
  const salt = randomBytes(16);
  const iv = randomBytes(BLOCK);
  const key = scratch.keep(pbkdf2Sync(passphrase, salt, EXPORT_ITERATIONS, 32, 'sha256'));
  const cipher = createCipheriv('aes-256-cbc', key, iv);
  const ciphertext = element(OCTET_STRING, cipher.update(der), cipher.final());

  const prf = element(SEQUENCE, oid(HMAC_SHA256), element(NULL));
  const costs = element(SEQUENCE, element(OCTET_STRING, salt), integer(EXPORT_ITERATIONS), prf);
  const parameters = element(
    SEQUENCE,
    element(SEQUENCE, oid(PBKDF2), costs),
    element(SEQUENCE, oid(AES_256_CBC), element(OCTET_STRING, iv)),
  );
  return join(element(SEQUENCE, element(SEQUENCE, oid(PBES2), parameters), ciphertext));
}
