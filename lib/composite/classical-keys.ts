// The classical half of a key: between the standard's encodings and `node:crypto`'s key objects.
import {
  createECDH,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
} from 'node:crypto';
import type { Classical } from '../common/composite-algorithms';
import { type ErrorCode, MlDsaError } from '../common/errors';
import { equalBytes } from '../formats/codec';
import {
  BIT_STRING,
  DerReader,
  INTEGER,
  NULL,
  OCTET_STRING,
  type Pieces,
  SEQUENCE,
  element,
  integer,
  join,
  oid,
  openDer,
} from '../formats/der';
import { isCompressedPoint } from '../formats/raw';
import { COMPRESSED_POINT } from '../formats/refusals';
import type { Scratch } from '../formats/scratch';
import { isEdwardsKey } from './edwards';
import { partsAgree, RSA_SECRETS, type RsaParts } from './rsa';

const RSA_ENCRYPTION = '1.2.840.113549.1.1.1';
const EC_PUBLIC_KEY = '1.2.840.10045.2.1';
const EC_CURVE = 0xa0;
const EC_POINT = 0xa1;
const UNCOMPRESSED = 0x04;
/** BoringSSL takes no larger exponent. */
const MAX_EXPONENT = 2 ** 33;

type Ecdsa = Extract<Classical, { type: 'ECDSA' }>;

export function badHalf(code: ErrorCode, { name }: Classical, problem: string): MlDsaError {
  return new MlDsaError(code, `the ${name} half of the key ${problem}`);
}

function identifierOf(classical: Classical): Pieces {
  if (classical.type === 'RSA') return element(SEQUENCE, oid(RSA_ENCRYPTION), element(NULL));
  if (classical.type === 'EdDSA') return element(SEQUENCE, oid(classical.oid));
  return element(SEQUENCE, oid(EC_PUBLIC_KEY), oid(classical.oid));
}

/** Reads and checks the modulus and the exponent. */
function readRsaPublic(
  rsa: Classical,
  fields: DerReader,
  lengthCode: ErrorCode,
): Pick<RsaParts, 'n' | 'e'> {
  const modulus = fields.unsigned('the RSA modulus');
  const e = fields.unsigned('the RSA exponent');
  const exponent = e.reduce((sum, digit) => sum * 256 + digit, 0);
  // A zero stands before a first byte whose top bit is set.
  if (modulus.length !== rsa.size + 1 || modulus[0] !== 0) {
    throw badHalf(lengthCode, rsa, `must have a modulus of ${8 * rsa.size} bits`);
  }
  if (modulus.at(-1)! % 2 === 0 || exponent % 2 !== 1 || exponent < 3 || exponent > MAX_EXPONENT) {
    throw badHalf(
      'InvalidKeyEncoding',
      rsa,
      'needs an odd modulus and an odd exponent of 3 to 2^33',
    );
  }
  return { n: modulus, e };
}

export function importPublicHalf(classical: Classical, half: Uint8Array): KeyObject {
  const notOnCurve = (): MlDsaError =>
    badHalf('InvalidKeyEncoding', classical, 'is not a valid point of its curve');
  if (classical.type === 'RSA') {
    const fields = openDer(half, 'the RSA public key');
    readRsaPublic(classical, fields, 'IncorrectPublicKeyLength');
    fields.end('the RSA public key');
  } else {
    const isEdwards = classical.type === 'EdDSA';
    const length = isEdwards ? classical.size : 1 + 2 * classical.size;
    if (half.length !== length) {
      const problem = isCompressedPoint(classical, half)
        ? COMPRESSED_POINT
        : `must be ${length} bytes long; got ${half.length}`;
      throw badHalf('IncorrectPublicKeyLength', classical, problem);
    }
    if (isEdwards ? !isEdwardsKey(half) : half[0] !== UNCOMPRESSED) throw notOnCurve();
  }
  const bits = element(BIT_STRING, Uint8Array.of(0), half);
  const key = join(element(SEQUENCE, identifierOf(classical), bits));
  try {
    return createPublicKey({ key, format: 'der', type: 'spki' });
  } catch (error) {
    throw classical.type === 'ECDSA' ? notOnCurve() : error;
  }
}

function checkLength(classical: Classical, secret: Uint8Array): void {
  if (secret.length === classical.size) return;
  const problem = `must have a secret of ${classical.size} bytes; got ${secret.length}`;
  throw badHalf('IncorrectPrivateKeyLength', classical, problem);
}

