// What is left of the secrets once a key, a call or a worker has ended, in whatever way.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ADDON_SOURCES, freshFolder } from '../../scripts/tools.mts';
import { run } from '../support/process';
import { root } from '../support/resources';
import { leftAfter } from './residue';
import { useWatcher } from './watch';

const KEY = `const key = PrivateKey.fromSeed('ML-DSA-65', seed);`;
const SIGN = `traced(key.sign('m', { random: rnd }));`;
const STREAM = `Readable.from([Buffer.from('m')])`;
const COLLECT = `for (let i = 0; i < 3; i++) await new Promise(setImmediate), gc();`;
/** More than the jobs of any pool take at once, so that some run while others wait. */
const MANY_CALLS = `for (let i = 0; i < 300; i++) key.signAsync('m'), key.signAsync('m', { random: rnd });`;
/** Signs until the reserve of rnd is empty. */
const DRAIN = `const spare = PrivateKey.fromSeed('ML-DSA-44', Buffer.alloc(32));
  for (const before = drawn(); drawn() === before; ) spare.sign('m');
  for (let i = 0; i < 7; i++) spare.sign('m');`;

const CASES = {
  'a key that lives on': {
    steps: `${KEY} ${SIGN} globalThis.kept = key;`,
    left: ['K', 'expanded s1', 's1', 'seed', 't0'],
  },
  'three hedged signatures': {
    steps: `${KEY} traced(key.sign('m')), await key.signAsync('m'), await key.signBatch(['m']), key.destroy();`,
    left: ['5 in reserve'],
  },
  'signing and destroy()': { steps: `${KEY} ${SIGN} key.destroy();` },
  'signing with an expanded key': {
    steps: `const key = PrivateKey.fromExpanded('ML-DSA-65', sk); ${SIGN} key.destroy();`,
  },
  'calls that are refused': {
    steps: `${KEY} const options = { random: rnd, context: Buffer.alloc(256) };
      assert.throws(() => key.sign('m', options), (error) => traced(error).code === 'InvalidContext');
      await assert.rejects(traced(key.signAsync('m', options)));
      await assert.rejects(traced(key.signAsync(${STREAM}, options)));
      key.destroy(), sk[64] ^= 1;
      assert.throws(() => PrivateKey.fromExpanded('ML-DSA-65', sk), (error) => !!traced(error));`,
  },
  'destroy() with work in flight': {
    steps: `${KEY} const pending = [
        traced(key.signAsync('m', { random: rnd })),
        traced(key.signAsync(${STREAM}, { random: rnd })),
        key.signAsync(Buffer.alloc(2e6), { random: rnd }),
        key.signBatch(Array(40).fill('m')),
        key.signBatch(Array(40).fill('m'), { deterministic: true }),
      ];
      key.destroy(), await Promise.all(pending);`,
  },
  'calls and batches that are aborted': {
    steps: `${KEY} const controller = new AbortController(), { signal } = controller;
      const pending = [
        key.signBatch(Array(5000).fill('m'), { signal }),
        key.signAsync('m', { random: rnd, signal }),
        key.signAsync(Buffer.alloc(2e6), { random: rnd, signal }),
        key.signAsync(new Readable({ read() {} }), { random: rnd, signal }),
      ];
      key.destroy(), controller.abort();
      await Promise.all(pending.map((call) => assert.rejects(call))); ${DRAIN}`,
  },
  'a batch and a stream that fail': {
    steps: `${KEY} await assert.rejects(key.signBatch([...Array(500).fill('m'), 0]));
      await assert.rejects(key.signAsync(Readable.from([Buffer.from('m'), 0]), { random: rnd }));
      key.destroy(); ${DRAIN}`,
  },
  'garbage collection': { steps: `(() => { ${KEY} ${SIGN} })(); ${COLLECT}` },
  'the collection of CryptoKeys': {
    steps: `const { subtle, toCryptoKey } = require('mldsa/webcrypto');
      async function pass(format, bytes, next) {
        const key = traced(await subtle.importKey(format, bytes, 'ML-DSA-65', true, ['sign']));
        bytes.fill(0);
        return new Uint8Array(traced(await subtle.exportKey(next, key)));
      }
      ${KEY} await toCryptoKey(key).then(() => key.destroy());
      (await pass('pkcs8', await pass('raw-seed', seed, 'pkcs8'), 'raw-seed')).fill(0); ${COLLECT}`,
  },
  'a worker that ends with a live key': {
    inWorker: true,
    steps: `${KEY} globalThis.kept = key; key.sign('m'); ${SIGN}`,
  },
  'a worker that exits while requests wait': {
    inWorker: true,
    steps: `${KEY} ${MANY_CALLS} key.signBatch(Array(1001).fill('m')); process.exit();`,
  },
  'a worker that is terminated while requests wait': {
    inWorker: true,
    steps: `${KEY} ${MANY_CALLS} key.signAsync(Buffer.alloc(2e6)), key.destroy();
      parentPort.postMessage('terminate me');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`,
  },
};

