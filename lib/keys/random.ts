// The system's random bytes. Whoever takes some wipes them after use.

export const RND_BYTES = 32;

let nodeCrypto: typeof import('node:crypto') | undefined;

/** Fresh bytes, never in Node's shared pool nor on a heap that the garbage collector copies. */
export function fillRandom(bytes: Uint8Array): Uint8Array {
  // Loading node:crypto takes longer than loading this whole package.
  nodeCrypto ??= require('node:crypto') as typeof import('node:crypto');
  return nodeCrypto.randomFillSync(bytes);
}

const reserve = new Uint8Array(new ArrayBuffer(128 * RND_BYTES));
let used = reserve.length;

/** rnd for one signature, to be used at once. It is fetched in bulk; seeds never are. */
export function nextRnd(): Uint8Array {
  if (used === reserve.length) {
    fillRandom(reserve);
    used = 0;
  }
  used += RND_BYTES;
  return reserve.subarray(used - RND_BYTES, used);
}
