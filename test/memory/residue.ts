// Searches all the writable memory of a child process for its secrets: heaps, freed blocks, the
// stack of every thread, and the registers.
import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrivateKey } from 'mldsa';
import { withFolder } from '../support/process';
import { root } from '../support/resources';

const [PIECE, PAGE, WINDOW] = [16, 4096, 1 << 20];

const shake = (outputLength, ...parts) =>
  createHash('shake256', { outputLength }).update(Buffer.concat(parts)).digest();

const chunksOf = (bytes, size) =>
  Array.from({ length: Math.floor(bytes.length / size) }, (_, i) =>
    bytes.subarray(i * size, (i + 1) * size),
  );

/** As hex, and as base64 wherever in a group of three bytes the secret starts. */
const spellingsOf = (secret) =>
  ['hex', 'base64', 'base64url'].flatMap((encoding) =>
    [0, 1, 2].map((start) => Buffer.from(secret.toString(encoding, start, start + 30))),
  );

/** The secrets of an ML-DSA-65 key, and of its signatures of "m" with this rnd and with none. */
function secretsOf(seed, rnd) {
  const key = PrivateKey.fromSeed('ML-DSA-65', seed);
  const sk = key.export('expanded');
  const [K, s1] = [sk.subarray(32, 64), sk.subarray(128, 160)];
  const mu = key.publicKey.computeMu('m');
  const maskSeeds = [rnd, Buffer.alloc(32)].map((bytes) => shake(64, K, bytes, mu));
  return [
    ['seed', seed],
    ['rnd', rnd],
    ['K', K],
    ["rho'", shake(96, seed, Buffer.of(6, 5)).subarray(32)],
    ...maskSeeds.map((bytes) => ["rho''", bytes]),
    ...maskSeeds.map((bytes) => ['y', shake(32, bytes, Buffer.of(0, 0))]),
    ['s1', s1],
    ['expanded s1', Buffer.from([...s1].flatMap((byte) => [byte & 15, byte >> 4]))],
    ['t0', sk.subarray(-32)],
    ...[seed, K].flatMap(spellingsOf).map((text) => ['text', text]),
  ];
}

/** The addon draws one seed at a time, and rnd in eights, of which the last may be in reserve. */
function drawnSecrets(draws, rnd) {
  const values = chunksOf(draws, 32);
  if (values.length === 1) return secretsOf(draws, rnd);
  return values.map((value, i) => [i < values.length - 8 ? 'drawn rnd' : 'reserve', value]);
}

/** Pages overlap a little, so that a piece which lies across two is found. */
function* writablePages(pid) {
  const memory = openSync(`/proc/${pid}/mem`, 'r');
  const [window, zeros] = [Buffer.alloc(WINDOW + 2 * PIECE), Buffer.alloc(PAGE + 2 * PIECE)];
  for (const line of readFileSync(`/proc/${pid}/maps`, 'utf8').match(/^\w+-\w+(?= rw)/gm)) {
    const [start, end] = line.split('-').map((address) => BigInt(`0x${address}`));
    for (let at = start; at < end; at += BigInt(WINDOW)) {
      const length = readSync(memory, window, 0, Math.min(window.length, Number(end - at)), at);
      for (let from = 0; from + PAGE <= length; from += PAGE) {
        const to = Math.min(length, from + zeros.length);
        if (zeros.compare(window, from, to, 0, to - from) !== 0) yield window.subarray(from, to);
      }
    }
  }
  closeSync(memory);
}

const WEIGHTS = new Int32Array(Uint8Array.from(shake(1024)).buffer);
/** A hash of the last 16 bytes: older ones have been shifted out. */
const roll = (hash, byte) => ((hash << 2) + WEIGHTS[byte]) | 0;

/** Those of the secrets of which the process holds a piece. A register has room for no more. */
function search(pid, secrets) {
  const byHash = new Map();
  const mayMatch = new Uint8Array(1 << 18);
  for (const secret of secrets) {
    // Small coefficients need longer pieces, to be as unlikely.
    for (const piece of chunksOf(secret.bytes, secret.name === 'expanded s1' ? 2 * PIECE : PIECE)) {
      const hash = piece.reduce(roll, 0);
      mayMatch[hash >>> 14] = 1;
      byHash.set(hash, [...(byHash.get(hash) ?? []), [secret, piece]]);
    }
  }
  const found = new Set();
  function scan(bytes) {
    for (let end = 1, hash = 0; end <= bytes.length; end++) {
      hash = roll(hash, bytes[end - 1]);
      if (mayMatch[hash >>> 14] === 0 || !byHash.has(hash)) continue;
      for (const [secret, piece] of byHash.get(hash))
        if (piece.equals(bytes.subarray(end - piece.length, end))) found.add(secret);
    }
  }
  for (const bytes of writablePages(pid)) scan(bytes);
  return [...found];
}

function namesOf(secrets) {
  const reserve = secrets.filter(({ name }) => name === 'reserve').length;
  const names = secrets.map(({ name }) => (name === 'reserve' ? `${reserve} in reserve` : name));
  return [...new Set(names)].toSorted();
}

/**
 * Runs the cases in one child, each with a key of its own, and gives the names of the secrets that
 * each has left. A case's `steps` have `seed`, `rnd`, `sk` and `passphrase`, and the `file` that its
 * `prepare` makes. These are wiped after the steps. `prepare` may name further `secrets`.
 */
export function leftAfter(cases, { env, node = process.execPath }) {
  return withFolder(async (folder) => {
    const prepared = cases.map(({ steps, inWorker, prepare, seed = randomBytes(32) }, index) => {
      const [rnd, passphrase] = [randomBytes(32), randomBytes(32)];
      const key = PrivateKey.fromSeed('ML-DSA-65', seed);
      const { file = '', secrets = {} } = prepare?.(key, passphrase) ?? {};
      const inputs = { seed, rnd, passphrase, file, sk: key.export('expanded') };
      for (const [name, bytes] of Object.entries(inputs))
        writeFileSync(join(folder, `${index}.${name}`), bytes);
      const known = [...secretsOf(seed, rnd), ...Object.entries({ passphrase, ...secrets })];
      return { forChild: { steps, inWorker, names: Object.keys(inputs) }, known, rnd };
    });
    writeFileSync(join(folder, 'cases.json'), JSON.stringify(prepared.map((one) => one.forChild)));

    // With this much room the collector never runs unasked, and so overwrites nothing.
    const flags = ['--expose-gc', '--min-semi-space-size=32', '--max-semi-space-size=32'];
    const child = spawn(node, [...flags, 'test/memory/residue-child.cjs', folder], {
      cwd: root,
      env: { ...process.env, ...env },
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    try {
      const [report] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
      if (String(report) !== 'ready') throw new Error('the child ended early');
      const secrets = prepared.flatMap(({ known, rnd }, index) =>
        [...known, ...drawnSecrets(readFileSync(join(folder, `${index}.draws`)), rnd)].map(
          ([name, bytes]) => ({ index, name, bytes }),
        ),
      );
      const found = search(child.pid, secrets);
      return cases.map((_, index) => namesOf(found.filter((secret) => secret.index === index)));
    } finally {
      child.kill();
    }
  });
}
