import { join } from 'node:path';
import { run } from '../support/process';
import { resource, root } from '../support/resources';

function runtime(name, file, hasMlDsa, flags = []) {
  const path = join(root, 'test/platforms/node_modules', file);
  const { test } = resource(name, path, 'run `npm run setup -- platforms` (Linux x64)');
  /** Runs a program of this folder. JSON goes to its input, and comes from its output. */
  const execute = (script, args = [], input = null) =>
    JSON.parse(
      run(path, [...flags, join(root, 'test/webcrypto', script), ...args], {
        input: JSON.stringify(input),
        env: { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' },
      }),
    );
  return { name, hasMlDsa, test, execute };
}

export const NODE_26 = runtime('Node 26', 'node26/bin/node', true);

export const RUNTIMES = [
  runtime('Node 20', 'node20/bin/node', false),
  runtime('Node 22', 'node22/bin/node', false),
  runtime('Node 24', 'node24/bin/node', true),
  NODE_26,
  runtime('Bun', 'bun/bin/bun', true),
  runtime('Deno', 'deno/deno', true, ['run', '--allow-all', '--no-lock']),
];