/** Checks an `RSAPrivateKey`, and gives its public half. */
function readRsaPrivate(rsa: Classical, half: Uint8Array): Uint8Array {
  const fields = openDer(half, 'the RSA private key');
  if (fields.integer("the RSA key's version") !== 0) {
    throw badHalf('InvalidPrivateKey', rsa, 'must have two primes');
  }
  const parts = readRsaPublic(rsa, fields, 'IncorrectPrivateKeyLength') as RsaParts;
  for (const name of RSA_SECRETS) parts[name] = fields.unsigned(`the RSA key's ${name}`);
  fields.end('the RSA private key');
  if (!partsAgree(parts)) throw badHalf('InvalidPrivateKey', rsa, 'is inconsistent');
  return join(element(SEQUENCE, element(INTEGER, parts.n), element(INTEGER, parts.e)));
}

/** Checks an `ECPrivateKey`, and gives its point. The standard leaves that out, but tools add it. */
function readEcPrivate(ecdsa: Ecdsa, half: Uint8Array): Uint8Array {
  const invalid = (problem: string): MlDsaError => badHalf('InvalidPrivateKey', ecdsa, problem);
  const fields = openDer(half, 'the EC private key');
  if (fields.integer("the EC key's version") !== 1) throw invalid('has an unknown version');
  const scalar = fields.read(OCTET_STRING, "the EC key's secret");
  const curve = fields.read(EC_CURVE, "the EC key's curve");
  const attached = fields.optional(EC_POINT);
  fields.end('the EC private key');
  if (!equalBytes(curve, join(oid(ecdsa.oid)))) throw invalid('is for another curve');
  checkLength(ecdsa, scalar);
  // Unlike createPrivateKey, this checks the range of the secret.
  const ecdh = createECDH(ecdsa.curve);
  try {
    ecdh.setPrivateKey(scalar);
  } catch {
    throw invalid('has a secret that is out of range');
  }
  const point = ecdh.getPublicKey();
  // The point follows a BIT STRING's tag, length and count of unused bits.
  if (attached && isCompressedPoint(ecdsa, attached.subarray(3))) throw invalid(COMPRESSED_POINT);
  if (attached && !equalBytes(attached, join(element(BIT_STRING, Uint8Array.of(0), point)))) {
    throw invalid('comes with a public key that is not its own');
  }
  return point;
}

export function importPrivateHalf(
  classical: Classical,
  half: Uint8Array,
  scratch: Scratch,
): { key: KeyObject; publicHalf: Uint8Array } {
  const create = (inner: Uint8Array | Pieces): KeyObject => {
    const info = element(
      SEQUENCE,
      integer(0),
      identifierOf(classical),
      element(OCTET_STRING, inner),
    );
    try {
      return createPrivateKey({ key: scratch.keep(join(info)), format: 'der', type: 'pkcs8' });
    } catch {
      throw badHalf('InvalidPrivateKey', classical, 'is inconsistent');
    }
  };
  if (classical.type === 'EdDSA') {
    checkLength(classical, half);
    const key = create(element(OCTET_STRING, half));
    const spki = createPublicKey(key).export({ format: 'der', type: 'spki' });
    return { key, publicHalf: spki.subarray(-classical.size) };
  }
  const publicHalf =
    classical.type === 'RSA' ? readRsaPrivate(classical, half) : readEcPrivate(classical, half);
  return { key: create(half), publicHalf };
}

/** The standard's encoding, in views of `scratch`. */
export function exportPrivateHalf(classical: Classical, key: KeyObject, scratch: Scratch): Pieces {
  const info = openDer(scratch.keep(key.export({ format: 'der', type: 'pkcs8' })), 'the key');
  info.integer('the version');
  info.sequence('the algorithm');
  const inner = info.read(OCTET_STRING, 'the private key');
  if (classical.type === 'RSA') return [inner];
  if (classical.type === 'EdDSA') return [new DerReader(inner).read(OCTET_STRING, 'the secret')];
  const fields = openDer(inner, 'the EC private key');
  fields.integer('the version');
  const scalar = element(OCTET_STRING, fields.read(OCTET_STRING, 'the secret'));
  return element(SEQUENCE, integer(1), scalar, element(EC_CURVE, oid(classical.oid)));
}

export function generateHalf(classical: Classical): KeyObject {
  if (classical.type === 'RSA') {
    return generateKeyPairSync('rsa', { modulusLength: 8 * classical.size }).privateKey;
  }
  if (classical.type === 'ECDSA') {
    return generateKeyPairSync('ec', { namedCurve: classical.curve }).privateKey;
  }
  return generateKeyPairSync(classical.name.toLowerCase() as 'ed25519').privateKey;
}
