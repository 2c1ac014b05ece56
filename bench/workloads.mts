// What is measured, and what an implementation supplies for it.
export const ALGORITHMS = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

/** One key pair of one implementation. What it lacks is left out of the results. */
export interface Subject {
  /** Makes a new key, with the bytes of its public half. */
  keygen(): unknown;
  /** These two use the kept key. */
  sign(message: Uint8Array): Uint8Array;
  verify(message: Uint8Array, signature: Uint8Array): boolean;
  /** These start from the key's bytes. Without them, the kept key is bytes already. */
  signFresh?(message: Uint8Array): Uint8Array;
  /** As signFresh, but from the expanded key where that starts from the seed. */
  signExpanded?(message: Uint8Array): Uint8Array;
  verifyFresh?(message: Uint8Array, signature: Uint8Array): boolean;
  signAsync?(message: Uint8Array): Promise<Uint8Array>;
  verifyAsync?(message: Uint8Array, signature: Uint8Array): Promise<boolean>;
  verifyStream?(chunks: AsyncIterable<Uint8Array>, signature: Uint8Array): Promise<boolean>;
  signBatch?(messages: Uint8Array[]): Promise<Uint8Array[]>;
  verifyBatch?(messages: Uint8Array[], signatures: Uint8Array[]): Promise<boolean[]>;
  /** Makes `count` keys, and gives a function that verifies a signature by each in one batch. */
  batchOverKeys?(count: number, message: Uint8Array): () => Promise<boolean[]>;
  /** Makes a private key that has signed, or a public key that has verified twice. */
  keepPrivateKey?(): unknown;
  keepPublicKey?(message: Uint8Array, signature: Uint8Array): unknown;
}

export type Operation =
  | 'keygen'
  | 'sign'
  | 'verify'
  | 'signFresh'
  | 'signExpanded'
  | 'verifyFresh'
  | 'signAsync'
  | 'verifyAsync'
  | 'verifyStream'
  | 'signBatch'
  | 'verifyBatch'
  | 'signP99'
  | 'privateKeyBytes'
  | 'publicKeyBytes'
  | 'pendingSignBytes'
  | 'pendingVerifyBytes'
  | 'manyKeysBytes';

export interface Workload {
  readonly operation: Operation;
  readonly algorithm: Algorithm;
  readonly messageBytes: number;
  /** Items in a batch, or calls in flight. */
  readonly count: number;
  readonly milliseconds: number;
}

export function workload(
  operation: Operation,
  milliseconds: number,
  changes: Partial<Workload> = {},
): Workload {
  return {
    operation,
    algorithm: 'ML-DSA-65',
    messageBytes: 32,
    count: 1,
    milliseconds,
    ...changes,
  };
}

export function forEachSet(operation: Operation, milliseconds: number): Workload[] {
  return ALGORITHMS.map((algorithm) => workload(operation, milliseconds, { algorithm }));
}

/** The asynchronous ways to sign or verify, by name. */
export function concurrentCalls(
  kind: 'sign' | 'verify',
  milliseconds: number,
  batches: readonly number[],
): Map<string, Workload> {
  return new Map([
    [`\`${kind}Async\`, one at a time`, workload(`${kind}Async`, milliseconds)],
    [`\`${kind}Async\`, 32 in flight`, workload(`${kind}Async`, milliseconds, { count: 32 })],
    ...batches.map((count): [string, Workload] => [
      `\`${kind}Batch\` of ${count.toLocaleString('en')}`,
      workload(`${kind}Batch`, milliseconds, { count }),
    ]),
  ]);
}

/** Messages that are long enough for their hash to take nearly all the time. */
export function of4MB(operation: Operation, milliseconds: number, count = 1): Workload {
  return workload(operation, milliseconds, { messageBytes: 4_000_000, count });
}

/** Microseconds an operation, or bytes; and the longest that the event loop was held, in ms. */
export interface Sample {
  readonly value: number;
  readonly stall?: number;
}
