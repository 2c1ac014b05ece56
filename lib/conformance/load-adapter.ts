// Loads an adapter that ships with the package, by name, or another from its module.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ALGORITHM_NAMES, OPERATIONS } from './adapter';
import type { Adapter } from './adapter';
import { nobleAdapter } from './adapters/noble';
import { nodeCryptoAdapter } from './adapters/node-crypto';
import { describeError } from './check';
import { isRecord, quote } from './fields';

const SHIPPED = new Map<string, unknown>([
  ['noble', nobleAdapter],
  ['node:crypto', nodeCryptoAdapter],
]);

async function importModule(path: string): Promise<unknown> {
  if (!existsSync(path)) {
    throw new Error(
      `no adapter ${quote(path)}: give ${[...SHIPPED.keys()].join(', ')} or a module's path`,
    );
  }
  try {
    return await import(pathToFileURL(resolve(path)).href);
  } catch (error) {
    throw new Error(`cannot load the adapter ${quote(path)} (${describeError(error)})`, {
      cause: error,
    });
  }
}

function problemWith(adapter: unknown): string | undefined {
  if (!isRecord(adapter) || typeof adapter.name !== 'string') {
    return 'its default export must be an object with a name, or a function that gives one';
  }
  const methods = OPERATIONS.filter((name) => adapter[name] !== undefined);
  if (methods.length === 0) return `it has none of ${OPERATIONS.join(', ')}`;
  const notFunction = methods.find((name) => typeof adapter[name] !== 'function');
  if (notFunction !== undefined) return `${notFunction} is not a function`;
  const { algorithms = [] } = adapter;
  if (Array.isArray(algorithms) && algorithms.every((name) => ALGORITHM_NAMES.includes(name)))
    return undefined;
  return `algorithms must be a list from ${ALGORITHM_NAMES.join(', ')}`;
}

export async function loadAdapter(nameOrPath: string): Promise<Adapter> {
  let exported = SHIPPED.get(nameOrPath) ?? (await importModule(nameOrPath));
  // Compiled CommonJS nests one default export in another.
  for (let depth = 0; depth < 2 && isRecord(exported) && 'default' in exported; depth++)
    exported = exported.default;
  const adapter: unknown = typeof exported === 'function' ? await exported() : exported;
  const problem = problemWith(adapter);
  if (problem !== undefined) throw new Error(`${quote(nameOrPath)} is not an adapter: ${problem}`);
  return adapter as Adapter;
}
