import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScript, withFolder } from '../support/process';

test('a 2 GiB stream is signed in under 100 MB, while the event loop turns', () =>
  withFolder((folder) => {
    const file = join(folder, 'large');
    writeFileSync(file, '');
    truncateSync(file, 2 ** 31);
    const script = `
      const { createHash } = require('node:crypto');
      const key = require('mldsa').PrivateKey.generate('ML-DSA-65');
      const stream = require('node:fs').createReadStream(${JSON.stringify(file)});
      const before = process.memoryUsage.rss();
      let readAtTurn = 0, mostBetweenTurns = 0;
      const timer = setInterval(() => {
        mostBetweenTurns = Math.max(mostBetweenTurns, stream.bytesRead - readAtTurn);
        readAtTurn = stream.bytesRead;
      }, 1);
      key.signAsync(stream).then((signature) => {
        clearInterval(timer);
        mostBetweenTurns = Math.max(mostBetweenTurns, stream.bytesRead - readAtTurn);
        const added = process.resourceUsage().maxRSS * 1024 - before;
        const shake = () => createHash('shake256', { outputLength: 64 });
        const mu = shake().update(shake().update(key.publicKey.export('raw')).digest()).update(Buffer.alloc(2));
        const zeros = Buffer.alloc(2 ** 20);
        for (let count = 0; count < 2048; count++) mu.update(zeros);
        console.log(JSON.stringify({ added, mostBetweenTurns, valid: key.publicKey.verifyMu(mu.digest(), signature) }));
      });`;
    const { added, mostBetweenTurns, valid } = JSON.parse(runScript(script));
    console.log(
      `added ${Math.round(added / 1e6)} MB; at most ${mostBetweenTurns} bytes between timers`,
    );
    expect(valid).toBe(true);
    expect(added).toBeLessThan(100e6);
    expect(mostBetweenTurns).toBeLessThan(16 * 2 ** 20);
  }));