/** Each removes one statement from the addon, and names the case that must then find a secret. */
const FAULTS = {
  'requests that still wait are not wiped when a worker ends': {
    without: ['table.h', 'delete entries_[i].object;'],
    caught: ['a worker that exits while requests wait', 'rnd'],
  },
  'the reserve of rnd is not wiped when a worker ends': {
    without: ['addon.cc', 'delete static_cast<Instance *>(data);'],
    caught: ['a worker that ends with a live key', '7 in reserve'],
  },
  'the reserve keeps the rnd that it has given out': {
    without: ['random.h', 'mldsa_wipe(bytes_ + left_, MLDSA_SEED_BYTES);'],
    caught: ['three hedged signatures', '8 in reserve'],
  },
  'objects are freed without being wiped': {
    without: ['memory.h', 'mldsa_wipe(object, size);'],
    caught: ['calls and batches that are aborted', 'drawn rnd'],
  },
  'the expansion of a key is freed without being wiped': {
    without: ['memory.h', 'mldsa_wipe(data(), size_);'],
    caught: ['garbage collection', 'expanded s1'],
  },
  'rnd stays on the stack': {
    without: ['sign.cc', 'mldsa_wipe(rnd, sizeof rnd);'],
    caught: ['signing and destroy()', 'rnd'],
  },
};

/** One addon holds them all, and the environment chooses. */
function buildFaultyAddon() {
  const folder = freshFolder('wiping faults');
  cpSync(join(root, 'native/addon'), join(folder, 'native/addon'), { recursive: true });
  for (const name of ['core', 'backends'])
    symlinkSync(join(root, 'native', name), join(folder, 'native', name));
  for (const [name, { without }] of Object.entries(FAULTS)) {
    const path = join(folder, 'native/addon', without[0]);
    const parts = readFileSync(path, 'utf8').split(without[1]);
    expect(parts, `the place where ${name}`).toHaveLength(2);
    writeFileSync(path, parts.join(`{ if (strcmp(getenv("FAULT"), "${name}")) ${without[1]} }`));
  }
  const [glue, addon] = [join(folder, 'glue.cc'), join(folder, 'faulty.node')];
  writeFileSync(glue, ['cstring', ...ADDON_SOURCES].map((file) => `#include "${file}"\n`).join(''));
  const headers = ['node-api-headers/include', 'node-addon-api'].map(
    (path) => `-Inode_modules/${path}`,
  );
  const flags = ['-std=c++20', '-O1', '-shared', '-fPIC', '-fvisibility=hidden', ...headers];
  run('c++', [...flags, glue, 'build/Release/mldsa_core.a', '-o', addon]);
  return addon;
}

describe.runIf(process.platform === 'linux')('in the whole process', () => {
  const environment = useWatcher();

  // Each has a process to itself, since the next would overwrite the stacks of the pool.
  test.each(Object.keys(CASES))('nothing else is left after %s', async (name) => {
    expect(await leftAfter([CASES[name]], { env: environment() })).toEqual([
      CASES[name].left ?? [],
    ]);
  });

  describe('the controls', () => {
    let addon;
    beforeAll(() => void (addon = buildFaultyAddon()));

    async function leftWith(fault, name) {
      const [left] = await leftAfter([CASES[name]], {
        env: { ...environment(addon), FAULT: fault },
      });
      return left;
    }

    test('their addon leaves nothing while no fault is chosen', async () => {
      expect(await leftWith('', 'a worker that exits while requests wait')).toEqual([]);
    });

    test.each(Object.keys(FAULTS))('it shows if %s', async (fault) => {
      const [name, secret] = FAULTS[fault].caught;
      expect(await leftWith(fault, name)).toContain(secret);
    });
  });
});
