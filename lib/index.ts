import {
  availableBackends as available,
  type Backend,
  backend as chosen,
  openAddon,
} from './addon/native';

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
export type { Backend } from './addon/native';
export type { Cancel, SignOptions, VerifyOptions } from './common/options';
export { PrivateKey, type PrivateKeyFormat } from './keys/private-key';
export { type BatchItem, PublicKey, type PublicKeyFormat, verifyBatch } from './keys/public-key';

openAddon();

/** The back ends that this binary can run on this CPU, the fastest first. */
export const availableBackends: readonly Backend[] = available;
/** The back end in use: the fastest, unless `MLDSA_BACKEND` names another. */
export const backend: Backend = chosen;
