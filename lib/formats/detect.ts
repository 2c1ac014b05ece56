// Finds the keys in an input, whatever they are wrapped in.
import type { KeyObject } from 'node:crypto';
import { types } from 'node:util';
import { describe, isBytes, lengthOf, toBytes } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { BIT_STRING, DerReader, INTEGER, OCTET_STRING, SEQUENCE, openDer } from './der';
import { parseJson } from './json';
import { jwkEntries } from './jwk';
import {
  type Encoding,
  type KeyEntry,
  MAX_INPUT_LENGTH,
  type OpenOptions,
  type Structure,
} from './material';
import { decryptPkcs8 } from './pbes2';
import { type PemBlock, decodePemBlock, findPemBlocks } from './pem';
import { decodePkcs8 } from './pkcs8';
import { SEED_LENGTH, rawEntry, refuseLookalike } from './raw';
import { malformed, wrongAlgorithm } from './refusals';
import type { Scratch } from './scratch';
import { decodeCertificate, decodeSpki } from './spki';
import { decodeBare, find, hasAt, isText, toAscii, unescapeText } from './text';

type DerStructure = Exclude<Structure, 'JWK' | 'raw'>;

const EXPECTED = 'expected PEM, DER, a JWK, or a raw key as bytes, base64 or hex';

const FOREIGN_LABELS = new Map([
  ['RSA', 'an RSA key'],
  ['EC', 'an elliptic-curve (EC) key'],
  ['DSA', 'a DSA key'],
  ['OPENSSH', 'an OpenSSH key'],
  ['PGP', 'an OpenPGP key'],
]);

/** Tells the structures apart by the tags of their first two fields. */
function structureOf(der: Uint8Array): DerStructure {
  const reader = openDer(der, 'the key');
  const first = reader.tag;
  const content = reader.any();
  const second = reader.tag;
  if (first === SEQUENCE) {
    if (second === BIT_STRING) return 'SPKI';
    if (second === OCTET_STRING) return 'encrypted PKCS#8';
    if (second === SEQUENCE) return 'certificate';
  } else if (first === INTEGER) {
    if (second === INTEGER) throw wrongAlgorithm('an RSA or DSA key');
    if (second === OCTET_STRING) throw wrongAlgorithm('an elliptic-curve (EC) key');
    if (second === SEQUENCE && content[0] !== 3) return 'PKCS#8';
    if (second === SEQUENCE) {
      throw malformed('this is a PKCS#12 file; take the key out with `openssl pkcs12 -nocerts`');
    }
  }
  throw malformed('this is DER, but not PKCS#8, a SubjectPublicKeyInfo or a certificate');
}

function derEntry(
  structure: DerStructure,
  encoding: Encoding,
  der: () => Uint8Array,
  scratch: Scratch,
): KeyEntry {
  if (structure === 'SPKI' || structure === 'certificate') {
    const decode = structure === 'SPKI' ? decodeSpki : decodeCertificate;
    return { kind: 'public', structure, encoding, open: () => decode(der()) };
  }
  const plain = ({ passphrase }: OpenOptions): Uint8Array =>
    structure === 'PKCS#8' ? der() : decryptPkcs8(der(), passphrase, scratch);
  return { kind: 'private', structure, encoding, open: (options) => decodePkcs8(plain(options)) };
}

function structureOfLabel(label: string): DerStructure | undefined {
  if (label === 'ENCRYPTED PRIVATE KEY') return 'encrypted PKCS#8';
  if (label === 'CERTIFICATE' || label === 'X509 CERTIFICATE') return 'certificate';
  if (/\bPRIVATE KEY\b/.test(label)) return 'PKCS#8';
  return /\bPUBLIC KEY\b/.test(label) ? 'SPKI' : undefined;
}

function pemEntry(block: PemBlock, scratch: Scratch): KeyEntry[] {
  const structure = structureOfLabel(block.label);
  if (structure === undefined) return [];
  const foreign = FOREIGN_LABELS.get(block.label.split(' ')[0]!);
  const der = (): Uint8Array => {
    if (foreign !== undefined) throw wrongAlgorithm(foreign);
    const bytes = decodePemBlock(block, scratch);
    const actual = structureOf(bytes);
    if (actual === structure) return bytes;
    throw malformed(`the PEM block is labelled "${block.label}", but its content is ${actual}`);
  };
  return [derEntry(structure, 'PEM', der, scratch)];
}

/**
 * Whether bytes that have a raw key's length are DER all the same. Any bytes are a valid public
 * key, so DER that was cut off at that length must not pass as one.
 */
function isDerDespiteLength(bytes: Uint8Array): boolean {
  if (!hasAt(bytes, '\x30\x82', 0)) return false;
  const identifier = '\x30\x0b\x06\x09\x60\x86\x48';
  const certificateVersion = '\xa0\x03\x02\x01\x02';
  if (hasAt(bytes, identifier, 4) || hasAt(bytes, identifier, 7)) return true;
  if (hasAt(bytes, certificateVersion, 8)) return true;
  try {
    structureOf(bytes);
    return true;
  } catch (error) {
    return (error as MlDsaError).code === 'WrongAlgorithm';
  }
}

