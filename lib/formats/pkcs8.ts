// PKCS#8 (RFC 5958), with RFC 9881's three forms of the key and the four that came before them.
import { ALGORITHMS, type Algorithm, sizes } from '../common/algorithms';
import { MlDsaError } from '../common/errors';
import {
  DerReader,
  OCTET_STRING,
  type Pieces,
  SEQUENCE,
  SET,
  element,
  integer,
  join,
  openDer,
} from './der';
import { algorithmIdentifier, readAlgorithm } from './identifiers';
import type { PrivateMaterial } from './material';
import { SEED_LENGTH, refuseRound3, splitKeyPair } from './raw';
import { malformed } from './refusals';

const SEED_CHOICE = 0x80;
const ATTRIBUTES = 0xa0;
const PUBLIC_KEY = 0x81;

function wrongLength(algorithm: Algorithm, length: number): MlDsaError {
  refuseRound3(length);
  const other = ALGORITHMS.find((name) => sizes[name].expanded === length);
  return new MlDsaError(
    'IncorrectPrivateKeyLength',
    `an ${algorithm} private key is a seed of ${SEED_LENGTH} bytes or an expanded key of ` +
      `${sizes[algorithm].expanded}; got ${length} bytes${other ? `, the size for ${other}` : ''}`,
  );
}

function readOctets(algorithm: Algorithm, octets: Uint8Array): PrivateMaterial {
  const { expanded, publicKey } = sizes[algorithm];
  switch (octets.length) {
    case SEED_LENGTH:
      return { algorithm, form: 'wrapped seed', seed: octets, publicKeys: [] };
    case expanded:
      return { algorithm, form: 'expanded', expanded: octets, publicKeys: [] };
    case expanded + publicKey:
      return splitKeyPair(algorithm, octets);
    default:
      throw wrongLength(algorithm, octets.length);
  }
}

function readPrivateKey(algorithm: Algorithm, bytes: Uint8Array): PrivateMaterial {
  const common = { algorithm, publicKeys: [] };
  // A bare key may start with any byte, so lengths decide before tags do.
  if (bytes.length === SEED_LENGTH) return { ...common, form: 'bare seed', seed: bytes };
  if (bytes.length === sizes[algorithm].expanded) {
    return { ...common, form: 'bare key', expanded: bytes };
  }
  refuseRound3(bytes.length);
  const reader = new DerReader(bytes);
  const { tag } = reader;
  if (tag !== SEED_CHOICE && tag !== OCTET_STRING && tag !== SEQUENCE) {
    throw malformed(
      `the PKCS#8 structure holds ${bytes.length} bytes in no known form of an ${algorithm} key`,
    );
  }
  const content = reader.any();
  reader.end('the private key');
  if (tag === SEED_CHOICE) return { ...common, form: 'seed', seed: content };
  if (tag === OCTET_STRING) return readOctets(algorithm, content);

  const both = new DerReader(content);
  const seed = both.read(OCTET_STRING, 'the seed');
  const expanded = both.read(OCTET_STRING, 'the expanded key');
  both.end('the private key');
  if (expanded.length !== sizes[algorithm].expanded) throw wrongLength(algorithm, expanded.length);
  return { ...common, form: 'both', seed, expanded };
}

/** Attributes say nothing that is used here, but they must be attributes. */
function checkAttributes(attributes: DerReader): void {
  while (attributes.tag !== undefined) {
    const attribute = attributes.sequence('an attribute');
    attribute.oid("an attribute's type");
    attribute.read(SET, "an attribute's values");
    attribute.end('an attribute');
  }
}

export function decodePkcs8(der: Uint8Array): PrivateMaterial {
  const info = openDer(der, 'the PKCS#8 structure');
  const version = info.integer('the PKCS#8 version') + 1;
  if (version > 2) throw malformed('the PKCS#8 version is neither 1 nor 2');
  const algorithm = readAlgorithm(info);
  const privateKey = info.read(OCTET_STRING, 'the private key');
  const attributes = info.optional(ATTRIBUTES);
  if (attributes !== undefined) checkAttributes(new DerReader(attributes));
  const attached = info.tag === PUBLIC_KEY ? [info.bits('the public key', PUBLIC_KEY)] : [];
  info.end('the PKCS#8 structure');
  if (attached.length > 0 && version === 1) {
    throw malformed('the PKCS#8 structure has a public key, which only version 2 allows');
  }
  const material = readPrivateKey(algorithm, privateKey);
  return { ...material, publicKeys: [...material.publicKeys, ...attached] };
}

function choiceOf(seed?: Uint8Array, expanded?: Uint8Array): Pieces {
  if (expanded === undefined) return element(SEED_CHOICE, seed!);
  if (seed === undefined) return element(OCTET_STRING, expanded);
  return element(SEQUENCE, element(OCTET_STRING, seed), element(OCTET_STRING, expanded));
}

/** The form follows from which of `seed` and `expanded` are given. */
export function encodePkcs8(
  algorithm: Algorithm,
  seed: Uint8Array | undefined,
  expanded: Uint8Array | undefined,
): Buffer {
  const privateKey = element(OCTET_STRING, choiceOf(seed, expanded));
  return join(element(SEQUENCE, integer(0), algorithmIdentifier(algorithm), privateKey));
}
