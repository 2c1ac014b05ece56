// Keys on disk, and `mldsa sign-update` as a release runs it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PrivateKey } from 'mldsa';
import { CompositePrivateKey } from 'mldsa/composite';
import { afterAll, expect } from 'vitest';
import { mldsaCommand } from './tools';

export const APP = 'com.example.signer';

export const KEYS = {
  current: PrivateKey.generate('ML-DSA-65'),
  next: PrivateKey.generate('ML-DSA-87'),
  stranger: PrivateKey.generate('ML-DSA-65'),
  composite: CompositePrivateKey.generate('MLDSA65-Ed25519-SHA512'),
};

export const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const put = (name, content) => writeFileSync(join(folder, name), content);
export const textOf = (name) => readFileSync(join(folder, name), 'utf8');

for (const [name, key] of Object.entries(KEYS)) put(`${name}.pem`, key.export('pem'));

export function mldsa(args, command = mldsaCommand) {
  const options = { cwd: folder, encoding: 'utf8' } as const;
  return spawnSync(process.execPath, [command, ...args.split(' ')], options);
}

/** Gives the text of a channel file after each of `keys` has signed it. */
export function signed(text, { name = 'latest-linux.yml', keys = ['current'], app = APP } = {}) {
  put(name, text);
  for (const key of keys) {
    const { status, stderr } = mldsa(`sign-update --key ${key}.pem --app ${app} ${name}`);
    expect(status, stderr).toBe(0);
  }
  return textOf(name);
}
