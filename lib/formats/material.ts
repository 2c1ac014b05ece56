// What the parsers hand over. They check structure; `import.ts` checks that the parts agree.
import type { Algorithm } from '../common/algorithms';

export const MAX_INPUT_LENGTH = 2 ** 20;

export interface PublicMaterial {
  readonly algorithm: Algorithm;
  readonly publicKey: Uint8Array;
}

export type PrivateForm =
  'seed' | 'expanded' | 'both' | 'key pair' | 'bare seed' | 'bare key' | 'wrapped seed';

export type PrivateMaterial = {
  readonly algorithm: Algorithm;
  readonly form: PrivateForm;
  /** Each copy of the public key that came with it. */
  readonly publicKeys: readonly Uint8Array[];
} & (
  | { readonly seed: Uint8Array; readonly expanded?: Uint8Array }
  | { readonly seed?: undefined; readonly expanded: Uint8Array }
);

export interface OpenOptions {
  readonly algorithm?: Algorithm | undefined;
  readonly passphrase?: Uint8Array | undefined;
}

export type Encoding = 'PEM' | 'DER' | 'JSON' | 'base64' | 'hex' | 'binary';
export type Structure = 'PKCS#8' | 'encrypted PKCS#8' | 'SPKI' | 'certificate' | 'JWK' | 'raw';

interface Entry<Kind, Material> {
  readonly kind: Kind;
  readonly encoding: Encoding;
  readonly structure: Structure;
  /** Parses it. This is put off so that a key of the kind not wanted cannot fail the import. */
  open(options: OpenOptions): Material;
}

export type PublicEntry = Entry<'public', PublicMaterial>;
export type PrivateEntry = Entry<'private', PrivateMaterial>;
/** A key that was found in the input. */
export type KeyEntry = PublicEntry | PrivateEntry;
