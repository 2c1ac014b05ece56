// The outside programs of this check. Nothing here downloads anything.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { node26, root } from '../support/resources';

export const tools = join(root, 'test/electron/node_modules');
export const mldsaCommand = join(root, 'dist/cli/main.js');

/** This check is run by name, so what it lacks fails it. */
function needed(path, remedy) {
  if (existsSync(path)) return path;
  throw new Error(`${path} is missing: ${remedy}`);
}

needed(tools, 'run `npm run setup -- electron`');

export const requireTool = createRequire(join(root, 'test/electron/package.json'));

export function electronPath() {
  const { MLDSA_ELECTRON } = process.env;
  if (MLDSA_ELECTRON) return needed(resolve(MLDSA_ELECTRON), 'correct MLDSA_ELECTRON');
  const remedy = 'set MLDSA_ELECTRON, or run `node test/electron/node_modules/electron/install.js`';
  const name = readFileSync(needed(join(tools, 'electron/path.txt'), remedy), 'utf8');
  return join(tools, 'electron/dist', name);
}

/** The packaging tools do not run on Node 20. */
export function newNode() {
  if (parseInt(process.versions.node) >= 22) return process.execPath;
  return needed(node26.path, `use Node 22 or later, or ${node26.remedy}`);
}

/** Runs a program that may fail, and leaves this process free to serve it. */
export async function attempt([program, ...args], { cwd = root, env = {} } = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 240_000,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const [status] = await once(child, 'close');
  return { status, output };
}

/** Gives the program's output, or throws with it. */
export async function succeed(command, options) {
  const { status, output } = await attempt(command, options);
  if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}\n${output}`);
  return output;
}
