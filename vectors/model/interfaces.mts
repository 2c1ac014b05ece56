// Section 5: how each interface makes mu.
import { createHash } from 'node:crypto';
import type { Input } from '../../dist/conformance/index.js';
import { pkDecode } from './encoding.mts';
import { Refusal } from './parameters.mts';
import type { Parameters } from './parameters.mts';
import { hash } from './sampling.mts';
import { signMu, verifyMu } from './scheme.mts';
import type { KeyPair, Signing } from './scheme.mts';

/** In the order of their OIDs, 2.16.840.1.101.3.4.2.1 to .12, with their digests' lengths. */
export const HASHES = new Map([
  ['SHA2-256', 32],
  ['SHA2-384', 48],
  ['SHA2-512', 64],
  ['SHA2-224', 28],
  ['SHA2-512/224', 28],
  ['SHA2-512/256', 32],
  ['SHA3-224', 28],
  ['SHA3-256', 32],
  ['SHA3-384', 48],
  ['SHA3-512', 64],
  ['SHAKE-128', 32],
  ['SHAKE-256', 64],
]);

export function preHash(name: string, message: Uint8Array): Buffer {
  const nodeName = name.replace('SHA2-', 'SHA').replace('SHAKE-', 'SHAKE').replace('/', '-');
  return createHash(nodeName, { outputLength: HASHES.get(name) })
    .update(message)
    .digest();
}

function oidOf(name: string): Buffer {
  const arc = [...HASHES.keys()].indexOf(name) + 1;
  return Buffer.concat([Buffer.from('06096086480165030402', 'hex'), Uint8Array.of(arc)]);
}

/** M' of algorithms 2 to 5. The older revisions sign the bare message. */
export function format(
  p: Parameters,
  input: Exclude<Input, { interface: 'externalMu' }>,
): Uint8Array {
  if (!p.standard || input.interface === 'internal') return input.message!;
  const context = input.context ?? new Uint8Array(0);
  if (context.length > 255) throw new Refusal('InvalidContext');
  const header = (domain: number): Uint8Array[] => [Uint8Array.of(domain, context.length), context];
  if (input.interface === 'pure') return Buffer.concat([...header(0), input.message]);
  if (input.digest.length !== HASHES.get(input.hash)) throw new Refusal('IncorrectDigestLength');
  return Buffer.concat([...header(1), oidOf(input.hash), input.digest]);
}

export function muOf(p: Parameters, tr: Uint8Array, input: Input): Uint8Array {
  return input.interface === 'externalMu' ? input.mu : hash(p.wide, tr, format(p, input));
}

export function sign(p: Parameters, pair: KeyPair, input: Input, rnd?: Uint8Array): Signing {
  return signMu(p, pair, muOf(p, pair.tr, input), rnd);
}

/** Returns only if the signature is valid. */
export function verify(p: Parameters, pk: Uint8Array, input: Input, signature: Uint8Array): void {
  const tr = hash(p.tr, pk);
  pkDecode(p, pk);
  verifyMu(p, pk, muOf(p, tr, input), signature);
}
