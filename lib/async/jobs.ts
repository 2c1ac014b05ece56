// Jobs for the libuv pool. Making one copies its inputs; running it hands it to the addon.
import { lengthOf, NO_BYTES } from '../common/arguments';
import { addon, Status } from '../addon/native';
import type { Signer } from '../keys/signer';
import { errorOf, MAX_CONTEXT_BYTES } from '../keys/status';
import type { Verifier } from '../keys/verifier';
import { Packed } from './packed';

export type Job<Result> = () => Promise<Result[]>;

export interface VerifyItem {
  readonly verifier: Verifier;
  readonly context: Uint8Array;
  readonly body: Uint8Array;
  readonly signature: Uint8Array;
}

/** `context` and `rnd` are not copied. Without `rnd`, the signatures are hedged. */
export function signJob(
  signer: Signer,
  form: number,
  context: Uint8Array,
  bodies: readonly Uint8Array[],
  rnd: Uint8Array | undefined,
): Job<Buffer<ArrayBuffer>> {
  const packed = new Packed(bodies);
  const count = bodies.length;
  const start = (data: Uint8Array): Promise<Buffer<ArrayBuffer> | number> =>
    addon.signAsync(signer.handle(), form, context, data, packed.lengths, rnd);
  return async () => {
    const result = await packed.consume(start);
    if (typeof result === 'number')
      throw errorOf(result, signer.set, { form, context, body: NO_BYTES });
    if (count === 1) return [result];
    const size = signer.set.signature;
    return Array.from({ length: count }, (_, i) => result.subarray(i * size, (i + 1) * size));
  };
}

export function verifyJob(form: number, items: readonly VerifyItem[]): Job<boolean> {
  const keys: Verifier[] = [];
  const parts: Uint8Array[] = [];
  const layout = new Uint32Array(4 * items.length);
  items.forEach(({ verifier, context, body, signature }, i) => {
    const known = keys.indexOf(verifier);
    layout[4 * i] = known >= 0 ? known : keys.push(verifier) - 1;
    layout[4 * i + 1] = lengthOf(context);
    layout[4 * i + 2] = lengthOf(body);
    layout[4 * i + 3] = lengthOf(signature);
    parts.push(context, body, signature);
  });
  const packed = new Packed(parts);
  return async () => {
    const sets = new Uint8Array(keys.map((key) => key.set.id));
    const bytes = keys.map((key) => key.use());
    const statuses = await packed.consume((data) =>
      addon.verifyAsync(sets, bytes, form, data, layout),
    );
    const verdicts: boolean[] = [];
    for (const status of statuses) verdicts.push(status === Status.ok);
    return verdicts;
  };
}

export async function runAlone<Result>(job: Job<Result>): Promise<Result> {
  return (await job())[0] as Result;
}

/** Whether the core would go on to the hash: if not, there is no need to copy or read anything. */
export function isWorthVerifying({
  verifier,
  context,
  signature,
}: Omit<VerifyItem, 'body'>): boolean {
  return lengthOf(context) <= MAX_CONTEXT_BYTES && lengthOf(signature) === verifier.set.signature;
}
