// PKCS#8 (RFC 5958), with RFC 9881's three forms of the key and the four that came before them.
import type { ParameterSet } from '../common/algorithms';
import type { PlainBuffer } from '../common/arguments';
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
import { LATTICE_SETS, ML_DSA, type Wanted, choose, inFamily, namesOf } from './families';
import { algorithmIdentifier, readAlgorithms } from './identifiers';
import { type PrivateMaterial, SEED_LENGTH } from './material';
import { fittingExpanded, openExpanded, splitComposite } from './raw';
import { malformed } from './refusals';

const SEED_CHOICE = 0x80;
const ATTRIBUTES = 0xa0;
const PUBLIC_KEY = 0x81;

function isRound3({ name }: ParameterSet): boolean {
  return name.startsWith('Dilithium');
}

function wrongLength({ name, expanded }: ParameterSet, length: number): MlDsaError {
  const [other] = fittingExpanded(LATTICE_SETS, length);
  if (other !== undefined && isRound3(other)) {
    const message = `this has the size of a round-3 Dilithium key (${other.name}), but is labelled ${name}`;
    return new MlDsaError('WrongAlgorithm', message);
  }
  return new MlDsaError(
    'IncorrectPrivateKeyLength',
    `a private key for ${name} is a seed of ${SEED_LENGTH} bytes or an expanded key of ` +
      `${expanded}; got ${length} bytes${other ? `, the size for ${other.name}` : ''}`,
  );
}

/** `labelled` are the sets that have the key's identifier. */
function readPrivateKey(
  labelled: readonly ParameterSet[],
  bytes: Uint8Array,
  wanted: Wanted,
): PrivateMaterial {
  const set = labelled[0]!;
  // A round-3 key shows by its length, even under ML-DSA's identifier.
  const possible = ML_DSA.names.includes(set.name)
    ? [set, ...LATTICE_SETS.filter((old) => isRound3(old) && old.publicKey === set.publicKey)]
    : labelled;
  inFamily(namesOf(possible), wanted, 'is');
  const seedOf = (form: PrivateMaterial['form'], seed: Uint8Array): PrivateMaterial => ({
    algorithm: choose(namesOf(labelled), wanted),
    form,
    seed,
    publicKeys: [],
  });
  const expandedOf = (octets: Uint8Array): PrivateMaterial => {
    const sets = fittingExpanded(possible, octets.length);
    if (sets.length === 0) throw wrongLength(set, octets.length);
    return openExpanded(sets, octets, wanted);
  };

  // A bare key may start with any byte, so lengths decide before tags do.
  if (bytes.length === SEED_LENGTH) return seedOf('bare seed', bytes);
  if (fittingExpanded([set, ...LATTICE_SETS.filter(isRound3)], bytes.length).length > 0) {
    return { ...expandedOf(bytes), form: 'bare key' };
  }
  const reader = new DerReader(bytes);
  const { tag } = reader;
  if (tag !== SEED_CHOICE && tag !== OCTET_STRING && tag !== SEQUENCE) {
    throw malformed(
      `the PKCS#8 structure holds ${bytes.length} bytes in no known form of a key for ${set.name}`,
    );
  }
  const content = reader.any();
  reader.end('the private key');
  if (tag === SEED_CHOICE) return seedOf('seed', content);
  if (tag === OCTET_STRING) {
    return content.length === SEED_LENGTH ? seedOf('wrapped seed', content) : expandedOf(content);
  }

  const both = new DerReader(content);
  const seed = both.read(OCTET_STRING, 'the seed');
  const expanded = both.read(OCTET_STRING, 'the expanded key');
  both.end('the private key');
  const material = expandedOf(expanded);
  if (material.form !== 'expanded') throw wrongLength(set, expanded.length);
  return { ...material, form: 'both', seed };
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

/** `forgiving` lets in wolfSSL's public key, which lacks the count of unused bits, in any version. */
export function decodePkcs8(
  der: Uint8Array,
  wanted: Wanted = {},
  forgiving = false,
): PrivateMaterial {
  const info = openDer(der, 'the PKCS#8 structure');
  const version = info.integer('the PKCS#8 version') + 1;
  if (version > 2) throw malformed('the PKCS#8 version is neither 1 nor 2');
  const algorithms = readAlgorithms(info);
  const labelled = LATTICE_SETS.filter(({ name }) => algorithms.includes(name));
  const privateKey = info.read(OCTET_STRING, 'the private key');
  const attributes = info.optional(ATTRIBUTES);
  if (attributes !== undefined) checkAttributes(new DerReader(attributes));
  let attached = info.optional(PUBLIC_KEY);
  info.end('the PKCS#8 structure');
  if (attached !== undefined && !(forgiving && attached.length === labelled[0]?.publicKey)) {
    if (attached[0] !== 0) throw malformed('the public key is not a whole number of bytes');
    if (version === 1) {
      throw malformed('the PKCS#8 structure has a public key, which only version 2 allows');
    }
    attached = attached.subarray(1);
  }
  const material =
    labelled.length > 0
      ? readPrivateKey(labelled, privateKey, wanted)
      : splitComposite(choose(algorithms, wanted), privateKey);
  return attached ? { ...material, publicKeys: [...material.publicKeys, attached] } : material;
}

/** RFC 9881's form follows from which of `seed` and `expanded` are given. */
export function choiceOf(seed: Uint8Array | undefined, expanded: Uint8Array | undefined): Pieces {
  if (expanded === undefined) return element(SEED_CHOICE, seed!);
  if (seed === undefined) return element(OCTET_STRING, expanded);
  return element(SEQUENCE, element(OCTET_STRING, seed), element(OCTET_STRING, expanded));
}

export function encodePkcs8(algorithm: string, privateKey: Pieces): PlainBuffer {
  const identifier = algorithmIdentifier(algorithm);
  return join(element(SEQUENCE, integer(0), identifier, element(OCTET_STRING, privateKey)));
}
