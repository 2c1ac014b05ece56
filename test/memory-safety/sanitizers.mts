// AddressSanitizer and UndefinedBehaviorSanitizer over the C tests, and over the addon as it runs
// the public vectors and the boundary tests; ThreadSanitizer over a key that threads share.
// Arguments narrow it to some of: c, vectors, boundary, threads.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { CLANG, GLUE_FLAGS } from '../../scripts/prebuilds/flags.mts';
import { once, runParts } from '../support/parts.mts';
import { sanitizing } from './sanitizer-flags.mts';
import {
  ADDON_SOURCES,
  type Command,
  compile,
  CORE_SOURCES,
  type Environment,
  expectFailure,
  freshFolder,
  ROOT,
  run,
} from '../../scripts/tools.mts';

const ASAN = sanitizing('address,undefined');
const SUPPORT = 'native/test/support.c';
const NODE_HEADERS = ['node-api-headers/include', 'node-addon-api'].flatMap((path) => [
  '-isystem',
  `node_modules/${path}`,
]);

const folder = freshFolder('sanitizers');
const core = once(() => compile(ASAN, CORE_SOURCES, folder));

async function link(compiler: Command, inputs: readonly string[], name: string): Promise<string> {
  const output = join(folder, name);
  await run([...compiler, '-Inative', ...inputs, '-o', output]);
  return output;
}

async function checkCTests(): Promise<void> {
  const objects = [...(await core()), ...(await compile(ASAN, [SUPPORT], folder))];
  const build = (source: string): Promise<string> =>
    link(ASAN, [`native/test/${source}`, ...objects], basename(source, '.c'));
  // AddressSanitizer moves locals off the stack that wipe_test inspects.
  const tests = readdirSync(join(ROOT, 'native/test')).filter(
    (file) => file.endsWith('_test.c') && file !== 'wipe_test.c',
  );
  await Promise.all(tests.map(async (test) => run([await build(test)], { MLDSA_QUICK: '1' })));

  const planted = [await build('sanitizers/planted.c')];
  const reports = { heap: /heap-buffer-overflow/, guard: /SEGV/, sum: /signed integer overflow/ };
  for (const [plant, report] of Object.entries(reports)) {
    await expectFailure(`the planted ${plant} fault`, report, planted, { MLDSA_PLANT: plant });
  }
  console.log(`ASan and UBSan: no report from ${tests.length} C tests; 3 planted faults caught`);
}

async function checkThreads(): Promise<void> {
  const compiler = sanitizing('thread');
  const sources = [...CORE_SOURCES, SUPPORT, 'native/test/threads_test.c'];
  const objects = await compile(compiler, sources, freshFolder('thread sanitizer'));
  const program = [await link(compiler, objects, 'threads_under_tsan')];
  const env = { TSAN_OPTIONS: 'halt_on_error=1' };
  await run(program, env);
  await expectFailure('the planted race', /data race/, program, { ...env, MLDSA_PLANT: 'race' });
  console.log('TSan: no report from threads that share a key; the planted race caught');
}

/** The environment in which every Node process runs the sanitized addon. */
const sanitizedNode = once(async (): Promise<Environment> => {
  const glue = await compile(
    [CLANG, ...GLUE_FLAGS, ...ASAN.slice(1), ...NODE_HEADERS],
    ADDON_SOURCES,
    folder,
  );
  const addon = await link(
    [...ASAN, '-shared', '-shared-libsan'],
    [...glue, ...(await core())],
    'sanitized.node',
  );
  const runtime = await run([CLANG, '-print-file-name=libclang_rt.asan-x86_64.so']);
  const env = {
    LD_PRELOAD: runtime.trim(),
    // Node frees little before it exits. test/memory looks for leaks.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1',
    NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/use-addon.cjs'))}`,
    MLDSA_TEST_ADDON: addon,
  };
  const maps = 'require("mldsa"), fs.readFileSync("/proc/self/maps", "utf8")';
  if (!(await run([process.execPath, '-p', maps], env)).includes(addon)) {
    throw new Error('the package did not load the sanitized addon');
  }
  return env;
});

async function checkVectors(): Promise<void> {
  const vectors = resolve(process.env['MLDSA_VECTORS'] || join(ROOT, 'vectors/public'));
  if (!existsSync(join(vectors, 'wycheproof'))) {
    throw new Error(
      'the public vectors are needed: run `npm run vectors:fetch`, or set MLDSA_VECTORS',
    );
  }
  const env = await sanitizedNode();
  const helper = await link(
    [CLANG, '-shared', '-fPIC', ...NODE_HEADERS],
    ['native/test/sanitizers/guarded_buffer.c'],
    'guarded.node',
  );
  const backends = await run([process.execPath, '-p', 'require("mldsa").availableBackends.join()']);
  const command = [
    process.execPath,
    '--import=tsx',
    'test/memory-safety/guarded-vectors.mts',
    helper,
    vectors,
  ];
  await Promise.all(
    backends
      .trim()
      .split(',')
      .map(async (backend) => {
        const output = await run(command, { ...env, MLDSA_BACKEND: backend });
        console.log(`ASan and UBSan: ${output.trim()}`);
      }),
  );
}

async function checkBoundary(): Promise<void> {
  const vitest = [process.execPath, 'node_modules/vitest/vitest.mjs', 'run', '--maxWorkers=1'];
  const files = ['addon', 'buffers', 'lifecycle', 'queue'].map(
    (name) => `test/boundary/${name}.test.ts`,
  );
  const output = await run([...vitest, ...files], { ...(await sanitizedNode()), NO_COLOR: '1' });
  console.log(`ASan and UBSan: boundary tests, ${/Tests +(.*)/.exec(output)?.[1]}`);
}

runParts({ c: checkCTests, vectors: checkVectors, boundary: checkBoundary, threads: checkThreads });
