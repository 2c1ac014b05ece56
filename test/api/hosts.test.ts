// Applications and test runners that do odd things to timers, objects and files.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { reactive, readonly, ref } from '@vue/reactivity';
import lodash from 'lodash';
import { describe, expect, test } from 'vitest';
import { run, runScript, withFolder } from '../support/process';
import { root } from '../support/resources';
import { pairsOfEveryClass } from './key-pairs.cjs';

describe.each(['node:test', '@sinonjs/fake-timers'])('with the timers that %s fakes', (tool) => {
  test.each(['before', 'after'])('%s the package is loaded, every call settles', (moment) => {
    const script = join(root, 'test/api/under-fake-timers.cjs');
    expect(run(process.execPath, [script, tool, moment])).toContain('settled\n');
  });
});

describe.each(Object.entries(pairsOfEveryClass()))('a %s', (name, { key }) => {
  test('stays itself in settings that lodash copies', () => {
    expect(lodash.cloneDeep({ jwt: { key } }).jwt.key).toBe(key);
    expect(lodash.merge({}, { jwt: { key } }).jwt.key).toBe(key);
  });

  test("stays itself in Vue's state", () => {
    expect(reactive({ keys: [key] }).keys[0]).toBe(key);
    expect(readonly({ key }).key).toBe(key);
    expect(ref(key).value).toBe(key);
  });

  test('is tagged with its name', () => {
    expect(Object.prototype.toString.call(key)).toBe(`[object ${name}]`);
  });
});

test('no call needs a file of the package, which a deployment may have removed', () =>
  withFolder((folder) => {
    for (const part of ['package.json', 'dist', 'prebuilds', 'build/Release/mldsa.node']) {
      if (existsSync(join(root, part)))
        cpSync(join(root, part), join(folder, 'release', part), { recursive: true });
    }
    const script = `
      const load = require('node:module').createRequire(process.cwd() + '/release/package.json');
      const classes = [
        [load('mldsa').PrivateKey, 'ML-DSA-44'],
        [load('mldsa/composite').CompositePrivateKey, 'MLDSA44-Ed25519-SHA512'],
      ];
      require('node:fs').renameSync('release', 'removed');
      const verdicts = classes.map(async ([Key, algorithm]) => {
        const key = Key.import(Key.generate(algorithm).export('pem'));
        const signature = await key.signFile('removed/package.json');
        return key.publicKey.verifyAsync(require('node:fs').createReadStream('removed/package.json'), signature);
      });
      Promise.all(verdicts).then((all) => console.log(all.join()));`;
    expect(runScript(script, { cwd: folder })).toBe('true,true\n');
  }));
