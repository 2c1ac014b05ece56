export { type Algorithm, type AlgorithmName, type Sizes, sizes } from './common/algorithms';
export type { Bytes, Message, PlainBuffer, Source } from './common/arguments';
export { type ErrorCode, MlDsaError } from './common/errors';
export type {
  Jwk,
  JwkLike,
  JwkSet,
  KeyInput,
  KmsPublicKey,
  NodeKeyInput,
  Pkcs8Options,
  PrivateImportOptions,
  PublicImportOptions,
} from './formats/types';
export type { HashName, HashSpelling } from './common/hashes';
export { availableBackends, type Backend, backend } from './addon/native';
export type { Cancel, SignOptions, VerifyOptions } from './keys/options';
export { PrivateKey, type PrivateKeyFormat } from './keys/private-key';
export { type BatchItem, PublicKey, type PublicKeyFormat, verifyBatch } from './keys/public-key';
