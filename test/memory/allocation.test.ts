import { describe, expect, test } from 'vitest';
import { encrypt, key, pem } from '../formats/support';
import { run } from '../support/process';
import { useWatcher } from './watch';

describe.runIf(process.platform === 'linux')('when memory runs out', () => {
  const environment = useWatcher();

  test('each allocation that fails gives an error, loses nothing and leaves the key usable', () => {
    const encrypted = pem('ENCRYPTED PRIVATE KEY', encrypt(key.export('der'), 'p'));
    const args = ['test/memory/allocation-child.cjs', encrypted];
    const counts = JSON.parse(
      run(process.execPath, args, { env: { ...environment(), LD_PRELOAD: '' } }),
    );
    for (const [operation, count] of Object.entries(counts))
      expect(count, operation).toBeGreaterThan(0);
  });
});
