// Finds the keys in an input, whatever they are wrapped in.
import { type KeyObject, X509Certificate } from 'node:crypto';
import { types } from 'node:util';
import { type Bytes, describe, foldName, isBytes, lengthOf, toBytes } from '../common/arguments';
import { MlDsaError } from '../common/errors';
import { decodeBase64 } from './codec';
import { coseEntries, hasCoseLabel, hasCoseMark, startsLikeCose } from './cose';
import { INTEGER, SEQUENCE, hasExactLength } from './der';
import { type Lifted, parseJson } from './json';
import { type Members, isObject, jwkEntries } from './jwk';
import {
  type Encoding,
  type KeyEntry,
  MAX_INPUT_LENGTH,
  type OpenOptions,
  type PublicMaterial,
  SEED_LENGTH,
} from './material';
import { findPemBlocks } from './pem';
import {
  algorithmOfSignature,
  IF_SEED_IS_MEANT,
  isRepeated,
  latticeEntry,
  twoPartEntry,
} from './raw';
import { hasCode, malformed, wrongAlgorithm } from './refusals';
import type { Scratch } from './scratch';
import { decodeSpki } from './spki';
import { derEntry, pemEntries, refuseSsh, structureOf } from './structures';
import {
  decodeBare,
  find,
  hasAt,
  isAllText,
  isSentence,
  isSpeltAsWords,
  isText,
  toAscii,
  unescapeText,
} from './text';

const EXPECTED = 'expected PEM, DER, a JWK, a COSE key, or a raw key as bytes, base64 or hex';

/** How NIST's, oqsprovider's and the composites' identifiers, PBES2's, and a certificate start. */
const DER_MARKS = [
  '\x30\x0b\x06\x09\x60\x86\x48',
  '\x30\x0d\x06\x0b\x2b\x06\x01',
  '\x30\x0a\x06\x08\x2b\x06\x01',
  '\x06\x09\x2a\x86\x48\x86\xf7',
  '\xa0\x03\x02\x01\x02',
];

/** Up to this length, raw bytes are all secret, and too few for `isText` to judge. */
const SHORT = 160;

const SSH_STARTS = ['ssh-', 'ecdsa-sha2-', 'sk-ssh-', 'sk-ecdsa-'];
const FILE_EXTENSIONS = ['.pem', '.der', '.key', '.pub', '.crt', '.jwk', '.json', '.cose', '.csr'];

function attempt(parse: () => unknown): boolean {
  try {
    parse();
    return true;
  } catch (error) {
    return hasCode(error, 'WrongAlgorithm') || hasCode(error, 'InputTooLarge');
  }
}

/**
 * What bytes that have a raw key's length are all the same. Any bytes are a valid public key, so
 * a structure that has that length, or was cut off at it, must not pass as one.
 */
function isStructured(bytes: Uint8Array): 'DER' | 'CBOR' | undefined {
  const isLong = bytes.length > SHORT;
  if (bytes[0] === SEQUENCE) {
    const isMarked = DER_MARKS.some((mark) => [4, 5, 6, 7, 8].some((at) => hasAt(bytes, mark, at)));
    return isMarked || (isLong && attempt(() => structureOf(bytes))) ? 'DER' : undefined;
  }
  if (!isLong || !startsLikeCose(bytes)) return undefined;
  const isMarked = bytes.subarray(0, SHORT).some((_, at) => hasCoseMark(bytes, at));
  return isMarked || attempt(() => coseEntries(bytes, 'CBOR')) ? 'CBOR' : undefined;
}

/** A SEQUENCE's tag is also the digit 0, which starts hex; but its first field's tag is a clue. */
function startsLikeDer(bytes: Uint8Array): boolean {
  if (bytes[0] !== SEQUENCE || bytes.length < 3) return false;
  return bytes[1]! >= 0x80 || bytes[2] === INTEGER || (bytes[2] === SEQUENCE && !isText(bytes));
}

function refuseSignature(length: number): void {
  const signer = algorithmOfSignature(length);
  if (signer !== undefined) {
    throw malformed(`this has the size of an ${signer} signature; expected a key`);
  }
}

/** `armour` is the text encoding that the bytes came out of. Undefined means "try it as text". */
function binaryEntries(
  bytes: Uint8Array,
  armour: Encoding | undefined,
  scratch: Scratch,
): KeyEntry[] | undefined {
  const encoding = armour ?? 'binary';
  if (bytes.length === SEED_LENGTH) return [latticeEntry(bytes, encoding)!];
  const structured = isStructured(bytes);
  if (structured === 'CBOR') return coseEntries(bytes, armour ?? 'CBOR');
  if (structured === undefined && !(bytes.length > SHORT ? isText : isAllText)(bytes)) {
    const raw = latticeEntry(bytes, encoding) ?? twoPartEntry(bytes, encoding);
    if (raw !== undefined) return [raw];
  }
  if (startsLikeDer(bytes)) {
    if (!hasExactLength(bytes)) refuseSignature(bytes.length);
    return [derEntry(structureOf(bytes), armour ?? 'DER', () => bytes, scratch)];
  }
  if (isText(bytes)) return undefined;
  refuseSignature(bytes.length);
  if (hasCoseLabel(bytes)) return coseEntries(bytes, armour ?? 'CBOR');
  const origin = armour === undefined ? '' : `, decoded from ${armour},`;
  throw malformed(`these ${bytes.length} bytes${origin} are not a key; ${EXPECTED}`);
}

