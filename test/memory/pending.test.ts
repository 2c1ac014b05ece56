// What many calls at once, and many keys, add to the peak of a process.
import { expect, test } from 'vitest';
import { runScript } from '../support/process';

function megabytesAdded(work, setUp = '') {
  const script = `
    const { PrivateKey, PublicKey, verifyBatch } = require('mldsa');
    const key = PrivateKey.generate('ML-DSA-65'), signature = key.sign('m');
    ${setUp}
    (async () => {
      const before = process.memoryUsage.rss();
      const results = await (${work});
      require('node:assert')(results.length >= 20_000 && results.every(Boolean));
      console.log((1024 * process.resourceUsage().maxRSS - before) / 1e6);
    })();`;
  return Number(runScript(script));
}

test.each([`key.signAsync('m')`, `key.publicKey.verifyAsync('m', signature)`])(
  '50,000 pending calls of %s add under 300 MB',
  (call) => {
    const work = `Promise.all(Array.from({ length: 50_000 }, () => ${call}))`;
    expect(megabytesAdded(work)).toBeLessThan(300);
  },
);

test('three batches over 20,000 keys add under 250 MB', () => {
  const setUp = `const items = Array.from({ length: 20_000 }, () => ({
    publicKey: PublicKey.fromBytes('ML-DSA-65', key.publicKey.export('raw')), message: 'm', signature }));`;
  const work = 'await verifyBatch(items), await verifyBatch(items), verifyBatch(items)';
  expect(megabytesAdded(work, setUp)).toBeLessThan(250);
});
