// A faulty random source, and a faulty binary.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { availableBackends } from 'mldsa';
import { expect, test } from 'vitest';
import { runScript, withFolder } from '../support/process';

test('when the random source fails, so does all that needs it, and nothing else', () => {
  const script = `
    const assert = require('node:assert');
    const crypto = require('node:crypto');
    const { PrivateKey } = require('mldsa');
    const key = PrivateKey.fromSeed('ML-DSA-44', Buffer.alloc(32));
    const failure = new Error('no entropy'), sound = { ...crypto }, given = [];
    crypto.randomFillSync = (bytes) => { given.push(bytes.fill(7)); throw failure; };
    crypto.randomBytes = () => { throw failure; };
    (async () => {
      for (const call of [
        () => PrivateKey.generate('ML-DSA-44'),
        () => key.sign('m'),
        () => key.sign('m'),
        () => key.signMu(Buffer.alloc(64)),
        () => key.signDigest('sha256', Buffer.alloc(32)),
        () => key.signAsync('m'),
        () => key.signAsync(require('node:stream').Readable.from([Buffer.alloc(1)])),
        () => key.signBatch(Array(100).fill('m')),
        () => key.export('pem', { passphrase: 'p' }),
      ]) await assert.rejects(async () => call(), failure, String(call));
      assert.deepEqual(given[0], new Uint8Array(32), 'the half-made seed is wiped');
      assert(key.publicKey.verify('m', key.sign('m', { deterministic: true })));

      // What the failed calls wrote is never used as rnd.
      crypto.randomFillSync = sound.randomFillSync;
      const made = [7, 0].map((byte) => key.sign('m', { random: Buffer.alloc(32, byte) }));
      made.push(key.sign('m'), await key.signAsync('m'), ...(await key.signBatch(['m', 'm'])));
      console.log(new Set(made.map((signature) => signature.toString('hex'))).size);
    })();`;
  expect(runScript(script).trim()).toBe('6');
});

// macOS refuses a changed binary before any of it runs.
test.skipIf(process.platform === 'darwin').each(availableBackends)(
  'a damaged binary fails the self-test of %s, and then does nothing',
  (backend) =>
    withFolder((folder) => {
      const path = runScript(`
        const dlopen = process.dlopen;
        process.dlopen = (module, path) => (console.log(path), dlopen(module, path));
        require('mldsa');`);
      const binary = readFileSync(path.trim());
      // The last of Keccak's round constants.
      const constant = Buffer.from('0880008000000080', 'hex');
      expect(binary.includes(constant)).toBe(true);
      while (binary.includes(constant)) binary[binary.indexOf(constant)] ^= 1;
      const damaged = join(folder, 'damaged.node');
      writeFileSync(damaged, binary);

      const script = `
        const dlopen = process.dlopen;
        let loaded;
        process.dlopen = (module) => dlopen((loaded = module), ${JSON.stringify(damaged)});
        for (const call of [
          () => require('mldsa'),
          () => require('mldsa/legacy'),
          () => loaded.exports.generateKey(0, Buffer.alloc(32), Buffer.alloc(1312)),
        ]) try { call(); } catch (error) { console.log(error.message); }`;
      const atLoad = expect.stringContaining(
        `the ${backend} back end of mldsa failed its self-test`,
      );
      const lines = runScript(script, { env: { MLDSA_BACKEND: backend } })
        .trim()
        .split('\n');
      expect(lines).toEqual([atLoad, atLoad, 'no back end has passed its self-test']);
    }),
);
