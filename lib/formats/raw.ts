// Keys with no structure around them, which only their length identifies.
import { ALGORITHMS, type Algorithm, sizes } from '../common/algorithms';
import { MlDsaError } from '../common/errors';
import type { Encoding, KeyEntry, PrivateMaterial } from './material';
import { malformed } from './refusals';

export const SEED_LENGTH = 32;

/** The private keys of Dilithium 3.0 and 3.1. Their public keys are as long as ML-DSA's. */
const ROUND_3_LENGTHS = [2544, 4016, 4880, 2528, 4000, 4864];

export function refuseRound3(length: number): void {
  const isRound3 = ROUND_3_LENGTHS.some(
    (alone, i) => length === alone || length === alone + sizes[ALGORITHMS[i % 3]!].publicKey,
  );
  if (!isRound3) return;
  throw new MlDsaError(
    'WrongAlgorithm',
    `this has the size of a round-3 Dilithium key (${length} bytes), which is not ML-DSA; ` +
      'mldsa/legacy reads those',
  );
}

/** An expanded key followed by its public key, as liboqs stores them. */
export function splitKeyPair(algorithm: Algorithm, pair: Uint8Array): PrivateMaterial {
  const { expanded } = sizes[algorithm];
  const publicKeys = [pair.subarray(expanded)];
  return { algorithm, form: 'key pair', expanded: pair.subarray(0, expanded), publicKeys };
}

function openSeed(seed: Uint8Array, algorithm: Algorithm | undefined): PrivateMaterial {
  if (algorithm !== undefined) return { algorithm, form: 'seed', seed, publicKeys: [] };
  throw malformed(
    'this has the size of a seed, which does not say what it is for: ' +
      `give the algorithm (${ALGORITHMS.join(', ')})`,
  );
}

export function rawEntry(bytes: Uint8Array, encoding: Encoding): KeyEntry | undefined {
  const raw = { encoding, structure: 'raw' } as const;
  if (bytes.length === SEED_LENGTH) {
    return { ...raw, kind: 'private', open: ({ algorithm }) => openSeed(bytes, algorithm) };
  }
  for (const algorithm of ALGORITHMS) {
    const { publicKey, expanded } = sizes[algorithm];
    switch (bytes.length) {
      case publicKey:
        return { ...raw, kind: 'public', open: () => ({ algorithm, publicKey: bytes }) };
      case expanded:
        return {
          ...raw,
          kind: 'private',
          open: () => ({ algorithm, form: 'expanded', expanded: bytes, publicKeys: [] }),
        };
      case expanded + publicKey:
        return { ...raw, kind: 'private', open: () => splitKeyPair(algorithm, bytes) };
    }
  }
  return undefined;
}

export function algorithmOfSignature(length: number): Algorithm | undefined {
  return ALGORITHMS.find((algorithm) => sizes[algorithm].signature === length);
}

/** Throws if `length` is that of something which is often taken for an ML-DSA key. */
export function refuseLookalike(length: number): void {
  refuseRound3(length);
  const signer = algorithmOfSignature(length);
  if (signer !== undefined) {
    throw malformed(`this has the size of an ${signer} signature; expected a key`);
  }
}
