// Searches all the writable memory of a child process for its secrets: heaps, freed blocks and the
// stack of every thread.
import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { PrivateKey } from 'mldsa';
import { describe, expect, test } from 'vitest';
import { root } from '../support/resources';

const shake = (outputLength, ...parts) =>
  createHash('shake256', { outputLength }).update(Buffer.concat(parts)).digest();

/** Pieces of each secret of an ML-DSA-65 key, and of its signature of "m" with this rnd. */
function secretsOf(seed, rnd) {
  const key = PrivateKey.fromSeed('ML-DSA-65', seed);
  const sk = key.export('expanded');
  const K = sk.subarray(32, 64);
  const s1 = sk.subarray(128, 160);
  const maskSeed = shake(64, K, rnd, key.publicKey.computeMu('m'));
  const secrets = {
    seed,
    rnd,
    K,
    "rho'": shake(96, seed, Buffer.of(6, 5)).subarray(32),
    "rho''": maskSeed,
    y: shake(32, maskSeed, Buffer.of(0, 0)),
    s1,
    'expanded s1': Buffer.from([...s1].flatMap((byte) => [byte & 15, byte >> 4])),
    t0: sk.subarray(-32),
  };
  // free() overwrites the start of a block, and a register holds only part of a secret.
  return Object.entries(secrets).flatMap(([name, bytes]) => {
    const half = name === 'expanded s1' ? 32 : 16;
    return [0, half].map((start) => [name, bytes.subarray(start, start + half)]);
  });
}

function search(pid, secrets) {
  const found = new Set();
  const memory = openSync(`/proc/${pid}/mem`, 'r');
  for (const line of readFileSync(`/proc/${pid}/maps`, 'utf8').match(/^\w+-\w+(?= rw-)/gm)) {
    const [start, end] = line.split('-').map((address) => BigInt(`0x${address}`));
    const region = Buffer.alloc(Number(end - start));
    readSync(memory, region, 0, region.length, start);
    for (const [name, piece] of secrets) if (region.includes(piece)) found.add(name);
  }
  closeSync(memory);
  return [...found];
}

/**
 * Runs `steps` in a child that has `seed`, `rnd` and `sk`, and wipes them afterwards. The steps may
 * write another seed over `seed`. Gives the names of the secrets that are left.
 */
async function leftAfter(steps) {
  const script = `
    const { readSync, writeSync } = require('node:fs');
    const { PrivateKey } = require('mldsa');
    const input = Buffer.allocUnsafeSlow(64 + 4032);
    for (let at = 0; at < input.length; ) at += readSync(0, input.subarray(at));
    const seed = input.subarray(0, 32), rnd = input.subarray(32, 64), sk = input.subarray(64);
    (async () => {
      ${steps}
      writeSync(1, seed);
      input.fill(0);
      writeSync(3, 'wiped');
      readSync(0, input);
    })();`;
  const child = spawn(process.execPath, ['--expose-gc', '--eval', script], {
    cwd: root,
    stdio: ['pipe', 'pipe', 'inherit', 'pipe'],
  });
  try {
    const [seed, rnd] = [randomBytes(32), randomBytes(32)];
    child.stdin.write(
      Buffer.concat([seed, rnd, PrivateKey.fromSeed('ML-DSA-65', seed).export('expanded')]),
    );
    const reports = Promise.all([once(child.stdout, 'data'), once(child.stdio[3], 'data')]);
    const ended = once(child, 'exit').then(() =>
      Promise.reject(new Error('the child ended early')),
    );
    const [[used]] = await Promise.race([reports, ended]);
    return search(child.pid, secretsOf(used, rnd));
  } finally {
    child.kill();
  }
}

const FROM_SEED = `let key = PrivateKey.fromSeed('ML-DSA-65', seed);`;
const SIGN = `key.sign('m', { random: rnd });`;

describe.runIf(process.platform === 'linux')('in the whole process', () => {
  test('a live key is found, and nothing of how it was made or what it signed', async () => {
    const left = await leftAfter(`${FROM_SEED} ${SIGN} globalThis.kept = key;`);
    expect(left.toSorted()).toEqual(['K', 'expanded s1', 's1', 'seed', 't0']);
  });

  test.each([
    [
      'generate, export and destroy',
      `const key = PrivateKey.generate('ML-DSA-65'), exported = key.export('seed');
       seed.set(exported), exported.fill(0), key.export('expanded').fill(0), key.destroy();`,
    ],
    ['sign and destroy', `${FROM_SEED} ${SIGN} key.destroy();`],
    [
      'import, sign and destroy',
      `const key = PrivateKey.fromExpanded('ML-DSA-65', sk); ${SIGN} key.destroy();`,
    ],
    [
      'destroy with a job in flight',
      `${FROM_SEED} const pending = key.signAsync('m', { random: rnd }); key.destroy(); await pending;
       await new Promise(setImmediate);`,
    ],
    [
      'a stream and a batch',
      `${FROM_SEED}
       await key.signAsync(require('node:stream').Readable.from([Buffer.from('m')]), { random: rnd });
       await key.signBatch(Array(20).fill('m'));
       key.destroy();
       await new Promise(setImmediate);`,
    ],
    [
      'destroy during a stream, a batch and a batch that is aborted',
      `${FROM_SEED} const controller = new AbortController();
       const pending = [
         key.signAsync(require('node:stream').Readable.from([Buffer.from('m')]), { random: rnd }),
         key.signBatch(Array(100).fill('m')),
         key.signBatch(Array(5000).fill('m'), { signal: controller.signal }).catch(() => {}),
       ];
       key.destroy(), controller.abort(), await Promise.all(pending);
       await new Promise((resolve) => process.once('beforeExit', resolve));`,
    ],
    [
      'a failed import',
      `sk[64] ^= 1; require('node:assert').throws(() => PrivateKey.fromExpanded('ML-DSA-65', sk));`,
    ],
    [
      'garbage collection',
      `(() => { ${FROM_SEED} ${SIGN} })();
       for (let i = 0; i < 3; i++) await new Promise(setImmediate), gc();`,
    ],
    [
      'a round trip through DER',
      `${FROM_SEED} const der = key.export('der', { form: 'both' });
       PrivateKey.import(der).destroy(), der.fill(0), key.destroy();`,
    ],
  ])('nothing is left after %s', async (_, steps) => {
    expect(await leftAfter(steps)).toEqual([]);
  });
});
