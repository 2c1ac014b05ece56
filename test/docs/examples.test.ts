import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { backend, PrivateKey, PublicKey } from 'mldsa';
import { expect, test } from 'vitest';
import { run, withFolder } from '../support/process';
import { node26, root } from '../support/resources';

test('the first example signs and verifies a file, and names the back end', () => {
  expect(run(process.execPath, ['examples/sign-file.mjs', 'LICENSE']).split('\n')).toEqual([
    'Signed LICENSE with ML-DSA-65: 3309 bytes',
    'The file verifies: true',
    'Another message verifies: false',
    `Back end: ${backend}`,
    '',
  ]);
});

test('the server signs with the key from its file, and refuses what it should', () =>
  withFolder(async (folder) => {
    const key = PrivateKey.generate('ML-DSA-44');
    writeFileSync(join(folder, 'key.pem'), key.export('pem'));
    const child = spawn(
      process.execPath,
      [join(root, 'examples/server/main.mjs'), join(folder, 'key.pem')],
      { env: { ...process.env, PORT: '0' } },
    );
    try {
      const origin = String(await once(child.stdout, 'data')).trim();
      const post = (body) => fetch(`${origin}/sign`, { method: 'POST', body });
      const publicKey = PublicKey.import(await (await fetch(`${origin}/public-key`)).text());
      expect(publicKey.equals(key.publicKey)).toBe(true);
      expect((await post(Buffer.alloc(2 ** 20 + 1))).status).toBe(413);
      expect((await fetch(`${origin}/sign`)).status).toBe(404);
      for (const body of ['', 'hello', Buffer.alloc(2 ** 20, 1)]) {
        const signature = await (await post(body)).arrayBuffer();
        expect(publicKey.verify(body, signature, { context: 'examples/server' })).toBe(true);
      }
    } finally {
      child.kill();
    }
  }));

// Only that it runs and fills its tables: speed is never asserted.
node26.test('the benchmark runs', () => {
  const args = ['--quick', '--rounds', '1', '--milliseconds', '1', 'core', 'server'];
  const output = run(process.execPath, ['--import', 'tsx', 'bench/main.mts', ...args]);
  expect(output).toMatch(/^\| mldsa portable +(\| +[\d.]+ ){4}\|$/m);
  expect(output).toMatch(/^\| node:crypto +\| +[\d.,]+ \| +1\.00 \|/m);
});
