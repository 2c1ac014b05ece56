// Each loop runs in a process of its own. Memory is flat if its peak over the whole loop is close
// to its peak over the first quarter.
import { expect, test } from 'vitest';
import { runScript } from '../support/process';

const MB = 1e6;
/** Over 150,000 keys, this is 130 bytes a key. */
const FLAT = 20 * MB;

/** `step` runs `count` times. It may await, and has `i`, `key`, `pk` and `signature`. */
function peaks(count, step, setUp = '') {
  const script = `
    const { PrivateKey, PublicKey } = require('mldsa');
    const turn = require('node:timers/promises').setImmediate;
    const key = PrivateKey.generate('ML-DSA-44');
    const pk = key.publicKey.export('raw'), signature = key.sign('m');
    let most = 0;
    const peak = () => (most = Math.max(most, process.memoryUsage.rss()));
    const check = (ok) => { if (!ok) throw new Error('a result was wrong'); };
    ${setUp}
    (async () => {
      let early;
      for (let i = 0; i < ${count}; i++) {
        if (i % 50 === 0) peak();
        if (i === ${count / 4}) early = peak();
        ${step}
      }
      console.log(JSON.stringify({ early, late: peak() }));
    })();`;
  const { early, late } = JSON.parse(runScript(script));
  console.log(`${Math.round(early / MB)} MB after a quarter, ${Math.round(late / MB)} MB in all`);
  return { growth: late - early, peak: late };
}

function expectFlat({ growth, peak }) {
  expect(growth).toBeLessThan(FLAT);
  expect(peak).toBeLessThan(300 * MB);
}

const SLOW = { timeout: 1_800_000 };

test('a million signatures in one synchronous loop', SLOW, () => {
  expectFlat(peaks(1_000_000, `key.sign('m');`));
});

test(
  '200,000 public keys, used twice so that each is expanded, in one synchronous loop',
  SLOW,
  () => {
    const step = `const made = PublicKey.fromBytes('ML-DSA-44', pk);
    check(made.verify('m', signature) && made.verify('m', signature));`;
    expectFlat(peaks(200_000, step));
  },
);

test('200,000 private keys, used and dropped while the event loop turns', SLOW, () => {
  const step = `PrivateKey.generate('ML-DSA-44').sign('m');
    if (i % 100 === 0) await turn();`;
  expectFlat(peaks(200_000, step));
});

test('100,000 of the largest private keys, in one synchronous loop, take under 1 GB', SLOW, () => {
  const { peak } = peaks(
    100_000,
    `kept.push(PrivateKey.generate('ML-DSA-87'));`,
    'const kept = [];',
  );
  expect(peak).toBeLessThan(1000 * MB);
});

test('destroy() frees a key without the event loop turning', SLOW, () => {
  const step = `const made = PrivateKey.generate('ML-DSA-44');
    made.sign('m');
    made.destroy();`;
  expectFlat(peaks(20_000, step));
});

test('jobs and failures leave nothing behind', SLOW, () => {
  const step = `const made = PrivateKey.generate('ML-DSA-44');
    const pending = [made.signAsync('m'), key.publicKey.verifyAsync('m', signature)];
    pending.push(made.signAsync('m', { context: overlong }).catch((error) => error.code));
    made.destroy();
    const [, valid, code] = await Promise.all(pending);
    check(valid && code === 'InvalidContext');
    try { PrivateKey.fromExpanded('ML-DSA-44', invalid); } catch (error) { check(error.code); }`;
  expectFlat(
    peaks(20_000, step, 'const overlong = Buffer.alloc(256), invalid = Buffer.alloc(2560);'),
  );
});

test('the control: a kilobyte kept at each step is not flat', () => {
  const { growth } = peaks(200_000, 'kept.push(Buffer.alloc(1024, 1));', 'const kept = [];');
  expect(growth).toBeGreaterThan(FLAT);
});
