// What the parsers hand over. They check structure; `import.ts` checks that the parts agree.
import { MlDsaError } from '../common/errors';
import type { Wanted } from './families';

export const MAX_INPUT_LENGTH = 2 ** 20;
const MAX_SET_LENGTH = 1000;
export const SEED_LENGTH = 32;

export interface PublicMaterial {
  readonly algorithm: string;
  readonly publicKey: Uint8Array;
}

export type PrivateForm =
  | 'seed'
  | 'expanded'
  | 'both'
  | 'key pair'
  | 'bare seed'
  | 'bare key'
  | 'wrapped seed'
  | 'seed and hash'
  | 'composite';

export type PrivateMaterial = {
  readonly algorithm: string;
  readonly form: PrivateForm;
  /** Each copy of the public key that came with it. */
  readonly publicKeys: readonly Uint8Array[];
  /** The SHA3-256 of the public key, if that came with it. */
  readonly publicKeyHash?: Uint8Array;
  /** What follows the seed in a composite key. */
  readonly classical?: Uint8Array;
} & (
  | { readonly seed: Uint8Array; readonly expanded?: Uint8Array }
  | { readonly seed?: undefined; readonly expanded: Uint8Array }
);

export interface OpenOptions extends Wanted {
  readonly passphrase?: Uint8Array | undefined;
}

export type Encoding = 'PEM' | 'DER' | 'JSON' | 'CBOR' | 'base64' | 'hex' | 'binary';
export type DerStructure =
  'PKCS#8' | 'encrypted PKCS#8' | 'SPKI' | 'certificate' | 'certificate request';
export type Structure = DerStructure | 'JWK' | 'COSE key' | 'raw';

interface Entry<Kind, Material> {
  readonly kind: Kind;
  readonly encoding: Encoding;
  readonly structure: Structure;
  /** Whether it stands in a key set, where keys of other algorithms are to be expected. */
  readonly isInSet?: boolean;
  readonly kid?: Uint8Array | undefined;
  /** A certificate's, as the char codes of their DER. */
  readonly names?: () => { issuer: string; subject: string };
  /** Parses it. This is put off so that a key of the kind not wanted cannot fail the import. */
  open(options: OpenOptions): Material;
}

export type PublicEntry = Entry<'public', PublicMaterial>;
export type PrivateEntry = Entry<'private', PrivateMaterial>;
/** A key that was found in the input. */
export type KeyEntry = PublicEntry | PrivateEntry;

/** A key that JOSE or COSE describes: its algorithm, its public key and perhaps its seed. */
export function describedEntry(
  origin: Omit<KeyEntry, 'kind' | 'open'>,
  openPublic: (options: OpenOptions) => PublicMaterial,
  readSeed: (() => Uint8Array) | undefined,
): KeyEntry {
  if (readSeed === undefined) return { ...origin, kind: 'public', open: openPublic };
  const open = (options: OpenOptions): PrivateMaterial => {
    const { algorithm, publicKey } = openPublic(options);
    return { algorithm, form: 'seed', seed: readSeed(), publicKeys: [publicKey] };
  };
  return { ...origin, kind: 'private', open };
}

export function setEntries<Key>(keys: readonly Key[], entryOf: (key: Key) => KeyEntry): KeyEntry[] {
  if (keys.length > MAX_SET_LENGTH) {
    throw new MlDsaError('InputTooLarge', `the key set has over ${MAX_SET_LENGTH} keys`);
  }
  return Array.from(keys, (key) => ({ ...entryOf(key), isInSet: true }));
}
