import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from './resources';

/** Runs a program to its end and returns its output. A failure throws with all that it printed. */
export function run(command, args, { cwd = root, env = {}, ...options } = {}) {
  const { status, signal, error, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  });
  if (status === 0) return stdout;
  throw new Error(`${command} ended with ${error ?? signal ?? status}\n${stdout}${stderr}`);
}

/** Runs CommonJS source in a new Node process, where `require('mldsa')` is this package. */
export function runScript(source, { node = process.execPath, flags = [], ...options } = {}) {
  return run(node, [...flags, '--eval', source], options);
}

/** Calls `use` with a folder that is removed afterwards. */
export async function withFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
