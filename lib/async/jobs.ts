// Jobs for the libuv pool. Making one copies its inputs; running it hands it to the addon.
import { lengthOf } from '../arguments';
import { addon, Status } from '../native';
import { fillRandom, nextRnd, RND_BYTES } from '../random';
import type { Signer } from '../signer';
import { errorOf, MAX_CONTEXT_BYTES } from '../status';
import type { Verifier } from '../verifier';

export type Job<Result> = () => Promise<Result[]>;

export interface VerifyItem {
  readonly verifier: Verifier;
  readonly context: Uint8Array;
  readonly body: Uint8Array;
  readonly signature: Uint8Array;
}

/** Copies `parts` end to end. */
function pack(parts: readonly Uint8Array[]): { data: Uint8Array; lengths: number[] } {
  const lengths = parts.map(lengthOf);
  const data = Buffer.allocUnsafeSlow(lengths.reduce((sum, length) => sum + length, 0));
  let offset = 0;
  parts.forEach((part, index) => {
    data.set(part, offset);
    offset += lengths[index] as number;
  });
  return { data, lengths };
}

/** rnd for `count` signatures, to be wiped. A fixed `rnd` is repeated. */
function rndFor(count: number, rnd: Uint8Array | undefined): Uint8Array {
  if (rnd === undefined && count === 1) return nextRnd();
  const all = Buffer.allocUnsafeSlow(count * RND_BYTES);
  return rnd === undefined ? fillRandom(all) : all.fill(rnd);
}

/** `context` and `rnd` are not copied. Without `rnd`, the signatures are hedged. */
export function signJob(
  signer: Signer,
  form: number,
  context: Uint8Array,
  bodies: readonly Uint8Array[],
  rnd: Uint8Array | undefined,
): Job<Buffer> {
  const { data, lengths } = pack(bodies);
  function start(): Promise<Buffer | number> {
    const used = rndFor(lengths.length, rnd);
    try {
      return addon.signAsync(signer.handle(), form, context, data, new Uint32Array(lengths), used);
    } finally {
      used.fill(0);
    }
  }
  return async () => {
    const result = await start();
    if (typeof result === 'number')
      throw errorOf(result, signer.set, { form, context, body: data });
    const size = signer.set.signature;
    return lengths.map((_, index) => result.subarray(index * size, (index + 1) * size));
  };
}

export function verifyJob(form: number, items: readonly VerifyItem[]): Job<boolean> {
  const verifiers = new Map<Verifier, number>();
  const layout = new Uint32Array(4 * items.length);
  const parts: Uint8Array[] = [];
  items.forEach(({ verifier, context, body, signature }, index) => {
    if (!verifiers.has(verifier)) verifiers.set(verifier, verifiers.size);
    layout[4 * index] = verifiers.get(verifier) as number;
    layout[4 * index + 1] = lengthOf(context);
    layout[4 * index + 2] = lengthOf(body);
    layout[4 * index + 3] = lengthOf(signature);
    parts.push(context, body, signature);
  });
  const { data } = pack(parts);
  return async () => {
    const keys = [...verifiers.keys()];
    const sets = new Uint8Array(keys.map((key) => key.set.id));
    const statuses = await addon.verifyAsync(
      sets,
      keys.map((key) => key.use()),
      form,
      data,
      layout,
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
