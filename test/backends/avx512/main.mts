// Says whether the other checks reach the AVX-512 back end on this CPU. Arguments run it under
// emulation instead, which takes minutes each: kernels, taint, traces, vectors.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { availableBackends } from '../../../dist/index.js';
import { CLANG, CORE_FLAGS } from '../../../scripts/prebuilds/flags.mts';
import { verifyStamp } from '../../../scripts/prebuilds/stamp.mts';
import { binaryOf, TARGETS } from '../../../scripts/prebuilds/targets.mts';
import { releaseCompilers } from '../../support/release-flags.mts';
import { checkTaint, MSAN_FLAGS } from '../../constant-time/taint.mts';
import {
  compile,
  CORE_SOURCES,
  freshFolder,
  type Outcome,
  ROOT,
  run,
} from '../../../scripts/tools.mts';
import { runParts } from '../../support/parts.mts';
import { buildControls, judgeControls } from '../../traces/controls.mts';
import { buildTracer } from '../../traces/tracer.mts';
import { runInGuest, type Step } from './guest.mts';

function expectToPass(files: readonly string[], steps: readonly Step[]): string[] {
  return runInGuest(files, steps).map(({ ok, output }, index) => {
    if (ok) return output;
    throw new Error(`${steps[index]?.command.join(' ')} failed\n${output}`);
  });
}

/** The C tests, as each release compiler builds them. */
async function kernels(): Promise<void> {
  const tests = readdirSync(join(ROOT, 'native/test')).filter((file) => file.endsWith('_test.c'));
  for (const { name, compiler } of releaseCompilers()) {
    const folder = freshFolder(`avx512 ${name}`);
    const hosted = [compiler[0] as string, '-std=c11', '-O2'];
    const objects = [
      ...(await compile(compiler, CORE_SOURCES, folder)),
      ...(await compile(hosted, ['native/test/support.c'], folder)),
    ];
    const programs = await Promise.all(
      tests.map(async (test) => {
        const program = join(folder, test.slice(0, -2));
        await run([...hosted, '-Inative', `native/test/${test}`, ...objects, '-o', program]);
        return program;
      }),
    );
    expectToPass(
      programs,
      programs.map((program) => ({ command: [program, 'avx512'], env: { MLDSA_QUICK: '1' } })),
    );
    console.log(`${name}: ${programs.length} C tests passed on avx512, emulated`);
  }
}

async function taint(): Promise<void> {
  await checkTaint({
    name: 'avx512 MemorySanitizer',
    compiler: [CLANG, ...CORE_FLAGS, ...MSAN_FLAGS],
    runner: [process.execPath, '--import=tsx', 'test/backends/avx512/emulate.mts'],
    backends: ['avx512'],
  });
  console.log('MemorySanitizer: no report on avx512, emulated; planted branch and index caught');
}

/** The AVX-512 kernels of each prebuilt binary, and the controls, in one boot. */
async function traces(): Promise<void> {
  const targets = TARGETS.filter(({ arch }) => arch === 'x64');
  for (const target of targets) verifyStamp(target);
  const [tracer, controls] = await Promise.all([buildTracer('x64'), buildControls('x64')]);
  const runs = [controls, ...targets.map((target) => [binaryOf(target), 'avx512'])];
  const [planted, ...outcomes] = runInGuest(
    [tracer, ...runs].map(([file]) => file as string),
    runs.map((words) => ({ command: [...tracer, ...words] })),
  );
  console.log(`${judgeControls('x64', planted as Outcome)}, emulated`);
  for (const [index, { ok, output }] of outcomes.entries()) {
    const report = `${targets[index]?.name}, emulated\n  ${output.trim()}`;
    if (!ok || !output.includes('one trace')) throw new Error(report);
    console.log(report);
  }
}

/** Every suite through the TypeScript API, against the prebuilt binary. */
async function vectors(): Promise<void> {
  const folder = resolve(process.env['MLDSA_VECTORS'] || join(ROOT, 'vectors/public'));
  const parts = [
    'dist',
    'vectors/pins.json',
    'vectors/compact',
    'prebuilds/linux-x64/mldsa.glibc.node',
  ];
  const script = `
    require('./dist/conformance').runVectors({ folder: process.argv[1], own: true }).then((report) => {
      const { adapter, total, passed } = report;
      console.log(adapter, 'in', require('./dist/mldsa-core.js').addonPath, 'passed', passed, 'of', total, 'cases, emulated');
      process.exitCode = total > 0 && passed === total ? 0 : 1;
    });`;
  const step = {
    command: [process.execPath, '--eval', script, folder],
    env: { MLDSA_BACKEND: 'avx512' },
  };
  console.log(
    expectToPass([process.execPath, folder, ...parts.map((part) => join(ROOT, part))], [step])
      .join('')
      .trim(),
  );
}

async function status(): Promise<void> {
  console.log(
    availableBackends.includes('avx512')
      ? 'AVX-512: this CPU has it, so every check that takes all back ends runs it natively'
      : 'AVX-512: NOT RUN. This CPU lacks it, so it is only compiled and scanned; see CONTRIBUTING.md',
  );
}

runParts({ status, kernels, taint, traces, vectors }, ['status']);
