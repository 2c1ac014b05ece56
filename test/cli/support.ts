import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { root } from '../support/resources';

const COMMAND = [process.execPath, join(root, 'dist/cli/main.js')];
// Loading extra certificates can double the time that Node takes to start.
const BASE_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const quote = (words) => words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');

// getrusage would report the test's own peak, which a child inherits.
const RECORD_PEAK = `
  const fs = require('node:fs');
  process.on('exit', () => fs.writeFileSync('status', fs.readFileSync('/proc/self/status')));`;

/** A temporary folder that holds `files`, with the command to run in it. */
export function workspace(files = {}, command = COMMAND) {
  const folder = mkdtempSync(join(tmpdir(), 'mldsa-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, data) => writeFileSync(path(name), data);
  for (const [name, data] of Object.entries(files)) write(name, data);

  function execute([program, ...args], { env, input } = {}) {
    const result = spawnSync(program, args, {
      cwd: folder,
      input,
      env: { ...BASE_ENV, ...env },
    });
    if (result.error && result.error.code !== 'EPIPE') throw result.error;
    const { status, stdout, stderr } = result;
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  }
  /** `args` is an array, or a string of words. */
  const run = (args, options) =>
    execute([...command, ...(Array.isArray(args) ? args : args.split(' '))], options);

  return {
    folder,
    path,
    write,
    read: (name) => readFileSync(path(name)),
    list: () => readdirSync(folder).toSorted(),
    run,
    shell: (script, options) =>
      execute(['bash', '-ec', `mldsa() { ${quote(command)} "$@"; }\n${script}`], options),
    ok(args, options) {
      const result = run(args, options);
      expect(result.status, result.stderr).toBe(0);
      return result;
    },
    /** Runs the command on Linux, and gives the most memory that it held, in MB. */
    peakOf(args) {
      write('peak.cjs', RECORD_PEAK);
      const { status, stderr } = run(args, { env: { NODE_OPTIONS: '--require ./peak.cjs' } });
      expect(status, stderr).toBe(0);
      return (
        (Number(/VmHWM:\s*(\d+) kB/.exec(readFileSync(path('status'), 'utf8'))[1]) * 1024) / 1e6
      );
    },
    /** Runs `script` on a pseudo-terminal, typing each answer when its prompt has appeared. */
    terminal: (script, dialogue = []) =>
      onTerminal(folder, `mldsa() { ${quote(command)} "$@"; }\n${script}`, dialogue),
  };
}

function onTerminal(folder, script, dialogue) {
  const child = spawn('script', ['-qec', script, '/dev/null'], {
    cwd: folder,
    env: { ...BASE_ENV, SHELL: '/bin/sh' },
  });
  onTestFinished(() => void child.kill());
  const pending = [...dialogue];
  let screen = '';
  let seen = 0;
  child.stdout.on('data', (chunk) => {
    screen += chunk;
    if (pending.length === 0 || !screen.includes(pending[0][0], seen)) return;
    seen = screen.length;
    child.stdin.write(pending.shift()[1]);
  });
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => resolve({ status, screen }));
  });
}

/** One line after any warning, and so no stack trace. */
export function expectFailure({ status, stderr }, message, expectedStatus = 2) {
  expect({ status, stderr }).toEqual({
    status: expectedStatus,
    stderr: expect.stringMatching(message),
  });
  expect(stderr).toMatch(/^(Warning: .*\n)?(mldsa:?|Invalid:) .*\n$/);
}
