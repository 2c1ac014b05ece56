// Searches for each goal that vectors/found.json lacks, or whose entry no longer meets it, and
// records what does. Arguments name algorithms; the default is all twelve.
import { writeFileSync } from 'node:fs';
import { PrivateKey } from '../dist/index.js';
import { HUNDREDS_OF_ATTEMPTS, withLargeT0 } from './cases/crafted-t0.mts';
import {
  BASELINE_SEED,
  FOUND_PATH,
  numberedMessage,
  numberedSeed,
  readFound,
} from './cases/found.mts';
import { ENDS_IN_ZERO, keyGoals, MANY, messageGoals } from './cases/goals.mts';
import type { Goal, KeyTrace } from './cases/goals.mts';
import { canReachCt0Bound, LargeCt0 } from './cases/large-ct0.mts';
import { nameOf } from './model/index.mts';
import { sign } from './model/interfaces.mts';
import { ALL_PARAMETERS } from './model/parameters.mts';
import type { Parameters } from './model/parameters.mts';
import { hash } from './model/sampling.mts';
import { expandSeed, keyGen } from './model/scheme.mts';
import type { Attempt, KeyPair } from './model/scheme.mts';

const found = readFound();

function* counter(): Generator<number> {
  for (let number = 0; ; number++) yield number;
}

function search<Trace, Clue extends number | number[] = number>(
  algorithm: string,
  goals: Pick<Goal<Trace>, 'name' | 'holds'>[],
  traceOf: (clue: Clue) => Trace,
  candidates = counter() as Iterable<Clue>,
): void {
  const clues = (found[algorithm] ??= {});
  const open = new Set(
    goals.filter((goal) => !(goal.name in clues && goal.holds(traceOf(clues[goal.name] as Clue)))),
  );
  if (open.size === 0) return;
  for (const clue of candidates) {
    const trace = traceOf(clue);
    for (const goal of open) {
      if (!goal.holds(trace)) continue;
      open.delete(goal);
      clues[goal.name] = clue;
      writeFileSync(FOUND_PATH, `${JSON.stringify(found, null, 2)}\n`);
      console.log(`${algorithm}: ${goal.name}: ${clue}`);
    }
    if (open.size === 0) return;
  }
  throw new Error(`${algorithm}: the search ran out of candidates`);
}

/**
 * Tells, much sooner than the model, whether a message may need many attempts: the
 * package signs it, and z must be far from each of the earlier masks.
 */
function screen(p: Parameters, pair: KeyPair): (number: number) => boolean {
  const key = PrivateKey.fromExpanded(p.set, pair.sk);
  const firstCoefficient = (bytes: Buffer, at: number): number =>
    bytes.readUInt32LE(at) % (2 * p.gamma1);
  return (number) => {
    const mu = key.publicKey.computeMu(numberedMessage(number).message);
    const z = firstCoefficient(key.signMu(mu, { deterministic: true }), p.commitment);
    const seed = hash(p.wide, pair.key, new Uint8Array(32), mu);
    for (let kappa = 0; kappa < (MANY[p.set].attempts - 1) * p.l; kappa += p.l) {
      const y = firstCoefficient(hash(4, seed, Uint8Array.of(kappa, kappa >> 8)), 0);
      if (Math.abs(z - y) <= p.beta) return false;
    }
    return true;
  };
}

/** The rarest goals look only at ExpandS, so the rest of the key is made when a goal reads it. */
function lazyKeyGen(p: Parameters, number: number): KeyTrace {
  const seed = numberedSeed(number);
  let pair: KeyTrace | undefined;
  return new Proxy(expandSeed(p, seed) as KeyTrace, {
    get: (start, part: keyof KeyTrace) => start[part] ?? (pair ??= keyGen(p, seed))[part],
  });
}

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !ALL_PARAMETERS.some((p) => nameOf(p) === name));
if (unknown !== undefined) throw new Error(`unknown algorithm ${JSON.stringify(unknown)}`);

for (const p of ALL_PARAMETERS) {
  const algorithm = nameOf(p);
  if (wanted.length > 0 && !wanted.includes(algorithm)) continue;
  search(algorithm, [...keyGoals(p), ENDS_IN_ZERO], (number) => lazyKeyGen(p, number));
  const pair = keyGen(p, BASELINE_SEED);
  const attemptsFor = (number: number): Attempt[] =>
    sign(p, pair, numberedMessage(number)).attempts;
  const goals = messageGoals(p);
  const isRare = (goal: Goal<Attempt[]>): boolean => p.standard && goal.name === 'attempts';
  search(
    algorithm,
    goals.filter((goal) => !isRare(goal)),
    attemptsFor,
  );
  if (!p.standard) continue;
  const isPromising = screen(p, pair);
  search(algorithm, goals.filter(isRare), (number) =>
    isPromising(number) ? attemptsFor(number) : [],
  );
  const crafted = withLargeT0(p, pair);
  search(
    algorithm,
    [HUNDREDS_OF_ATTEMPTS],
    (number) => sign(p, crafted, numberedMessage(number)).attempts,
  );
  if (!canReachCt0Bound(p)) continue;
  const largeCt0 = new LargeCt0(p, pair);
  search(algorithm, [largeCt0], (terms) => terms, largeCt0.candidates());
}
