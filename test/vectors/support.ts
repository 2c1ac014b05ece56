import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { runScript } from '../support/process';

/** Runs the vector runner in a process of its own, because the back end is chosen at load. */
export function runOn(backend, options) {
  const script = `require('./dist/conformance').runVectors(${JSON.stringify(options)})
    .then((report) => console.log(JSON.stringify({ ...report, cases: undefined })))`;
  return JSON.parse(runScript(script, { env: { MLDSA_BACKEND: backend } }));
}

export const allPassed = (total) => ({ total, passed: total, failed: 0, skipped: 0 });

/** A folder that is removed after the test file. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'mldsa-vectors-'));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  function write(name, content) {
    const isJson = typeof content === 'object' && !ArrayBuffer.isView(content);
    writeFileSync(join(path, name), isJson ? JSON.stringify(content) : content);
    return join(path, name);
  }
  return { path, write };
}
