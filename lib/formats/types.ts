import type { KeyObject } from 'node:crypto';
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
  /** Like every other member, ignored on import and not exported. */
  kid?: string;
};

/** A JWK as `jose`, Web Crypto, `node:crypto` or parsed JSON type it. It is checked on import. */
type JwkLike = { kty?: string | undefined; alg?: unknown; pub?: unknown; priv?: unknown };

/** PEM, DER, a JWK or its JSON, base64, hex, raw bytes or a `KeyObject`. */
export type KeyInput = Bytes | string | Jwk | JwkLike | KeyObject;

export interface PublicImportOptions {
  /** Refuse a key of any other parameter set. */
  algorithm?: AlgorithmName | undefined;
}

export interface PrivateImportOptions {
  /** Refuse a key of any other parameter set. A bare seed needs it. */
  algorithm?: AlgorithmName | undefined;
  /** Opens an encrypted key, and is ignored for a plain one. */
  passphrase?: Message | undefined;
}

export interface Pkcs8Options {
  /** Which of RFC 9881's forms to write. The default is the seed, if the key has one. */
  form?: 'seed' | 'expanded' | 'both' | undefined;
  /** Encrypts the key, with PBKDF2-HMAC-SHA-256 and AES-256-CBC. It must not be empty. */
  passphrase?: Message | undefined;
}
