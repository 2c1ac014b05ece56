import { spawnSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { root } from '../support/resources';

export const tools = join(root, 'test/platforms/node_modules');

const isReady = existsSync(tools) && TARGETS.every(({ file }) => existsSync(join(root, file)));

/** Declares a test that needs the binaries and the tools. Under CI, their absence fails it. */
export function prebuiltTest(title, body) {
  test(title, (context) => {
    if (isReady) return body();
    const reason = 'run `npm run setup -- platforms` and `npm run prebuilds` first';
    if (process.env.CI) throw new Error(reason);
    return context.skip(reason);
  });
}

export const targetNamed = (name) => TARGETS.find((target) => target.name === name);

/** Gives the copy's path. */
export function copyPrebuilds(folder) {
  cpSync(join(root, 'prebuilds'), join(folder, 'prebuilds'), { recursive: true });
  return join(folder, 'prebuilds');
}

/** Runs a script, which may fail. */
export function runTool(script, args) {
  const command = ['--import', 'tsx', script, ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, {
    cwd: root,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}
