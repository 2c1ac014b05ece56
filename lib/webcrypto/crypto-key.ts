// The CryptoKey objects that callers hold, and the key that stands behind each.
import { seedIfKnown } from '../formats/export';
import { withScratch } from '../formats/scratch';
import { PrivateKey } from '../keys/private-key';
import type { PublicKey } from '../keys/public-key';
import type { Format, Usage } from './arguments';
import { callPlatform, platformHas } from './platform';
import type { CryptoKey } from './types';

/** What a CryptoKey is and may do. Its own `usages` and `algorithm` are open to changes. */
export interface Slots {
  readonly key: PrivateKey | PublicKey;
  readonly extractable: boolean;
  readonly usages: readonly Usage[];
}

const slots = new WeakMap<object, Slots>();

/** Undefined for anything that this package did not make. */
export function slotsOf(value: unknown): Slots | undefined {
  return slots.get(value as object);
}

export function usageOf(key: PrivateKey | PublicKey): 'sign' | 'verify' {
  return key instanceof PrivateKey ? 'sign' : 'verify';
}

const PlatformKey = (globalThis as { CryptoKey?: { prototype: object } }).CryptoKey;

/** For a key that the platform cannot hold. */
function standIn({ key, extractable, usages }: Slots): CryptoKey {
  const shown = {
    type: key instanceof PrivateKey ? 'private' : 'public',
    extractable,
    algorithm: { name: key.algorithm },
    usages: [...usages],
  };
  const prototype = Object.create(PlatformKey?.prototype ?? Object.prototype, {
    [Symbol.toStringTag]: { value: 'CryptoKey' },
    [Symbol.for('nodejs.util.inspect.custom')]: {
      value: (_depth: number, options: object, inspect: (...args: object[]) => string) =>
        `CryptoKey ${inspect(shown, options)}`,
    },
  }) as object;
  for (const [name, value] of Object.entries(shown)) {
    Object.defineProperty(prototype, name, { value, enumerable: true });
  }
  // `structuredClone` refuses a proxy. A plain object would arrive as `{}`, with the key lost.
  return new Proxy(Object.create(prototype) as CryptoKey, {});
}

function platformKey({ key, extractable, usages }: Slots): Promise<CryptoKey> | undefined {
  if (!platformHas(key.algorithm)) return undefined;
  const importKey = (format: Format, bytes: Uint8Array): Promise<CryptoKey> =>
    callPlatform('importKey', format, bytes, key.algorithm, extractable, usages);
  if (!(key instanceof PrivateKey)) return importKey('raw-public', key.export('raw'));
  return withScratch((scratch) => {
    const seed = seedIfKnown(key, scratch);
    return seed && importKey('raw-seed', seed);
  });
}

/** A real CryptoKey wherever the platform can make one, so that its other APIs take it. */
export async function createCryptoKey(held: Slots): Promise<CryptoKey> {
  const cryptoKey = (await platformKey(held)) ?? standIn(held);
  slots.set(cryptoKey, held);
  return cryptoKey;
}
