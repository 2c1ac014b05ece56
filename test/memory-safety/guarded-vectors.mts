// Runs the public vectors with every input to the addon moved up against a guard page.
// Arguments: the guarded_buffer addon, and the folder of the vectors.
import { createRequire } from 'node:module';

type Entry = (...args: unknown[]) => unknown;

const require = createRequire(import.meta.url);
const [helper = '', folder] = process.argv.slice(2);
const guardedBuffer = require(helper) as (size: number) => ArrayBuffer;
require('mldsa');
const { addon } = require('../../dist/mldsa-core.js') as { addon: Record<string, unknown> };

/** One for each argument. The addon is done with its arguments when it returns. */
const arenas = Array.from({ length: 6 }, () => guardedBuffer(1 << 24));
let guarded = 0;

function guard(value: unknown, index: number): unknown {
  if (!(value instanceof Uint8Array)) return value;
  const arena = arenas[index] as ArrayBuffer;
  const copy = new Uint8Array(arena, arena.byteLength - value.length);
  copy.set(value);
  guarded++;
  return copy;
}

for (const [name, entry] of Object.entries(addon)) {
  if (typeof entry !== 'function') continue;
  addon[name] = (...args: unknown[]): unknown => {
    const moved = args.map(guard);
    const result = (entry as Entry)(...moved);
    if (/^(generate|import)Key$/.test(name)) (args[2] as Uint8Array).set(moved[2] as Uint8Array);
    return result;
  };
}

const { runVectors } = require('../../dist/conformance') as {
  runVectors(options: object): Promise<{ adapter: string; passed: number; total: number }>;
};
const { adapter, passed, total } = await runVectors({ folder });
console.log(`${adapter}: ${passed} of ${total} public cases pass; ${guarded} inputs were guarded`);
if (passed < total || guarded === 0) process.exitCode = 1;
