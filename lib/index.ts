export { type Algorithm, type Sizes, sizes } from './algorithms';
export type { Bytes, Message, Source } from './arguments';
export { type ErrorCode, MlDsaError } from './errors';
export type { HashName } from './hashes';
export { availableBackends, type Backend, backend } from './native';
export type { Cancel, SignOptions, VerifyOptions } from './options';
export { PrivateKey } from './private-key';
export { PublicKey } from './public-key';
export { type BatchItem, verifyBatch } from './verify-batch';
