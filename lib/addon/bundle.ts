// What the loader needs only once a bundler has moved it out of its package.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';

type Open = (path: string) => unknown;

interface SingleExecutable {
  isSea(): boolean;
  getRawAsset(key: string): ArrayBuffer;
}

/** Node's API for single executables, if this is one. Bun's bundler cannot resolve its name. */
export function singleExecutable(): SingleExecutable | undefined {
  const sea = process.getBuiltinModule?.('node:sea') as SingleExecutable | undefined;
  return sea?.isSea() ? sea : undefined;
}

/** The file that holds `readStack`, as the engine reports it: CommonJS has no `import.meta`. */
export function runningFile(readStack: () => unknown): string | undefined {
  if (singleExecutable()) return process.execPath;
  const { prepareStackTrace, stackTraceLimit } = Error;
  let file: string | null | undefined;
  const record: typeof prepareStackTrace = (_, [frame]) => (file = frame?.getFileName());
  // Under --frozen-intrinsics, an assignment would throw.
  Reflect.set(Error, 'stackTraceLimit', 1);
  Reflect.set(Error, 'prepareStackTrace', record);
  readStack();
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  if (file?.startsWith('file:')) return fileURLToPath(file);
  return file && isAbsolute(file) ? file : undefined;
}

/** A system loads only real files, so the asset passes through a folder that no one else can use. */
function openAsset(sea: SingleExecutable, open: Open): unknown {
  let asset: ArrayBuffer;
  try {
    asset = sea.getRawAsset('mldsa.node');
  } catch {
    return undefined;
  }
  const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
  try {
    writeFileSync(join(folder, 'mldsa.node'), new Uint8Array(asset));
    return open(join(folder, 'mldsa.node'));
  } finally {
    // Windows cannot delete a library that is in use.
    if (process.platform !== 'win32') rmSync(folder, { recursive: true });
  }
}

/** Loads the binary that a single executable or a bundle of Bun's holds, if there is one. */
export function openEmbedded(names: readonly string[], open: Open): unknown {
  const sea = singleExecutable();
  if (sea) return openAsset(sea, open);
  if (process.versions['bun'] === undefined) return undefined;
  // oxlint-disable-next-line typescript/no-require-imports -- Only Bun's bundles have a use for it.
  const { requireBinary } = require('#bun-binaries') as typeof import('./bun-binaries');
  for (const name of names) {
    const addon = requireBinary(name);
    if (addon !== undefined) return addon;
  }
  return undefined;
}