/** A SEQUENCE's tag is also the digit 0, which starts hex; but its first field's tag is a clue. */
function startsLikeDer(bytes: Uint8Array): boolean {
  if (bytes[0] !== SEQUENCE || bytes.length < 3) return false;
  return bytes[1]! >= 0x80 || bytes[2] === INTEGER || (bytes[2] === SEQUENCE && !isText(bytes));
}

/** `armour` is the text encoding that the bytes came out of. Undefined means "try it as text". */
function binaryEntry(
  bytes: Uint8Array,
  armour: Encoding | undefined,
  scratch: Scratch,
): KeyEntry | undefined {
  const raw = rawEntry(bytes, armour ?? 'binary');
  if (bytes.length === SEED_LENGTH) return raw;
  if (raw !== undefined && !isDerDespiteLength(bytes)) return isText(bytes) ? undefined : raw;
  if (startsLikeDer(bytes)) {
    if (!hasExactLength(bytes)) refuseLookalike(bytes.length);
    return derEntry(structureOf(bytes), armour ?? 'DER', () => bytes, scratch);
  }
  if (isText(bytes)) return undefined;
  refuseLookalike(bytes.length);
  const origin = armour === undefined ? '' : `, decoded from ${armour},`;
  throw malformed(`these ${bytes.length} bytes${origin} are not a key; ${EXPECTED}`);
}

function hasExactLength(der: Uint8Array): boolean {
  try {
    const reader = new DerReader(der);
    reader.any();
    return reader.tag === undefined;
  } catch {
    return false;
  }
}

/** A PEM or JWK file that is base64 as a whole, as in a Kubernetes secret, is unwrapped once. */
function textEntries(bytes: Uint8Array, mayUnwrap: boolean, scratch: Scratch): KeyEntry[] {
  const ascii = toAscii(bytes, scratch);
  const text = unescapeText(ascii, scratch);
  const blocks = findPemBlocks(text);
  if (blocks.length > 0) {
    const entries = blocks.flatMap((block) => pemEntry(block, scratch));
    if (entries.length > 0) return entries;
    throw malformed(`this is a PEM block of type "${blocks[0]!.label}"; expected a key`);
  }
  if (hasAt(text, '{', 0) || find(text, '"kty"') >= 0) {
    const { value, lifted } = parseJson(ascii, scratch);
    return jwkEntries(value, scratch, lifted);
  }
  if (text.length === 0 && mayUnwrap) throw malformed(`the input is empty; ${EXPECTED}`);
  if (['ssh-ed25519 ', 'ssh-rsa ', 'ecdsa-sha2-'].some((type) => hasAt(text, type, 0))) {
    throw wrongAlgorithm('an OpenSSH key');
  }
  const bare = mayUnwrap ? decodeBare(text, scratch) : undefined;
  if (bare !== undefined) {
    const entry = binaryEntry(bare.bytes, bare.encoding, scratch);
    return entry === undefined ? textEntries(bare.bytes, false, scratch) : [entry];
  }
  const isFileName = ['.pem', '.der', '.key', '.pub', '.crt', '.jwk', '.json'].some((extension) =>
    hasAt(text, extension, Math.max(text.length - extension.length, 0)),
  );
  if (isFileName) throw malformed("this looks like a file's name; expected the file's content");
  throw malformed(`this text is not a key; ${EXPECTED}`);
}

function keyObjectEntry(key: KeyObject, scratch: Scratch): KeyEntry {
  if (key.type === 'secret') throw wrongAlgorithm('a symmetric key');
  const isPrivate = key.type === 'private';
  const der = scratch.keep(key.export({ format: 'der', type: isPrivate ? 'pkcs8' : 'spki' }));
  return derEntry(isPrivate ? 'PKCS#8' : 'SPKI', 'DER', () => der, scratch);
}

/** At least one entry. Entries are views of `scratch`, and must be opened before it is wiped. */
export function findKeys(input: unknown, scratch: Scratch): KeyEntry[] {
  if (typeof input === 'string' || isBytes(input)) {
    const isString = typeof input === 'string';
    const length = isString ? Buffer.byteLength(input) : lengthOf(toBytes(input, 'the key'));
    if (length > MAX_INPUT_LENGTH) {
      throw new MlDsaError('InputTooLarge', 'the input is over 1 MiB, far more than any key');
    }
    const bytes = scratch.copyArgument(input, 'the key');
    const entry = isString ? undefined : binaryEntry(bytes, undefined, scratch);
    return entry === undefined ? textEntries(bytes, true, scratch) : [entry];
  }
  if (types.isKeyObject(input)) return [keyObjectEntry(input as KeyObject, scratch)];
  if (types.isCryptoKey(input)) {
    throw new TypeError('the key is a CryptoKey: import what crypto.subtle.exportKey gives');
  }
  if (Object.prototype.toString.call(input) === '[object Object]') {
    if (!('export' in (input as object))) return jwkEntries(input as object, scratch);
    throw new TypeError('the key is a key object already, and needs no import');
  }
  throw new TypeError(
    `the key must be a string, bytes, a JWK or a KeyObject; got ${describe(input)}`,
  );
}
