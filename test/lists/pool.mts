// Keys, signatures and verdicts from the model in vectors/model, which follows FIPS 204 line by line
// and has no lanes. It is slow, so its results are computed once, and every list is drawn from them.
import type { Input } from '../../dist/conformance/index.js';
import { HASHES, muOf } from '../../vectors/model/interfaces.mts';
import { ALL_PARAMETERS, type Parameters, Refusal } from '../../vectors/model/parameters.mts';
import { norm, times } from '../../vectors/model/ring.mts';
import { expandMask, hash } from '../../vectors/model/sampling.mts';
import {
  type Attempt,
  commit,
  keyGen,
  type KeyPair,
  signMu,
  verifyMu,
} from '../../vectors/model/scheme.mts';

export interface Key {
  /** mldsa_set. */
  readonly set: number;
  readonly seed: Uint8Array;
  readonly pk: Uint8Array;
  readonly sk: Uint8Array;
}

export interface Entry {
  /** Among the pool's keys. */
  readonly key: number;
  /** mldsa_form. */
  readonly form: number;
  readonly context: Uint8Array;
  readonly body: Uint8Array;
  readonly rnd: Uint8Array;
  readonly signature: Uint8Array;
  readonly badSignature: Uint8Array;
  /** The mldsa_status that it gets. */
  readonly badStatus: number;
  /** For each attempt, how many of the core's checks pass before one fails. */
  readonly passes: Uint8Array;
  /** The commitment hash of each attempt, and of the one that would follow the last. */
  readonly hashes: Uint8Array;
}

export interface List {
  /** As `signBatch` makes it: one key, one context and one rnd. Otherwise all of those vary. */
  readonly isBatch: boolean;
  /** No entry comes twice. `isBad` says which of its signatures is verified. */
  readonly members: readonly { readonly entry: number; readonly isBad: boolean }[];
}

export interface Pool {
  readonly keys: readonly Key[];
  readonly entries: readonly Entry[];
  /** Each mixed entry alone, and then both kinds at each length. */
  readonly lists: readonly List[];
}

/** The most that the addon gives the core at once. */
export const MAX_LENGTH = 256;

const NO_BYTES = new Uint8Array(0);
const ZERO_RND = new Uint8Array(32);
const HASH_NAMES = [...HASHES.keys()];
const [PURE, INTERNAL, MU] = [0, 13, 14];
const STATUSES: Readonly<Record<string, number>> = {
  IncorrectSignatureLength: 4,
  InvalidHintsEncoding: 5,
  InfinityNormViolation: 6,
  InvalidSignature: 7,
};

let state = 1;
/** Seeded, in [0, limit). */
function below(limit: number): number {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}
const bytes = (length: number): Uint8Array => Uint8Array.from(times(length, () => below(256)));
const pick = <T,>(choices: readonly T[]): T => choices[below(choices.length)]!;

function shuffled<T>(items: readonly T[]): T[] {
  const rest = [...items];
  return items.map(() => rest.splice(below(rest.length), 1)[0]!);
}

interface Signer {
  readonly index: number;
  readonly p: Parameters;
  readonly seed: Uint8Array;
  readonly pair: KeyPair;
}

interface Request extends Pick<Entry, 'form' | 'context' | 'body' | 'rnd'> {
  readonly signer: Signer;
}

function inputOf({ form, context, body }: Request): Input {
  if (form === PURE) return { interface: 'pure', message: body, context };
  if (form === INTERNAL) return { interface: 'internal', message: body };
  if (form === MU) return { interface: 'externalMu', mu: body };
  return { interface: 'preHash', hash: HASH_NAMES[form - 1]!, digest: body, context };
}

/** Mostly within three blocks, so that a list's hashes end at different times. */
const message = (): Uint8Array =>
  bytes(below(below(16) === 0 ? pick([2000, 8000, 70_000]) : 3 * 136));

function anyRequest(signer: Signer): Request {
  const prehashed = 1 + below(HASH_NAMES.length);
  const form = pick(
    signer.p.standard ? [PURE, PURE, PURE, prehashed, INTERNAL, MU] : [INTERNAL, MU],
  );
  const length = form === MU ? signer.p.wide : HASHES.get(HASH_NAMES[form - 1] ?? '');
  const body = length === undefined ? message() : bytes(length);
  const context = form < INTERNAL ? bytes(pick([0, below(256), 255])) : NO_BYTES;
  return { signer, form, context, body, rnd: pick([ZERO_RND, bytes(32), bytes(32)]) };
}

/** In the order of attempt.c: each polynomial of r0, of z and of c * t0, and then the hints. */
function passesOf(p: Parameters, { r0, z, ct0, sizes }: Attempt): number {
  const passed = [
    ...r0.map((poly) => norm([poly]) < p.gamma2 - p.beta),
    ...z.map((poly) => norm([poly]) < p.gamma1 - p.beta),
    ...ct0.map((poly) => norm([poly]) < p.gamma2),
    sizes.hints <= p.omega,
  ];
  return [...passed, false].indexOf(false);
}

/** Lines 7 and 11 to 15 of algorithm 7, for an attempt that the model has no need of. */
function commitmentHash(
  { signer: { p, pair }, rnd }: Request,
  mu: Uint8Array,
  kappa: number,
): Buffer {
  const y = expandMask(p, hash(p.wide, pair.key, p.hedged ? rnd : NO_BYTES, mu), kappa);
  const aHat = pair.a.map((row) => row.map(({ poly }) => poly));
  return commit(p, aHat, mu, y).cTilde;
}

