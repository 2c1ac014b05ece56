import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { backend, PrivateKey } from 'mldsa';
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

test('the server issues tokens with the key from its file, and refuses what it should', () =>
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
      const post = (body) => fetch(`${origin}/token`, { method: 'POST', body });
      const whoami = (token) =>
        fetch(`${origin}/whoami`, { headers: { authorization: `Bearer ${token}` } });
      const keySet = await (await fetch(`${origin}/.well-known/jwks.json`)).json();
      const kid = key.publicKey.thumbprint();
      expect(keySet).toEqual({ keys: [{ ...key.publicKey.export('jwk'), kid, use: 'sig' }] });

      const token = await (await post('alice')).text();
      const claims = await (await whoami(token)).json();
      expect(claims.sub).toBe('alice');
      const [header, payload, signature] = token.split('.');
      key.publicKey.verifyOrThrow(`${header}.${payload}`, Buffer.from(signature, 'base64url'));

      const signed = (changes, signer = key) => {
        const json = JSON.stringify({ ...claims, ...changes });
        const text = `${header}.${Buffer.from(json).toString('base64url')}`;
        return `${text}.${signer.sign(text).toString('base64url')}`;
      };
      expect((await whoami(signed({}))).status).toBe(200);
      for (const bad of [
        '',
        `${token}A`,
        `eyJhbGciOiJub25lIn0.${payload}.`,
        signed({ exp: 1 }),
        signed({ aud: 'another' }),
        signed({ iss: 'another' }),
        signed({}, PrivateKey.generate('ML-DSA-44')),
      ]) {
        expect((await whoami(bad)).status).toBe(401);
      }
      for (const body of ['', 'a'.repeat(257)]) expect((await post(body)).status).toBe(400);
      expect((await fetch(`${origin}/token`)).status).toBe(404);
    } finally {
      child.kill();
    }
  }));

// Only that it runs and fills its tables: speed is never asserted.
node26.test('the benchmark runs', () => {
  const args = ['--quick', '--rounds', '1', '--milliseconds', '1', 'core', 'server', 'jose'];
  const output = run(process.execPath, ['--import', 'tsx', 'bench/main.mts', ...args]);
  expect(output).toMatch(/^\| mldsa portable +(\| +[\d.]+ ){5}\|$/m);
  expect(output).toMatch(/^\| verify, 32 in flight +(\| +[\d.,]+ ){3}\|$/m);
  expect(output).toMatch(/^\| Checking, Node alone +\| +[\d.,]+ \| +1\.00 \|/m);
});
