// The hashes of HashML-DSA.
import { describeName, foldName } from './arguments';

/** The DER of 2.16.840.1.101.3.4.2, the arc of NIST's hashes, less each hash's own last byte. */
export const NIST_HASH_PREFIX = [0x06, 0x09, 0x60, 0x86, 0x48, 0x01, 0x65, 0x03, 0x04, 0x02];

/** NIST's name, Node's name and the digest's length, in the order of their object identifiers. */
export const HASHES = [
  ['SHA2-256', 'sha256', 32],
  ['SHA2-384', 'sha384', 48],
  ['SHA2-512', 'sha512', 64],
  ['SHA2-224', 'sha224', 28],
  ['SHA2-512/224', 'sha512-224', 28],
  ['SHA2-512/256', 'sha512-256', 32],
  ['SHA3-224', 'sha3-224', 28],
  ['SHA3-256', 'sha3-256', 32],
  ['SHA3-384', 'sha3-384', 48],
  ['SHA3-512', 'sha3-512', 64],
  ['SHAKE-128', 'shake128', 32],
  ['SHAKE-256', 'shake256', 64],
] as const;

/** A hash in NIST's spelling or in Node's. */
export type HashName = (typeof HASHES)[number][0 | 1];

type Spelling =
  | HashName
  | `SHA${'-' | '_'}${224 | 256 | 384 | 512}`
  | `SHA-512/${224 | 256}`
  | `SHA3_${224 | 256 | 384 | 512}`;
/** A hash as input. Letter case and separators do not matter; these are the usual ones. */
export type HashSpelling = Spelling | Lowercase<Spelling> | Uppercase<Spelling>;

/** Made on first use, since few programs need it and all would pay for it as they load. */
let forms: Map<unknown, number> | undefined;

/** The form that stands for a hash: the last arc of its object identifier. */
export function toHashForm(hash: unknown): number {
  forms ??= new Map<unknown, number>(
    HASHES.flatMap(([nist, node], index) =>
      [nist, node, foldName(nist), foldName(node)].map((name) => [name, index + 1] as const),
    ),
  );
  const form = forms.get(hash) ?? forms.get(foldName(hash));
  if (form !== undefined) return form;
  const names = HASHES.map(([nist, node]) => `${nist} (${node})`).join(', ');
  throw new TypeError(`hash must be one of ${names}; got ${describeName(hash)}`);
}

export function hashOfForm(form: number): { name: string; digestLength: number } {
  const [name, , digestLength] = HASHES[form - 1] as (typeof HASHES)[number];
  return { name, digestLength };
}
