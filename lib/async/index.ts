export { signBatch, verifyBatch } from './batch';
export { computeMuAsync, signAsync, verifyAsync } from './single';
