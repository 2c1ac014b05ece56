// Tells DER structures apart, by their tags and by their PEM labels.
import {
  BIT_STRING,
  DerReader,
  INTEGER,
  OCTET_STRING,
  SEQUENCE,
  element,
  join,
  openDer,
} from './der';
import { findForeignFile } from './foreign';
import type { DerStructure, Encoding, KeyEntry, OpenOptions } from './material';
import { decryptPkcs8 } from './pbes2';
import { type PemBlock, decodePemBlock } from './pem';
import { decodePkcs8 } from './pkcs8';
import { malformed, wrongAlgorithm } from './refusals';
import type { Scratch } from './scratch';
import { decodeSpki, openCertificate, openRequest, readSpki } from './spki';

const REQUEST_ATTRIBUTES = 0xa0;

const FOREIGN_LABELS = new Map([
  ['RSA', 'an RSA key'],
  ['EC', 'an elliptic-curve (EC) key'],
  ['DSA', 'a DSA key'],
  ['PGP', 'an OpenPGP key'],
]);

/** These have the tags of a certificate or a key, and are neither. */
const NOT_KEYS = /\b(?:CRL|PARAMETERS|ATTRIBUTE CERTIFICATE|SIGNATURE|MESSAGE)\b(?!.*KEY)/;

export function refuseSsh(): Error {
  return wrongAlgorithm(
    'an OpenSSH key, and SSH has no settled format for ML-DSA',
    'Make a separate key with `mldsa keygen` or PrivateKey.generate',
  );
}

/** A request's body is a version, a name, a key and attributes. A certificate's is longer. */
function isRequest(body: Uint8Array): boolean {
  const reader = new DerReader(body);
  const startsSo = [INTEGER, SEQUENCE, SEQUENCE].every((tag) => reader.optional(tag));
  return startsSo && (reader.tag ?? REQUEST_ATTRIBUTES) === REQUEST_ATTRIBUTES;
}

/** By the tags of the first two fields. */
export function structureOf(der: Uint8Array): DerStructure {
  const foreign = findForeignFile(der);
  if (foreign?.advice) throw malformed(`this is ${foreign.what}; ${foreign.advice}`);
  const reader = openDer(der, 'the key');
  const first = reader.tag;
  const content = reader.any();
  const second = reader.tag;
  if (first === SEQUENCE) {
    if (second === BIT_STRING) return 'SPKI';
    if (second === OCTET_STRING) return 'encrypted PKCS#8';
    if (second === SEQUENCE) return isRequest(content) ? 'certificate request' : 'certificate';
  } else if (first === INTEGER) {
    if (second === INTEGER) throw wrongAlgorithm('an RSA or DSA key');
    if (second === OCTET_STRING) throw wrongAlgorithm('an elliptic-curve (EC) key');
    if (second === SEQUENCE) return 'PKCS#8';
  }
  throw malformed('this is DER, but not PKCS#8, a SubjectPublicKeyInfo or a certificate');
}

export function derEntry(
  structure: DerStructure,
  encoding: Encoding,
  der: () => Uint8Array,
  scratch: Scratch,
): KeyEntry {
  const common = { kind: 'public', structure, encoding } as const;
  switch (structure) {
    case 'SPKI':
      return { ...common, open: (wanted) => decodeSpki(der(), wanted) };
    case 'certificate request':
      return { ...common, open: (wanted) => readSpki(openRequest(der()), wanted) };
    case 'certificate': {
      const names = (): ReturnType<typeof openCertificate> => openCertificate(der());
      return { ...common, names, open: (wanted) => readSpki(names().spki, wanted) };
    }
    default: {
      const plain = ({ passphrase }: OpenOptions): Uint8Array =>
        structure === 'PKCS#8' ? der() : decryptPkcs8(der(), passphrase, scratch);
      return {
        ...common,
        kind: 'private',
        open: (options) => decodePkcs8(plain(options), options, true),
      };
    }
  }
}

function structureOfLabel(label: string): DerStructure | undefined {
  if (/\bPRIVATE KEY\b/.test(label)) return /ENCRYPTED/.test(label) ? 'encrypted PKCS#8' : 'PKCS#8';
  if (/^(?:X\.?509 |TRUSTED )?CERTIFICATE$/.test(label)) return 'certificate';
  if (label.endsWith('CERTIFICATE REQUEST')) return 'certificate request';
  return /\bPUBLIC KEY\b/.test(label) ? 'SPKI' : undefined;
}

/** A block whose label says what it holds, which its content must bear out. */
function labelledEntry(block: PemBlock, scratch: Scratch): KeyEntry[] {
  const structure = structureOfLabel(block.label.replace(/[-_]/g, ' '));
  if (structure === undefined) return [];
  const maker = block.label.split(' ')[0]!;
  const der = (): Uint8Array => {
    if (maker === 'OPENSSH') throw refuseSsh();
    if (FOREIGN_LABELS.has(maker)) throw wrongAlgorithm(FOREIGN_LABELS.get(maker)!);
    const content = decodePemBlock(block, scratch);
    // OpenSSL puts its trust settings after such a certificate.
    const isTrusted = maker === 'TRUSTED' && structure === 'certificate';
    const bytes = isTrusted
      ? join(element(SEQUENCE, new DerReader(content).read(SEQUENCE, 'the certificate')))
      : content;
    const actual = structureOf(bytes);
    if (actual === structure) return bytes;
    throw malformed(`the PEM block is labelled ${block.shown}, but its content is ${actual}`);
  };
  return [derEntry(structure, 'PEM', der, scratch)];
}

/** A block with a label of some tool's own counts only where no label names a key. */
export function pemEntries(blocks: readonly PemBlock[], scratch: Scratch): KeyEntry[] {
  const labelled = blocks.flatMap((block) => labelledEntry(block, scratch));
  if (labelled.length > 0) return labelled;
  const others = blocks.flatMap((block) => {
    const bytes = NOT_KEYS.test(block.label) ? undefined : decodePemBlock(block, scratch);
    if (bytes?.[0] !== SEQUENCE) return [];
    return derEntry(structureOf(bytes), 'PEM', () => bytes, scratch);
  });
  if (others.length > 0) return others;
  throw malformed(`this is a PEM block of type ${blocks[0]!.shown}; expected a key`);
}
