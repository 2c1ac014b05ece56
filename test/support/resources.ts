// What tests need from outside the project. Without it they are skipped with the reason, and under
// CI they fail.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'vitest';

export const root = resolve(dirname(fileURLToPath(import.meta.url)), '../..');

/** The names by which the package's entry points are imported. */
export const ENTRIES = Object.keys(
  JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports,
)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `mldsa${path.slice(1)}`);

export function resource(what, path, remedy, probe = '.') {
  const present = path !== undefined && existsSync(join(path, probe));
  const absent = (title) =>
    test(title, (context) => {
      const reason = `${what} not found: ${remedy}`;
      if (process.env.CI) throw new Error(reason);
      context.skip(reason);
    });
  // `test` declares a test that needs this resource.
  return { what, path, remedy, present, test: present ? test : absent };
}

const folderFrom = (variable) =>
  process.env[variable] ? resolve(process.env[variable]) : undefined;
const peerModules = join(root, 'test/peers/node_modules');

export const publicVectors = resource(
  'The public vector suites',
  folderFrom('MLDSA_VECTORS') ?? join(root, 'vectors/public'),
  'run `npm run vectors:fetch`, or set MLDSA_VECTORS',
  'wycheproof',
);

export const publicKeys = resource(
  'The public example keys',
  folderFrom('MLDSA_KEYS'),
  'set MLDSA_KEYS (see CONTRIBUTING.md)',
  'rfc9881',
);

export const node26 = resource(
  'Node 26',
  join(peerModules, 'node26/bin/node'),
  'run `npm run setup -- peers` (Linux x64)',
);

export const legacyPeers = resource(
  'The Dilithium packages',
  peerModules,
  'run `npm run setup -- peers`',
  'dilithium-crystals',
);
