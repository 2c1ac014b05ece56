// Runtimes other than Node lack some curves and hashes.
import { createECDH } from 'node:crypto';
import { NO_BYTES } from '../common/arguments';
import { type CompositeSet, toCompositeSet } from '../common/composite-algorithms';
import { MlDsaError } from '../common/errors';
import { ClassicalKey } from './classical';
import { generateHalf } from './classical-keys';
import { beginPrehash } from './message';

const supported = new Set<CompositeSet>();

/** The algorithm, which is tried once, so that what the runtime lacks never passes for a bad key. */
export function toSupportedSet(algorithm: unknown): CompositeSet {
  const set = toCompositeSet(algorithm);
  const { classical } = set;
  if (classical.type === 'RSA' || supported.has(set)) return set;
  let part = classical.name;
  try {
    new ClassicalKey(classical, generateHalf(classical)).sign(NO_BYTES);
    if (classical.type === 'ECDSA') createECDH(classical.curve);
    part = set.prehash.toUpperCase();
    beginPrehash(set);
  } catch {
    const message = `${set.name} needs ${part}, which this runtime's node:crypto does not have`;
    throw new MlDsaError('WrongAlgorithm', message);
  }
  supported.add(set);
  return set;
}
