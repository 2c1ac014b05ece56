import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScript, withFolder } from '../support/process';

test('a composite key signs a 2 GiB file in under 150 MB, the whole process counted', () =>
  withFolder((folder) => {
    const file = join(folder, 'large');
    writeFileSync(file, '');
    truncateSync(file, 2 ** 31);
    const script = `
      const { CompositePrivateKey } = require('mldsa/composite');
      const key = CompositePrivateKey.generate('MLDSA65-ECDSA-P256-SHA512');
      key.signAsync(require('node:fs').createReadStream(${JSON.stringify(file)})).then((signature) => {
        const peak = process.resourceUsage().maxRSS * 1024;
        const valid = key.publicKey.verify(new ArrayBuffer(2 ** 31), signature);
        console.log(JSON.stringify({ peak, valid }));
      });`;
    const { peak, valid } = JSON.parse(runScript(script));
    console.log(`the peak was ${Math.round(peak / 1e6)} MB`);
    expect(valid).toBe(true);
    expect(peak).toBeLessThan(150e6);
  }));