function damage(p: Parameters, signature: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(signature);
  const flip = (at: number): Uint8Array => copy.fill(copy[at]! ^ (1 << below(8)), at, at + 1);
  return pick([
    () => flip(below(p.commitment)),
    () => flip(below(copy.length)),
    () => copy.fill(0, p.commitment, p.commitment + 3),
    () => copy.fill(255, -1),
    () => copy.subarray(1),
  ])();
}

function statusOf({ p, pair }: Signer, mu: Uint8Array, signature: Uint8Array): number {
  try {
    verifyMu(p, pair.pk, mu, signature);
    return 0;
  } catch (error) {
    if (error instanceof Refusal) return STATUSES[error.code]!;
    throw error;
  }
}

/** Keeps each key's first request, those that take the fewest attempts, and four that take the most. */
function entriesFrom(requests: readonly Request[]): Entry[] {
  const signed = requests.map((request) => {
    const { p, pair } = request.signer;
    const mu = muOf(p, pair.tr, inputOf(request));
    const { signature, attempts } = signMu(p, pair, mu, request.rnd);
    const passes = Uint8Array.from(attempts, (attempt) => passesOf(p, attempt));
    const isFirst = requests.find(({ signer }) => signer === request.signer) === request;
    const rank = isFirst ? 0 : attempts.length;
    return { rank, request, mu, signature, passes, hashes: attempts.map(({ cTilde }) => cTilde) };
  });
  signed.sort((a, b) => a.rank - b.rank);
  signed.splice(MAX_LENGTH - 4, signed.length - MAX_LENGTH);
  return signed.map(({ request, mu, signature, passes, hashes }) => {
    const { signer, ...inputs } = request;
    if (statusOf(signer, mu, signature) !== 0) throw new Error('the model refuses its signature');
    const badSignature = damage(signer.p, signature);
    const next = commitmentHash(request, mu, passes.length * signer.p.l);
    return {
      ...inputs,
      key: signer.index,
      signature,
      badSignature,
      badStatus: statusOf(signer, mu, badSignature),
      passes,
      hashes: Buffer.concat([...hashes, next]),
    };
  });
}

/** Each key has one. Two in three of the rest are of the cheapest set. */
function mixedRequests(signers: readonly Signer[]): Request[] {
  const cheapest = signers.filter(({ p }) => p === ALL_PARAMETERS[0]);
  return times(MAX_LENGTH, (n) => {
    const request = anyRequest(signers[n] ?? pick(pick([cheapest, cheapest, signers])));
    // A twin differs only in its key, or only in its rnd.
    const { index, p } = request.signer;
    const otherKey = { ...request, signer: signers[index ^ 1]! };
    return [request, p.hedged ? pick([otherKey, { ...request, rnd: bytes(32) }]) : otherKey];
  }).flat();
}

function batchRequests(signer: Signer): Request[] {
  const shared = { signer, form: PURE, context: bytes(5), rnd: ZERO_RND };
  return times(2 * MAX_LENGTH, (n) => ({
    ...shared,
    body: Buffer.concat([Uint8Array.of(n, n >> 8), message()]),
  }));
}

export function makePool(): Pool {
  const signers = ALL_PARAMETERS.flatMap((p) => [p, p]).map((p, index) => {
    const seed = bytes(32);
    return { index, p, seed, pair: keyGen(p, seed) };
  });
  const entries = [mixedRequests(signers), batchRequests(signers[0]!)].flatMap(entriesFrom);
  if (new Set(entries.map(({ badStatus }) => badStatus)).size < Object.keys(STATUSES).length) {
    throw new Error('the pool lacks a kind of bad signature');
  }
  const list = (length: number, isBatch: boolean): List => ({
    isBatch,
    members: shuffled(times(MAX_LENGTH, (n) => (isBatch ? MAX_LENGTH + n : n)))
      .slice(0, length)
      .map((entry) => ({ entry, isBad: below(3) === 0 })),
  });
  // A lone message has a schedule of its own, which two lists would hardly try.
  const alone = times(MAX_LENGTH, (entry) => ({
    isBatch: false,
    members: [{ entry, isBad: entry % 3 === 0 }],
  }));
  return {
    keys: signers.map(({ index, seed, pair: { pk, sk } }) => ({ set: index >> 1, seed, pk, sk })),
    entries,
    lists: [...alone, ...times(MAX_LENGTH, (n) => [list(n + 1, false), list(n + 1, true)]).flat()],
  };
}

/** As native/test/lists/pool.c reads it: the count of words, the words, and the bytes they name. */
export function encodePool({ keys, entries, lists }: Pool): Buffer {
  const offsets = new Map<Uint8Array, number>();
  let size = 0;
  // Entries that share bytes share their address too.
  function span(data: Uint8Array): number[] {
    if (!offsets.has(data)) {
      offsets.set(data, size);
      size += data.length;
    }
    return [offsets.get(data)!, data.length];
  }
  const words = [
    keys.length,
    ...keys.flatMap(({ set, seed, pk, sk }) => [set, ...[seed, pk, sk].flatMap(span)]),
    entries.length,
    ...entries.flatMap((e) => [
      e.key,
      e.form,
      e.badStatus,
      ...[e.context, e.body, e.rnd, e.signature, e.badSignature, e.passes, e.hashes].flatMap(span),
    ]),
    lists.length,
    ...lists.flatMap(({ members }) => [
      members.length,
      ...members.flatMap(({ entry, isBad }) => [entry, Number(isBad)]),
    ]),
  ];
  const head = new Uint8Array(Uint32Array.from([words.length, ...words]).buffer);
  return Buffer.concat([head, ...offsets.keys()]);
}
