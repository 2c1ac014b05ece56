import type { Bytes, Message } from '../common/arguments';
import { batches } from './lazy';
import { type Cancel, readOptions } from './options';
import { type PublicKey, verifierOf } from './public-key';

export interface BatchItem {
  publicKey: PublicKey;
  message: Message;
  signature: Bytes;
  context?: Message | undefined;
}

/**
 * Verifies on the libuv pool (three threads by default), with one verdict for each item, in order.
 * Leave the items unchanged until the promise settles. Rejects with a `TypeError` that names an item
 * of the wrong type, or with `InputTooLarge` for more than 2²⁴ items.
 */
export async function verifyBatch(
  items: readonly BatchItem[],
  options?: Cancel,
): Promise<boolean[]> {
  return batches().verifyBatch(items, verifierOf, readOptions(options, ['signal']));
}
