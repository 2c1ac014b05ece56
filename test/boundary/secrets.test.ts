// Where a secret must never show. test/memory/wiping.test.ts searches a whole process.
import { randomFillSync } from 'node:crypto';
import { inspect } from 'node:util';
import { PrivateKey } from 'mldsa';
import { signInternal } from 'mldsa/hazmat';
import { LegacyPrivateKey } from 'mldsa/legacy';
import { expect, test } from 'vitest';
import { ALGORITHM, INPUTS, outcomeOf, streamOf } from './support';

const fresh = () => randomFillSync(Buffer.allocUnsafeSlow(32));
const [seed, random] = [fresh(), fresh()];
const key = PrivateKey.fromSeed(ALGORITHM, seed);
const legacyKey = LegacyPrivateKey.fromSeed('Dilithium2-r3.1', seed);
const sk = key.export('expanded');
const SECRETS = [seed, random, sk.subarray(32, 64), sk.subarray(128, 160), sk.subarray(-32)];

/** The start of a secret as Node or JSON might spell it, with no white space. */
const SPELLINGS = SECRETS.map((secret) => secret.subarray(0, 9)).flatMap((start) => [
  ...['hex', 'base64', 'base64url'].map((encoding) => start.toString(encoding)),
  start.join(),
]);

function expectNoSecret(value) {
  const shown = inspect(value, {
    showHidden: true,
    getters: true,
    depth: 20,
    maxArrayLength: null,
  });
  const text = `${shown} ${JSON.stringify(value)}`.replaceAll(/\s/g, '');
  expect(SPELLINGS.filter((spelling) => text.includes(spelling))).toEqual([]);
}

test('the search finds a secret that is there', () => {
  for (const form of [seed, new Uint8Array(seed), seed.toString('hex'), key.export('jwk')]) {
    expect(() => expectNoSecret(new Error('', { cause: { form } }))).toThrow(/expected/);
  }
});

test('a key shows no secret when it is printed or put in JSON', () => {
  for (const shown of [key, legacyKey]) {
    shown.sign('used');
    expectNoSecret([shown]);
  }
});

test('no error repeats a secret that was put in the wrong place', async () => {
  const damaged = Buffer.allocUnsafeSlow(sk.length).fill(sk).fill(0, 64, 65).fill(1, 65, 67);
  const misplaced = [
    seed,
    sk,
    damaged,
    [...seed],
    { seed },
    key.export('jwk'),
    ...['hex', 'base64', 'base64url'].map((encoding) => seed.toString(encoding)),
  ];
  const places = [
    ...INPUTS.map(({ call }) => call),
    (value) => PrivateKey.generate(value),
    (value) => PrivateKey.fromSeed(value, ALGORITHM),
    (value) => key.export(value),
    (value) => key.export('pem', { form: value }),
    (value) => key.signDigest(value, seed),
    (value) => key.sign('', value),
    (value) => key.sign('', { deterministic: value }),
    (value) => key.sign('', { [typeof value === 'string' ? value : 'seed']: true }),
    (value) => key.publicKey.equals(value),
  ];
  let errors = 0;
  for (const place of places) {
    for (const value of misplaced) {
      const outcome = await outcomeOf(() => place(value));
      if (!(outcome instanceof Error)) continue;
      expectNoSecret(outcome);
      errors++;
    }
  }
  expect(errors).toBeGreaterThan(places.length);
});

test("no secret lands in Node's shared pool", async () => {
  // One pool, large enough to serve all that follows.
  const { poolSize } = Buffer;
  Buffer.poolSize = 1 << 24;
  Buffer.allocUnsafe(poolSize + 1);
  const pool = Buffer.from(Buffer.allocUnsafe(1).buffer).fill(0);
  try {
    const made = [
      PrivateKey.fromSeed(ALGORITHM, seed),
      PrivateKey.fromExpanded(ALGORITHM, sk),
      PrivateKey.generate(ALGORITHM),
    ];
    const exported = [
      made[0].export('seed'),
      made[1].export('expanded'),
      legacyKey.export('expanded'),
    ];
    for (const options of [{ random }, {}]) {
      key.sign('m', options);
      await key.signAsync('m', options);
      await key.signAsync(streamOf(new Uint8Array(1)), options);
    }
    await key.signBatch(['a', 'b']);
    signInternal(key, new Uint8Array(1), random);

    expect(Buffer.from('still the same pool').buffer).toBe(pool.buffer);
    expect(exported.map((bytes) => bytes.buffer.byteLength - bytes.length)).toEqual([0, 0, 0]);
    expect(SECRETS.some((secret) => pool.includes(secret))).toBe(false);
    expect(Buffer.from(seed).buffer === pool.buffer && pool.includes(seed)).toBe(true);
  } finally {
    Buffer.poolSize = poolSize;
  }
});
