import { join } from 'node:path';

/** Loads the compiled addon. */
export function loadAddon(): unknown {
  const module = { exports: {} };
  process.dlopen(module, join(__dirname, '../build/Release/mldsa.node'));
  return module.exports;
}
