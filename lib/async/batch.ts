// Many messages at once, cut into jobs of a few milliseconds at most.
import {
  copyOf,
  describe,
  lengthOf,
  NO_BYTES,
  toBytes,
  toMessage,
  toOptions,
} from '../common/arguments';
import { Form } from '../addon/native';
import { type Settings, toContext } from '../keys/options';
import type { Signer } from '../keys/signer';
import { contextError, MAX_CONTEXT_BYTES } from '../keys/status';
import type { Verifier } from '../keys/verifier';
import { isWorthVerifying, signJob, type VerifyItem, verifyJob } from './jobs';
import { jobSize, runBatch, type Share } from './scheduler';
import { signChunks, verifyChunks } from './single';
import { SLICE_BYTES } from './stream';

const SIGNATURES_PER_JOB = [8, 128] as const;
/** More would push the copies of their signatures out of the L2 cache. */
const VERIFICATIONS_PER_JOB = [16, 64] as const;
/** A job holds a copy of each key's expansion. */
const KEYS_PER_JOB = 8;
/** Reading an item takes about as long as copying this many bytes. */
const ITEM_COST = 1024;

function toList(value: unknown, name: string): readonly unknown[] {
  if (Array.isArray(value)) return Array.prototype.slice.call(value) as unknown[];
  throw new TypeError(`${name} must be an array; got ${describe(value)}`);
}

/** A message too long for one job has a share to itself, and is hashed in slices. */
function longShare<Result>(
  index: number,
  body: Uint8Array,
  run: (chunks: Uint8Array[]) => Promise<Result>,
): Share<Result> {
  const cost = lengthOf(body);
  const kept = cost <= 16 * SLICE_BYTES ? copyOf(body) : body;
  return { job: async () => [await run([kept])], end: index + 1, cost };
}

export function signBatch(
  signer: Signer,
  value: unknown,
  options: Settings,
): Promise<Buffer<ArrayBuffer>[]> {
  const messages = toList(value, 'messages');
  const settings = { ...options, context: copyOf(toBytes(options.context, 'context')) };
  // Even an empty batch refuses a destroyed key and an overlong context.
  signer.handle();
  if (lengthOf(settings.context) > MAX_CONTEXT_BYTES) throw contextError(settings.context);

  function shareFrom(start: number): Share<Buffer<ArrayBuffer>> {
    const size = jobSize(messages.length - start, ...SIGNATURES_PER_JOB);
    const bodies: Uint8Array[] = [];
    let bytes = 0;
    for (let i = start; i < messages.length && bodies.length < size && bytes < SLICE_BYTES; i++) {
      const body = toMessage(messages[i], `messages[${i}]`);
      if (lengthOf(body) > SLICE_BYTES) {
        if (i > start) break;
        return longShare(i, body, (chunks) => signChunks(signer, chunks, settings));
      }
      bodies.push(body);
      bytes += lengthOf(body);
    }
    const job = signJob(signer, Form.pure, settings.context, bodies, settings.rnd);
    return { job, end: start + bodies.length, cost: bytes + bodies.length * ITEM_COST };
  }
  return runBatch(messages.length, shareFrom, settings.signal);
}

const ITEM_FIELDS = ['publicKey', 'message', 'signature', 'context'] as const;

export function verifyBatch(
  value: unknown,
  verifierOf: (key: unknown, name: string) => Verifier,
  { signal }: Settings,
): Promise<boolean[]> {
  const list = toList(value, 'items');

  function readItem(index: number): VerifyItem {
    try {
      const { publicKey, message, signature, context } = toOptions(
        list[index] ?? null,
        ITEM_FIELDS,
        'the item',
      );
      const item = {
        verifier: verifierOf(publicKey, 'publicKey'),
        context: toContext(context, 'context'),
        body: toMessage(message, 'message'),
        signature: toBytes(signature, 'signature'),
      };
      // With no signature it fails just the same, and nothing is copied.
      return isWorthVerifying(item)
        ? item
        : { ...item, context: NO_BYTES, body: NO_BYTES, signature: NO_BYTES };
    } catch (error) {
      throw error instanceof TypeError ? new TypeError(`items[${index}]: ${error.message}`) : error;
    }
  }

  function shareFrom(start: number): Share<boolean> {
    const size = jobSize(list.length - start, ...VERIFICATIONS_PER_JOB);
    const items: VerifyItem[] = [];
    const keys = new Set<Verifier>();
    let bytes = 0;
    for (let i = start; i < list.length && items.length < size && bytes < SLICE_BYTES; i++) {
      const item = readItem(i);
      const { verifier, body } = item;
      if (keys.add(verifier).size > KEYS_PER_JOB) break;
      if (lengthOf(body) > SLICE_BYTES) {
        if (i > start) break;
        const signature = copyOf(item.signature);
        const settings = { context: copyOf(item.context), signal };
        return longShare(i, body, (chunks) => verifyChunks(verifier, chunks, signature, settings));
      }
      items.push(item);
      bytes += lengthOf(body) + lengthOf(item.signature);
    }
    return {
      job: verifyJob(Form.pure, items),
      end: start + items.length,
      cost: bytes + items.length * ITEM_COST,
    };
  }
  return runBatch(list.length, shareFrom, signal);
}
