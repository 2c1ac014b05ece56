// The options of signing and verification.
//
// A getter on an options object can run any code, so each option is read once, and all are read
// before any argument's bytes are looked at.
import {
  type Bytes,
  describe,
  lengthOf,
  type Message,
  NO_BYTES,
  toBytes,
  toMessage,
  toOptions,
} from './arguments';
import { lengthError } from './errors';

export interface VerifyOptions {
  /** Binds the signature to a purpose. At most 255 bytes; empty by default. */
  context?: Message | undefined;
}

export interface SignOptions extends VerifyOptions {
  /** By default signing is hedged with 32 fresh bytes from the system's generator. */
  deterministic?: boolean | undefined;
  /** Your own 32 bytes of rnd. Not together with `deterministic: true`. */
  random?: Bytes | undefined;
}

export interface Cancel {
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export interface Settings {
  readonly context: Uint8Array;
  /** Undefined for hedged signing. */
  readonly rnd: Uint8Array | undefined;
  readonly signal: AbortSignal | undefined;
}

type OptionName = keyof (SignOptions & Cancel);

export const RND_BYTES = 32;
export const ZERO_RND: Uint8Array = new Uint8Array(new ArrayBuffer(RND_BYTES));
const DEFAULTS: Settings = { context: NO_BYTES, rnd: undefined, signal: undefined };

export function toContext(value: unknown, name: string): Uint8Array {
  return value === undefined ? NO_BYTES : toMessage(value, name);
}

export function toRnd(random: unknown): Uint8Array {
  const rnd = toBytes(random, 'random');
  if (lengthOf(rnd) !== RND_BYTES)
    throw lengthError('IncorrectRandomLength', 'random', RND_BYTES, rnd);
  return rnd;
}

function toSignal(value: unknown): AbortSignal | undefined {
  const signal = value as AbortSignal | null | undefined;
  // By shape, because test runners and Electron have several realms.
  if (
    signal === undefined ||
    (typeof signal?.aborted === 'boolean' && typeof signal.addEventListener === 'function')
  ) {
    return signal;
  }
  throw new TypeError(`signal must be an AbortSignal; got ${describe(value)}`);
}

/** Checks options of which only `known` are allowed. */
export function readOptions(value: unknown, known: readonly OptionName[]): Settings {
  if (value === undefined) return DEFAULTS;
  const { context, deterministic, random, signal } = toOptions(value, known);
  if (deterministic !== undefined && typeof deterministic !== 'boolean') {
    throw new TypeError(`deterministic must be a boolean; got ${describe(deterministic)}`);
  }
  if (deterministic && random !== undefined) {
    throw new TypeError('give either deterministic or random, not both');
  }
  return {
    signal: toSignal(signal),
    context: toContext(context, 'context'),
    rnd: deterministic ? ZERO_RND : random === undefined ? undefined : toRnd(random),
  };
}
