// Starts a Node process that native/test/memory/watch.c watches.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { run } from '../support/process';
import { root } from '../support/resources';

export const BUILT_ADDON = join(root, 'build/Release/mldsa.node');

/** Builds the watcher for a suite. Gives a function that makes the environment of such a process. */
export function useWatcher() {
  let watcher;
  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
    watcher = join(folder, 'watch.node');
    // Lazy binding would itself write the registers to the stack.
    const flags = ['-shared', '-fPIC', '-Wl,-z,now', '-Inode_modules/node-api-headers/include'];
    run('cc', [...flags, 'native/test/memory/watch.c', '-ldl', '-o', watcher]);
    return () => rmSync(folder, { recursive: true });
  });
  return (addon = BUILT_ADDON) => ({
    LD_PRELOAD: watcher,
    MLDSA_WATCHER: watcher,
    MLDSA_TEST_ADDON: addon,
  });
}
