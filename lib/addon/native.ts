// The addon's interface, and the choice of its back end.
import { describeName, type PlainBuffer } from '../common/arguments';
import { loadAddon } from './load';

export type Backend = 'portable' | 'avx2' | 'avx512' | 'neon';

/** mldsa_status in native/core/mldsa.h. */
export const Status = {
  ok: 0,
  invalidContext: 1,
  incorrectMuLength: 2,
  incorrectDigestLength: 3,
  incorrectSignatureLength: 4,
  invalidHintsEncoding: 5,
  infinityNormViolation: 6,
  invalidSignature: 7,
  invalidPrivateKey: 8,
  signingFailed: 9,
} as const;

/** mldsa_form in native/core/mldsa.h. Forms 1 to 12 are the hashes in hashes.ts. */
export const Form = { pure: 0, internal: 13, mu: 14 } as const;

/** A private key in native memory. */
export interface KeyHandle {
  readonly opaque: unique symbol;
}

type Bytes = Uint8Array;

/** A public key's encoding, or the serial number of its kept expansion. */
export type PublicKeyArgument = Bytes | number;

/** A signature, the state of a hash, or a status. */
export type Outcome = PlainBuffer | number;

/** Without `rnd`, the signature is hedged. */
type SignArguments = [
  key: KeyHandle,
  form: number,
  context: Bytes,
  body: Bytes,
  rnd: Bytes | undefined,
];
type VerifyArguments = [
  set: number,
  key: PublicKeyArgument,
  form: number,
  context: Bytes,
  body: Bytes,
  signature: Bytes,
];

/** A number in place of another result is a status. */
interface Addon {
  /** Those that this CPU can run, the fastest first. */
  readonly backends: Backend[];
  /** How many expansions of public keys it keeps. */
  readonly keptKeys: number;
  /** False if the back end fails its self-test. */
  selectBackend(index: number): boolean;

  /** Without a seed, it takes one from the operating system. */
  generateKey(
    set: number,
    seed: Bytes | undefined,
    publicKeyOut: Bytes,
    expandNow?: true,
  ): KeyHandle;
  importKey(set: number, sk: Bytes, publicKeyOut: Bytes): KeyHandle | number;
  exportSeed(key: KeyHandle): PlainBuffer | undefined;
  exportExpanded(key: KeyHandle): PlainBuffer;
  destroyKey(key: KeyHandle): void;
  /** Zeroes this thread's vector registers and the stack below the caller. */
  wipeTraces(): void;

  /**
   * Expands the key and gives its serial number, unless requests use every place. The last
   * `keptKeys` serial numbers are valid.
   */
  keepPublicKey(set: number, pk: Bytes): number | undefined;

  sign(...args: SignArguments): Outcome;
  verify(...args: VerifyArguments): number;

  /** These three copy their arguments, and give a ticket to be run or dropped once. */
  holdSign(...args: SignArguments): number;
  holdVerify(...args: VerifyArguments): number;
  /** Takes what was appended since the last slice. */
  holdAbsorb(slicer: number, state: Bytes): number;
  drop(ticket: number): void;
  runNow(tickets: Uint32Array): Outcome[];
  runOnPool(tickets: Uint32Array): Promise<Outcome[]>;
  /** Resolves when the event loop has turned. Unlike a timer, no test runner can fake it. */
  nextTurn(): Promise<unknown>;

  /** The state of a hash goes from the first, through `holdAbsorb`, to the second. */
  beginMu(set: number, key: PublicKeyArgument, context: Bytes): Bytes | number;
  finishMu(state: Bytes, rest: Bytes): PlainBuffer;

  /** A slicer gathers the copies of one long message, and must be closed. */
  openSlicer(): number;
  /** If the slice's memory must grow, it grows to at least `capacity`. */
  appendToSlice(slicer: number, bytes: Bytes, capacity: number): void;
  closeSlicer(slicer: number): void;
}

/** @internal These three are set by `openAddon`. */
export let addon: Addon;
/** @internal */
export let backend: Backend;
/** @internal */
export let availableBackends: readonly Backend[];

function selectBackend(loaded: Addon, wanted: string | undefined): Backend {
  const index = wanted ? loaded.backends.indexOf(wanted as Backend) : 0;
  const name = loaded.backends[index];
  if (name === undefined) {
    throw new Error(
      `MLDSA_BACKEND is ${describeName(wanted)}, which is unknown or which this CPU cannot run; ` +
        `unset it or choose from ${loaded.backends.join(', ')}`,
    );
  }
  if (!loaded.selectBackend(index)) {
    throw new Error(
      `the ${name} back end of mldsa failed its self-test, so the binary or the CPU is faulty; ` +
        'reinstall the package, and report it if it happens again',
    );
  }
  return name;
}

/**
 * Loads the binary, once. Each entry point calls this as it loads. Importing a module does not, so
 * that the command's help and `mldsa build` work where no binary does.
 */
export function openAddon(): void {
  if (addon !== undefined) return;
  const loaded = loadAddon() as Addon;
  backend = selectBackend(loaded, process.env['MLDSA_BACKEND']);
  availableBackends = Object.freeze([...loaded.backends]);
  addon = loaded;
}
