// Times `mldsa/noble` against noble itself, through the same calls, in alternating rounds.
// Every call takes the key as bytes, so both sides expand it every time.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import * as original from '@noble/post-quantum/ml-dsa.js';
import * as ours from '../dist/noble.js';
import { median } from './contestants.mts';
import { figure, table } from './report.mts';

type Dsa = Pick<ours.DSA, 'keygen' | 'sign' | 'verify'> | original.DSA;
type Operation = (dsa: Dsa, index: number) => unknown;

const ROUNDS = 7;
const ROUND_MS = 150;
/** Distinct keys and messages, so that nothing is gained by remembering one. */
const INPUTS = 64;

/** The mean in microseconds: signing time is geometric, so a median of calls would flatter it. */
function measure(operation: Operation, dsa: Dsa): number {
  const start = performance.now();
  let calls = 0;
  while (performance.now() - start < ROUND_MS) operation(dsa, calls++ % INPUTS);
  return ((performance.now() - start) * 1000) / calls;
}

function operationsOf(reference: Dsa): Record<string, Operation> {
  const inputs = Array.from({ length: INPUTS }, () => {
    const message = randomBytes(32);
    const { secretKey, publicKey } = reference.keygen();
    return { message, secretKey, publicKey, signature: reference.sign(message, secretKey) };
  });
  return {
    keygen: (dsa) => dsa.keygen(),
    sign: (dsa, i) => dsa.sign(inputs[i]!.message, inputs[i]!.secretKey),
    verify: (dsa, i) => {
      const { signature, message, publicKey } = inputs[i]!;
      assert.ok(dsa.verify(signature, message, publicKey));
    },
  };
}

export async function noble(): Promise<string> {
  const rows: string[][] = [];
  for (const [name, reference, layer] of [
    ['ml_dsa44', original.ml_dsa44, ours.ml_dsa44],
    ['ml_dsa65', original.ml_dsa65, ours.ml_dsa65],
    ['ml_dsa87', original.ml_dsa87, ours.ml_dsa87],
  ] as const) {
    for (const [label, operation] of Object.entries(operationsOf(reference))) {
      // The first round warms the compiler up.
      const rounds = Array.from({ length: 1 + ROUNDS }, () => ({
        theirs: measure(operation, reference),
        mine: measure(operation, layer),
      })).slice(1);
      const figures = [
        median(rounds.map(({ theirs }) => theirs)),
        median(rounds.map(({ mine }) => mine)),
        median(rounds.map(({ theirs, mine }) => theirs / mine)),
      ];
      rows.push([`${name}.${label}`, ...figures.map(figure)]);
    }
  }
  return table(['Call', 'noble, µs', 'mldsa/noble, µs', 'Speed-up'], rows);
}
