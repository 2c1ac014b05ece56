// A composite signature against its two halves called directly. It runs as a section, which starts
// this file again under the benchmark's Node.
import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, randomBytes, sign, verify } from 'node:crypto';
import { PrivateKey } from '../dist/index.js';
import { CompositePrivateKey } from '../dist/composite.js';
import { here, median, NODE, type Settings } from './contestants.mts';
import { figure, table } from './report.mts';

const ALGORITHM = 'MLDSA65-ECDSA-P256-SHA512';

/** Microseconds a call. */
function time(call: () => unknown, milliseconds: number): number {
  const start = performance.now();
  let calls = 0;
  while (performance.now() - start < milliseconds) {
    if (!call()) throw new Error('a signature did not verify');
    calls++;
  }
  return (1000 * (performance.now() - start)) / calls;
}

function measure(rounds: number, milliseconds: number): string {
  const message = randomBytes(32);
  const key = CompositePrivateKey.generate(ALGORITHM);
  const mldsa = PrivateKey.generate('ML-DSA-65');
  const ecdsa = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const [whole, first] = [key.sign(message), mldsa.sign(message)];
  const second = sign('sha256', message, ecdsa.privateKey);
  const operations: [string, () => unknown, () => unknown][] = [
    [
      'sign',
      () => key.sign(message),
      () => mldsa.sign(message) && sign('sha256', message, ecdsa.privateKey),
    ],
    [
      'verify',
      () => key.publicKey.verify(message, whole),
      () =>
        mldsa.publicKey.verify(message, first) &&
        verify('sha256', message, ecdsa.publicKey, second),
    ],
  ];
  const rows = operations.map(([name, together, apart]) => {
    // The first round warms up.
    const times = Array.from({ length: rounds + 1 }, () => ({
      ours: time(together, milliseconds),
      halves: time(apart, milliseconds),
    })).slice(1);
    return [
      name,
      figure(median(times.map(({ ours }) => ours))),
      figure(median(times.map(({ halves }) => halves))),
      median(times.map(({ ours, halves }) => ours / halves)).toFixed(2),
    ];
  });
  return table([`\`${ALGORITHM}\``, 'Composite, µs', 'Its two halves, µs', 'Ratio'], rows);
}

export async function composite({ rounds, milliseconds }: Settings): Promise<string> {
  const args = [here('composite.mts'), String(rounds), String(milliseconds)];
  return execFileSync(NODE, args, { encoding: 'utf8' }).trimEnd();
}

if (process.argv[1] === here('composite.mts')) {
  console.log(measure(Number(process.argv[2]), Number(process.argv[3])));
}
