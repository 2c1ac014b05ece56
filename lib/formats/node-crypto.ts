import type * as NodeCrypto from 'node:crypto';

/** Loaded on first use: it takes milliseconds, and plain keys do without it. */
export function nodeCrypto(): typeof NodeCrypto {
  return require('node:crypto') as typeof NodeCrypto;
}
