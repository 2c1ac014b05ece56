// These build on the types that the user's project has for Web Crypto: Node's or the DOM's.
import type { AlgorithmName } from '../common/algorithms';

type PlatformCrypto = typeof globalThis.crypto;
type PlatformSubtle = PlatformCrypto['subtle'];

export type CryptoKey = Parameters<PlatformSubtle['sign']>[1];

type BufferSource = ArrayBuffer | ArrayBufferView;
type Identifier = AlgorithmName | { name: AlgorithmName };
type ContextParams = AlgorithmName | { name: AlgorithmName; context?: BufferSource | undefined };
type WrapAlgorithm = Parameters<PlatformSubtle['wrapKey']>[3];
type BinaryFormat = 'raw-public' | 'raw-seed' | 'spki' | 'pkcs8';
type Usages = readonly CryptoKey['usages'][number][];

interface JsonWebKey {
  kty?: string;
  alg?: string;
  pub?: string;
  priv?: string;
  use?: string;
  key_ops?: string[];
  ext?: boolean;
}

/** What ML-DSA adds to the platform's signatures. */
interface MlDsaMethods {
  generateKey(
    algorithm: Identifier,
    extractable: boolean,
    usages: Usages,
  ): Promise<{ publicKey: CryptoKey; privateKey: CryptoKey }>;
  importKey(
    format: BinaryFormat | 'jwk',
    keyData: BufferSource | JsonWebKey,
    algorithm: Identifier,
    extractable: boolean,
    usages: Usages,
  ): Promise<CryptoKey>;
  exportKey(format: BinaryFormat, key: CryptoKey): Promise<ArrayBuffer>;
  getPublicKey(key: CryptoKey, usages: Usages): Promise<CryptoKey>;
  sign(algorithm: ContextParams, key: CryptoKey, data: BufferSource): Promise<ArrayBuffer>;
  verify(
    algorithm: ContextParams,
    key: CryptoKey,
    signature: BufferSource,
    data: BufferSource,
  ): Promise<boolean>;
  wrapKey(
    format: BinaryFormat,
    key: CryptoKey,
    wrappingKey: CryptoKey,
    wrapAlgorithm: WrapAlgorithm,
  ): Promise<ArrayBuffer>;
  unwrapKey(
    format: BinaryFormat | 'jwk',
    wrappedKey: BufferSource,
    unwrappingKey: CryptoKey,
    unwrapAlgorithm: WrapAlgorithm,
    algorithm: Identifier,
    extractable: boolean,
    usages: Usages,
  ): Promise<CryptoKey>;
}

type Identified = string | { name: string; [member: string]: unknown };

export type SubtleCrypto = MlDsaMethods &
  PlatformSubtle & {
    constructor: {
      supports(operation: string, algorithm: Identified, more?: number | Identified): boolean;
    };
  };

export type Crypto = { readonly subtle: SubtleCrypto } & PlatformCrypto;