/** A name, a space and base64 that starts with the name's length; or one of the other two forms. */
function isSshKey(text: Uint8Array): boolean {
  if (hasAt(text, '---- BEGIN SSH2', 0) || hasAt(text, 'PuTTY-User-Key-File', 0)) return true;
  return SSH_STARTS.some((start) => hasAt(text, start, 0)) && find(text, ' AAAA') >= 0;
}

/** A sentence or a path of the right length is base64 too, and would be a guessable seed. */
function isProse(text: Uint8Array, decoded: Uint8Array): boolean {
  if (decoded.length > SHORT) return false;
  // The seeds of test vectors are one repeated byte, or mostly zeros.
  const isPattern = find(decoded, '\0\0\0\0') >= 0 || isRepeated(decoded);
  if (!isSentence(text) && (isPattern || !isSpeltAsWords(text))) return false;
  return !(startsLikeDer(decoded) && hasExactLength(decoded));
}

/** A PEM or JWK file that is base64 as a whole, as in a Kubernetes secret, is unwrapped once. */
function textEntries(bytes: Uint8Array, mayUnwrap: boolean, scratch: Scratch): KeyEntry[] {
  const text = unescapeText(toAscii(bytes, scratch), scratch);
  const blocks = findPemBlocks(text);
  if (blocks.length > 0) return pemEntries(blocks, scratch);
  if (hasAt(text, '{', 0) || find(text, '"kty"') >= 0 || find(text, '"PublicKey"') >= 0) {
    const { value, lifted } = parseJson(toAscii(bytes, scratch, true), scratch);
    return jsonEntries(value as Members, scratch, lifted);
  }
  if (text.length === 0 && mayUnwrap) throw malformed(`the input is empty; ${EXPECTED}`);
  if (isSshKey(text)) throw refuseSsh();
  const bare = mayUnwrap ? decodeBare(text, scratch) : undefined;
  if (bare !== undefined && !(bare.encoding === 'base64' && isProse(text, bare.bytes))) {
    return (
      binaryEntries(bare.bytes, bare.encoding, scratch) ?? textEntries(bare.bytes, false, scratch)
    );
  }
  const isFileName = FILE_EXTENSIONS.some((extension) =>
    hasAt(text, extension, Math.max(text.length - extension.length, 0)),
  );
  if (isFileName) throw malformed("this looks like a file's name; expected the file's content");
  const advice = bare?.bytes.length === SEED_LENGTH ? IF_SEED_IS_MEANT : EXPECTED;
  throw malformed(`this text is not a key; ${advice}`);
}

/** A copy of a caller's string or bytes, within the limit. */
function copyInput(input: string | Bytes, scratch: Scratch): Uint8Array {
  const length =
    typeof input === 'string' ? Buffer.byteLength(input) : lengthOf(toBytes(input, 'the key'));
  if (length > MAX_INPUT_LENGTH) {
    throw new MlDsaError('InputTooLarge', 'the input is over 1 MiB, far more than any key');
  }
  return scratch.copyArgument(input, 'the key');
}

/** AWS KMS's answer to GetPublicKey. Its command prints base64, and its SDK gives bytes. */
function kmsEntry({ PublicKey: given, KeySpec: spec }: Members, scratch: Scratch): KeyEntry {
  const open = (wanted: OpenOptions): PublicMaterial => {
    const bytes =
      typeof given === 'string' || isBytes(given) ? copyInput(given, scratch) : undefined;
    const der = bytes && typeof given === 'string' ? decodeBase64(bytes, 'any', scratch) : bytes;
    if (der === undefined) throw malformed('the "PublicKey" from KMS must be base64 or bytes');
    const material = decodeSpki(der, wanted);
    if (spec === undefined || foldName(spec) === foldName(material.algorithm)) return material;
    throw malformed(`the key from KMS is ${material.algorithm}, but its "KeySpec" says otherwise`);
  };
  return { kind: 'public', encoding: 'JSON', structure: 'SPKI', open };
}

function jsonEntries(value: Members, scratch: Scratch, lifted?: Lifted): KeyEntry[] {
  if (value['kty'] === undefined) {
    if (value['PublicKey'] !== undefined) return [kmsEntry(value, scratch)];
    // Azure Key Vault's bundle.
    if (isObject(value['key'])) return jwkEntries(value['key'], scratch, lifted);
  }
  return jwkEntries(value, scratch, lifted);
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
    const bytes = copyInput(input, scratch);
    const binary = typeof input === 'string' ? undefined : binaryEntries(bytes, undefined, scratch);
    return binary ?? textEntries(bytes, true, scratch);
  }
  if (types.isKeyObject(input)) return [keyObjectEntry(input as KeyObject, scratch)];
  const tag = Object.prototype.toString.call(input);
  if (types.isCryptoKey(input) || tag === '[object CryptoKey]') {
    throw new TypeError('the key is a CryptoKey: import what crypto.subtle.exportKey gives');
  }
  if (isObject(input) && 'raw' in input && input instanceof X509Certificate) {
    return findKeys(input.raw, scratch);
  }
  if (isObject(input) && 'export' in input) {
    throw new TypeError('the key is a key object already, and needs no import');
  }
  if (tag === '[object Object]') return jsonEntries(input as Members, scratch);
  throw new TypeError(
    `the key must be a string, bytes, a JWK or a KeyObject; got ${describe(input)}`,
  );
}
