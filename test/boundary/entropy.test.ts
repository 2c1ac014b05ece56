// Seeds and rnd come from the operating system: in a cloned process, and when it has none to give.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { run, runScript } from '../support/process';

describe.runIf(process.platform === 'linux')('on a simulated machine', () => {
  let machine;

  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
    machine = join(folder, 'machine.node');
    const flags = ['-shared', '-fPIC', '-Inode_modules/node-api-headers/include'];
    run('cc', [...flags, 'native/test/entropy/machine.c', '-ldl', '-o', machine]);
    return () => rmSync(folder, { recursive: true });
  });

  const runOnMachine = (script) =>
    runScript(
      `const { inClone, failRandom } = require(${JSON.stringify(machine)});
       const assert = require('node:assert');
       const { EINTR, ENOSYS } = require('node:os').constants.errno;
       const { PrivateKey } = require('mldsa');
       const key = PrivateKey.fromSeed('ML-DSA-44', Buffer.alloc(32));
       ${script}`,
      // A clone has only the thread that made it.
      { flags: ['--single-threaded'], env: { LD_PRELOAD: machine } },
    ).trim();

  test('two clones make different keys, and repeat at most seven values of rnd', () => {
    const output = runOnMachine(`
      const draw = () => ({
        openssl: require('node:crypto').randomBytes(32).toString('hex'),
        seed: PrivateKey.generate('ML-DSA-44').export('seed').toString('hex'),
        signatures: Array.from({ length: 17 }, () => key.sign('m').toString('hex', 0, 32)),
      });
      draw();
      for (const _ of [1, 2]) inClone(() => require('node:fs').writeSync(1, JSON.stringify(draw()) + '\\n'));`);
    const [first, second] = output.split('\n').map((line) => JSON.parse(line));
    expect(first.openssl, 'the control: a generator in the process').toBe(second.openssl);
    expect(first.seed).not.toBe(second.seed);
    expect(new Set([...first.signatures, ...second.signatures]).size).toBe(2 * 17 - 7);
  });

  test('when the source fails, so does all that needs it, and nothing else', () => {
    const output = runOnMachine(`(async () => {
      failRandom(ENOSYS, 1000);
      const neighbour = key.signAsync('m', { deterministic: true });
      await Promise.all([
        () => key.signAsync('m'),
        () => PrivateKey.generate('ML-DSA-44'),
        () => key.sign('m'),
        () => key.signMu(Buffer.alloc(64)),
        () => key.signDigest('sha256', Buffer.alloc(32)),
        () => key.signAsync(require('node:stream').Readable.from([Buffer.alloc(1)])),
        () => key.signBatch(Array(100).fill('m')),
      ].map((call) => assert.rejects(async () => call(), /random generator failed/, String(call))));
      const made = [await neighbour];
      assert.deepEqual(key.sign('m', { deterministic: true }), made[0]);

      // A failed call leaves nothing that is later taken for rnd.
      failRandom(0, 0);
      made.push(key.sign('m'), await key.signAsync('m'), ...(await key.signBatch(['m', 'm'])));
      console.log(new Set(made.map((signature) => signature.toString('hex'))).size);
    })();`);
    expect(output).toBe('5');
  });

  test('a call that a signal interrupts is made again', () => {
    const output = runOnMachine(`
      const seeds = [1, 2].map(() => (failRandom(EINTR, 3), PrivateKey.generate('ML-DSA-44').export('seed')));
      console.log(seeds[0].equals(seeds[1]));`);
    expect(output).toBe('false');
  });
});
