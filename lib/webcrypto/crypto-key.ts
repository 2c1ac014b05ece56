// The CryptoKey objects that callers hold, and the key that stands behind each.
import { inspect, type InspectOptions } from 'node:util';
import { seedIfKnown } from '../formats/export';
import { withScratch } from '../formats/scratch';
import { PrivateKey } from '../keys/private-key';
import type { PublicKey } from '../keys/public-key';
import { type Format, isObject, type Usage } from './arguments';
import { callPlatform, inheriting, type Method, platformHas } from './platform';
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

/** On every stand-in: the methods of the copy of this package that made it. */
const MAKER = Symbol.for('mldsa.webcrypto.maker');

type Attributes = Pick<CryptoKey, 'type' | 'extractable' | 'algorithm' | 'usages'>;

/** Deep equality sees only own enumerable properties, so a stand-in has one: this. */
class Identity {
  readonly attributes: Attributes;
  /** `structuredClone` refuses it, where a stand-in would otherwise arrive with its key lost. */
  readonly publicKey: object;

  constructor({ key, extractable, usages }: Slots) {
    const isPrivate = key instanceof PrivateKey;
    const type = isPrivate ? 'private' : 'public';
    const algorithm = { name: key.algorithm };
    this.attributes = Object.freeze({
      type,
      extractable,
      algorithm,
      usages: [...usages],
    } as Attributes);
    this.publicKey = (isPrivate ? key.publicKey : key).identity;
  }

  /** A CryptoKey is `{}` in JSON. */
  toJSON(): undefined {}
}

type StandIn = CryptoKey & { readonly identity: Identity };

const STAND_IN = inheriting(PlatformKey?.prototype ?? Object.prototype);

Object.defineProperties(STAND_IN, {
  [Symbol.toStringTag]: { value: 'CryptoKey' },
  [inspect.custom]: {
    value(this: StandIn, _depth: number, options: InspectOptions) {
      return `CryptoKey ${inspect(this.identity.attributes, options)}`;
    },
  },
});

for (const name of ['type', 'extractable', 'algorithm', 'usages'] as const) {
  Object.defineProperty(STAND_IN, name, {
    enumerable: true,
    get(this: Partial<StandIn>) {
      return this.identity?.attributes[name];
    },
  });
}

/** For a key that the platform cannot hold. */
function standIn(held: Slots): CryptoKey {
  const identity = { value: Object.freeze(new Identity(held)), enumerable: true };
  return Object.create(STAND_IN, { identity }) as CryptoKey;
}

/** Lets the copy of this package that replaces ours as the global hand our stand-ins back. */
export function setMaker(methods: Record<string, Method>): void {
  Object.defineProperty(STAND_IN, MAKER, { value: methods });
}

/** The methods that can use a stand-in from another copy of this package. */
export function makerOf(value: unknown): Record<string, Method> | undefined {
  if (!isObject(value) || slots.has(value) || Object.prototype.isPrototypeOf.call(STAND_IN, value))
    return undefined;
  return value[MAKER] as Record<string, Method> | undefined;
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
