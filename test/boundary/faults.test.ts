// A faulty binary.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { availableBackends } from 'mldsa';
import { expect, test } from 'vitest';
import { runScript, withFolder } from '../support/process';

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
