// Makes keys and signatures with the model, and remembers what each came from, so that it can be
// written as a recipe.
import assert from 'node:assert/strict';
import type { Input, Case, Keys, Recipe } from '../../dist/conformance/index.js';
import { sha256Hex, toHex } from '../../dist/conformance/index.js';
import { nameOf } from '../model/index.mts';
import { sign } from '../model/interfaces.mts';
import type { Parameters } from '../model/parameters.mts';
import { keyGen } from '../model/scheme.mts';
import type { KeyPair, Signing } from '../model/scheme.mts';
import { BASELINE_SEED, readFound } from './found.mts';
import type { Found } from './found.mts';
import type { Goal, KeyTrace } from './goals.mts';

export type Draft = Omit<Case, 'tcId' | 'algorithm'> & { catches: string[] };

/** A key pair, with the forms in which signing and verification cases show it. */
export interface Identity {
  seed: Uint8Array;
  pair: KeyTrace;
  signing: Keys;
  verifying: Keys;
}

type Origin = Pick<Recipe, 'from' | 'seed' | 'msg'> & { base: Uint8Array };

export const text = (value: string): Buffer => Buffer.from(value);
export const counting = (length: number): Uint8Array => Uint8Array.from({ length }, (_, i) => i);
export const pure = (message: Uint8Array, context?: Uint8Array): Input & { interface: 'pure' } => ({
  interface: 'pure',
  message,
  context,
});
export const MESSAGE = text('ML-DSA');

/** Runs of differing bytes that are closer than this are cheaper to write as one. */
const EDIT_GAP = 12;

function editsBetween(base: Uint8Array, bytes: Uint8Array): Recipe['edits'] {
  const runs: [number, number][] = [];
  for (const [at, byte] of bytes.entries()) {
    if (byte === (base[at] ?? 0)) continue;
    const last = runs.at(-1);
    if (last && at - last[1] < EDIT_GAP) last[1] = at + 1;
    else runs.push([at, at + 1]);
  }
  if (runs.length === 0) return undefined;
  return runs.map(([at, end]) => ({ at, bytes: toHex(bytes.subarray(at, end)) }));
}

export class Workshop {
  readonly p: Parameters;
  readonly baseline: Identity;
  /** The baseline key's signature of `MESSAGE`. */
  readonly signed: Signing;
  readonly #origins = new WeakMap<Uint8Array, Origin>();
  readonly #found: Found[string];

  constructor(p: Parameters) {
    this.p = p;
    this.#found = readFound()[nameOf(p)] ?? {};
    this.baseline = this.identity(BASELINE_SEED);
    this.signed = this.signMessage(MESSAGE);
  }

  /** Traces what the search found for a goal, and confirms that the goal holds. */
  confirm<Subject, Trace, Clue = number>(
    goal: Pick<Goal<Trace>, 'name' | 'holds'>,
    make: (clue: Clue) => Subject,
    traceOf: (subject: Subject) => Trace,
  ): Subject {
    const clue = this.#found[goal.name];
    const advice = `${nameOf(this.p)}, "${goal.name}": run vectors/search.mts`;
    assert(clue !== undefined, `nothing was found for ${advice}`);
    const subject = make(clue as Clue);
    assert(goal.holds(traceOf(subject)), `the trace does not confirm ${advice}`);
    return subject;
  }

  identity(seed: Uint8Array): Identity {
    const pair = keyGen(this.p, seed);
    this.#origins.set(pair.pk, { from: 'publicKey', seed: toHex(seed), base: pair.pk });
    this.#origins.set(pair.sk, { from: 'privateKey', seed: toHex(seed), base: pair.sk });
    const verifying = { publicKey: pair.pk };
    return { seed, pair, signing: { seed, expanded: pair.sk, ...verifying }, verifying };
  }

  /** For a case whose own input and rnd these are. */
  sign(input: Input, rnd?: Uint8Array, { seed, pair }: Identity = this.baseline): Signing {
    const signing = sign(this.p, pair, input, rnd);
    this.#origins.set(signing.signature, {
      from: 'signature',
      seed: toHex(seed),
      base: signing.signature,
    });
    return signing;
  }

  /** For a case with any input. */
  signMessage(message: Uint8Array): Signing {
    const signing = this.sign(pure(message));
    this.#origins.get(signing.signature)!.msg = toHex(message);
    return signing;
  }

  /** Signs with a key that no seed gives. */
  signWith(pair: KeyPair, input: Input): Signing {
    const signing = sign(this.p, pair, input);
    this.derive(this.sign(input).signature, signing.signature);
    return signing;
  }

  /** Notes that `bytes` is best written as changes to `parent`. */
  derive<Bytes extends Uint8Array>(parent: Uint8Array, bytes: Bytes): Bytes {
    this.#origins.set(bytes, this.#origins.get(parent)!);
    return bytes;
  }

  edit(parent: Uint8Array, change: (copy: Buffer) => unknown): Buffer {
    const copy = Buffer.from(parent);
    change(copy);
    return this.derive(parent, copy);
  }

  flip(parent: Uint8Array, at: number, mask = 1): Buffer {
    return this.edit(parent, (copy) => (copy[at]! ^= mask));
  }

  /** Drops bytes from the end, or adds zeros. */
  resize(parent: Uint8Array, change: number): Buffer {
    return this.derive(parent, Buffer.concat([parent], parent.length + change));
  }

  /** The shortest way to write `bytes`. */
  encode(bytes: Uint8Array): string | Recipe {
    const origin = this.#origins.get(bytes);
    if (origin === undefined) return toHex(bytes);
    const { base, ...source } = origin;
    const length = bytes.length === base.length ? undefined : bytes.length;
    const sha256 = sha256Hex(bytes);
    const recipes = [undefined, 32].map((keep) => ({
      ...source,
      keep,
      length,
      edits: editsBetween(base.subarray(0, keep), bytes),
      sha256,
    }));
    return [...recipes, toHex(bytes)].reduce((best, next) =>
      JSON.stringify(next).length < JSON.stringify(best).length ? next : best,
    );
  }
}
