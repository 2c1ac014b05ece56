// Plants each fault in a copy of the C core in turn, links the addon again, and requires that
// our own vectors fail on it: on a verdict or on bytes, without the help of error codes.
// It also runs the cases with a crafted t0 below the key check, on every back end.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { availableBackends } from '../../dist/index.js';
import {
  CORE_FAULTS,
  NO_SELF_TEST,
  SILENT_CORE_FAULTS,
  T0_UNCHECKED,
  TR_UNCHECKED,
} from './faults/core.mts';
import { plant } from './faults/fault.mts';
import type { Fault } from './faults/fault.mts';

interface Score {
  ran: number;
  failed: number;
  /** In the mode `signing`, how many cases gave a signature that does not verify. */
  unverified?: number;
}

const require = createRequire(import.meta.url);
const root = fileURLToPath(new URL('../..', import.meta.url));
const sources = readFileSync(join(root, 'native/sources.txt'), 'utf8').trim().split(/\s+/);
const copy = mkdtempSync(join(tmpdir(), 'mldsa-mutants-'));
const addon = join(copy, 'build/Release/mldsa.node');

function compile(source: string): string {
  const [compiler, flags] = source.endsWith('.c')
    ? [process.env.CC ?? 'cc', ['-std=c11', '-O1']]
    : [
        process.env.CXX ?? 'c++',
        [
          '-std=c++17',
          '-fno-exceptions',
          `-I${dirname(require.resolve('node-addon-api'))}`,
          `-I${require('node-api-headers').include_dir}`,
        ],
      ];
  const path = join(copy, 'native', source);
  execFileSync(compiler, [...flags, '-w', '-fPIC', '-c', path, '-o', `${path}.o`], {
    stdio: 'inherit',
  });
  return `${path}.o`;
}

/** `objects`, with those that these faults touch compiled again. */
function mutate(objects: Map<string, string>, faults: Fault[]): Map<string, string> {
  const mutated = new Map(objects);
  for (const file of new Set(faults.flatMap(({ edits }) => edits.map(([target]) => target)))) {
    const original = readFileSync(join(copy, 'native', file), 'utf8');
    const mutant = file.replace(/\.c$/, '_mutant.c');
    writeFileSync(
      join(copy, 'native', mutant),
      faults.reduce((text, fault) => plant(fault, file, text), original),
    );
    mutated.set(file, compile(mutant));
  }
  return mutated;
}

function link(objects: Map<string, string>): void {
  const undefinedSymbols = process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [];
  execFileSync(
    process.env.CXX ?? 'c++',
    ['-shared', ...undefinedSymbols, ...objects.values(), '-o', addon],
    { stdio: 'inherit' },
  );
}

/** A crash of the process is a failure of the suite too. */
function runSuite(mode: 'all' | 'signing' | 'below-key-check', backend = ''): Score | 'crashed' {
  try {
    const output = execFileSync(
      process.execPath,
      [join(root, 'test/mutation/faults/score-addon.cjs'), copy, addon, mode],
      {
        env: { ...process.env, MLDSA_BACKEND: backend || undefined },
        encoding: 'utf8',
      },
    );
    return JSON.parse(output) as Score;
  } catch (error) {
    if (/^SIG(SEGV|BUS|ABRT|ILL)$/.test((error as { signal?: string }).signal ?? ''))
      return 'crashed';
    throw error;
  }
}

function expectClean(what: string, score: Score | 'crashed'): void {
  assert(
    score !== 'crashed' && score.ran > 0 && score.failed === 0,
    `${what}: ${JSON.stringify(score)}`,
  );
  console.log(`${what}: ${score.ran} of ${score.ran} pass`);
}

function isCaught({ name, description }: Fault, score: Score | 'crashed'): boolean {
  const verdict =
    score === 'crashed' ? 'crashes' : score.failed > 0 ? `${score.failed} fail` : 'SURVIVES';
  console.log(`${name.padEnd(28)}${verdict.padStart(9)}  ${description}`);
  return score === 'crashed' || score.failed > 0;
}

try {
  for (const path of ['native', 'dist', 'vectors/compact', 'package.json']) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  mkdirSync(dirname(addon), { recursive: true });
  const objects = mutate(new Map(sources.map((source) => [source, compile(source)])), [
    NO_SELF_TEST,
  ]);

  link(objects);
  expectClean('with no fault', runSuite('all'));
  const survivors = CORE_FAULTS.filter((fault) => {
    link(mutate(objects, [fault]));
    return !isCaught(fault, runSuite('all'));
  });
  for (const fault of SILENT_CORE_FAULTS) {
    link(mutate(objects, [fault]));
    const score = runSuite('signing');
    assert(
      score !== 'crashed' && score.unverified === 0,
      `${fault.name} is miswritten: its signatures do not verify`,
    );
    if (!isCaught(fault, score)) survivors.push(fault);
  }

  link(mutate(objects, [T0_UNCHECKED, TR_UNCHECKED]));
  for (const backend of availableBackends) {
    expectClean(`below the key check, on ${backend}`, runSuite('below-key-check', backend));
  }

  console.log(
    `${CORE_FAULTS.length + SILENT_CORE_FAULTS.length} faults, ${survivors.length} survivors`,
  );
  process.exitCode = survivors.length === 0 ? 0 : 1;
} finally {
  rmSync(copy, { recursive: true, force: true });
}
