import type { KeyObject, X509Certificate } from 'node:crypto';
import type { Algorithm, AlgorithmName } from '../common/algorithms';
import type { Bytes, Message } from '../common/arguments';

/** A JSON Web Key (RFC 9964). An alias, so that it fits other libraries' indexed JWK types. */
export type Jwk = {
  kty: 'AKP';
  alg: Algorithm;
  /** The public key, in base64url. */
  pub: string;
  /** The seed, in base64url. Only a private key has it. */
  priv?: string;
  /** What the `kid` option of `import` looks for. It is not exported. */
  kid?: string;
};

/** A JWK as `jose`, Web Crypto, `node:crypto` or parsed JSON type it. It is checked on import. */
export type JwkLike = { kty?: string | undefined; alg?: unknown; pub?: unknown; priv?: unknown };

/** A JWK set (RFC 7517). It may hold keys of other algorithms too. */
export interface JwkSet {
  keys: readonly object[];
}

/** What AWS KMS answers to `GetPublicKey`. */
export interface KmsPublicKey {
  PublicKey?: Bytes | string | undefined;
  KeySpec?: string | undefined;
}

/** What `createPrivateKey` and `createPublicKey` of `node:crypto` take. */
export interface NodeKeyInput {
  key: Bytes | string | JwkLike | KeyObject;
  /** Not read: the format is detected. */
  format?: string | undefined;
  /** Not read either. */
  type?: string | undefined;
  passphrase?: Message | undefined;
  /** Stands for the `algorithm` option. */
  asymmetricKeyType?: string | undefined;
}

/** PEM, DER, a JWK or its JSON, a COSE key, base64, hex, raw bytes or one of Node's key types. */
export type KeyInput =
  | Bytes
  | string
  | Jwk
  | JwkLike
  | JwkSet
  | KmsPublicKey
  | KeyObject
  | X509Certificate
  | NodeKeyInput;

export interface PublicImportOptions<Name extends string = AlgorithmName> {
  /** Refuse a key of any other algorithm. Raw bytes that fit several algorithms need it. */
  algorithm?: Name | undefined;
  /** Take the key with this identifier from a JWK set or a COSE key set. */
  kid?: Message | undefined;
}

export interface PrivateImportOptions<
  Name extends string = AlgorithmName,
> extends PublicImportOptions<Name> {
  /** Opens an encrypted key, and is ignored for a plain one. */
  passphrase?: Message | undefined;
}

export interface Pkcs8Options {
  /** Which of RFC 9881's forms to write. The default is the seed, if the key has one. */
  form?: 'seed' | 'expanded' | 'both' | undefined;
  /** Encrypts the key, with PBKDF2-HMAC-SHA-256 and AES-256-CBC. It must not be empty. */
  passphrase?: Message | undefined;
}
