export { signBatch, verifyBatch } from './batch';
export { computeMuAsync, hashSource, readSource, signAsync, verifyAsync } from './single';
