// Compares lists of every length with a reference that has no lanes, in the checked build of the
// core and through the addon's queue. docs/maintainers/security-checks.md describes it. Arguments
// name the parts to run.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { availableBackends } from '../../dist/index.js';
import { CLANG } from '../../scripts/prebuilds/flags.mts';
import {
  type Command,
  compile,
  CORE_SOURCES,
  type Environment,
  expectFailure,
  freshFolder,
  run,
} from '../../scripts/tools.mts';
import { CROSS_CLANG, PLAIN_CPU, QEMU } from '../backends/neon/toolchain.mts';
import { once, runParts } from '../support/parts.mts';
import { type Control, linkPlanted, type Program } from '../support/planting.mts';
import { CONTROLS, LATE_CONTROLS, UNCHECKED_CONTROLS } from './faults.mts';
import { encodePool, makePool, MAX_LENGTH, type Pool } from './pool.mts';

const FLAGS = ['-std=c11', '-O2', '-Wall', '-Wextra'];
const CHECKED = [...FLAGS, '-DMLDSA_CHECKED', '-DMLDSA_TAINT'];
const SUPPORT = 'native/test/support.c';
const TEST = ['main', 'pool', 'revealed'].map((name) => `native/test/lists/${name}.c`);
const QUEUE = [process.execPath, '--import=tsx', 'test/lists/queue.mts'];
const FASTEST = availableBackends[0]!;

const folder = freshFolder('lists');
const pool = makePool();

/** Writes the pool for the C program and for queue.mts, and gives their environment. */
function save(name: string, changes: Partial<Pool>): Environment {
  const path = join(folder, name);
  writeFileSync(`${path}.bin`, encodePool({ ...pool, ...changes }));
  writeFileSync(`${path}.v8`, serialize({ ...pool, ...changes }));
  return { MLDSA_POOL: `${path}.bin`, MLDSA_QUEUE_POOL: `${path}.v8` };
}

const ALL = save('all', {});
const MIXED = save('mixed', { lists: pool.lists.filter(({ isBatch }) => !isBatch) });
const SOME = save('some', {
  lists: pool.lists.filter(({ members: { length }, isBatch }) =>
    isBatch ? length <= 16 : length <= 32 || length === MAX_LENGTH,
  ),
});

async function link(name: string, program: Program): Promise<string> {
  const path = join(folder, name);
  await run([...program.compiler, ...program.objects, '-o', path]);
  return path;
}

async function build(name: string, compiler: Command, sources: string[]): Promise<Program> {
  return { compiler, objects: await compile(compiler, sources, freshFolder(`lists ${name}`)) };
}

const checkedCore = once(() => build('core', [CLANG, ...CHECKED], [...CORE_SOURCES, SUPPORT]));

async function withCheckedCore(name: string, sources: string[]): Promise<Program> {
  const [core, own] = await Promise.all([checkedCore(), build(name, [CLANG, ...CHECKED], sources)]);
  return { compiler: core.compiler, objects: [...core.objects, ...own.objects] };
}

const listsTest = once(() => withCheckedCore('test', TEST));
const schemeTest = once(() =>
  withCheckedCore('scheme', ['native/test/scheme_test.c', 'native/test/constant_time/unwatched.c']),
);

const compareCore = once(async (): Promise<void> => {
  const program = await link('lists', await listsTest());
  const scheme = await link('scheme', await schemeTest());
  // The lanes of NEON's variants, and of AVX-512 where the CPU lacks it.
  const widths = availableBackends.includes('avx512') ? ['2', '4'] : ['2', '4', '8'];
  await Promise.all([
    ...availableBackends.map((backend) => run([program, backend], ALL)),
    ...widths.map((lanes) => run([program, FASTEST], { ...MIXED, MLDSA_LANES: lanes })),
    run([scheme, FASTEST]),
  ]);
  console.log(
    `the checked core: every length to ${MAX_LENGTH} on ${availableBackends.join(', ')}, ` +
      `and with ${widths.join(', ')} lanes`,
  );
});

async function neon(lists: Environment, lengths: string): Promise<void> {
  const sources = [...CORE_SOURCES, SUPPORT, ...TEST];
  const program = await link('neon', await build('neon', [...CROSS_CLANG, ...CHECKED], sources));
  await run([...QEMU, '-cpu', PLAIN_CPU, program, 'neon'], lists);
  console.log(`the checked core: ${lengths} on neon, under qemu`);
}

async function queue(): Promise<void> {
  await Promise.all([
    ...availableBackends.map((backend) =>
      run([...QUEUE, 'jobs'], { ...(backend === FASTEST ? ALL : MIXED), MLDSA_BACKEND: backend }),
    ),
    run([...QUEUE, 'api'], { ...ALL, MLDSA_BACKEND: FASTEST }),
  ]);
  const entries = pool.entries.map((entry) => ({ ...entry, signature: entry.badSignature }));
  const wrong = save('wrong', { entries });
  await expectFailure('a wrong signature', /is not the reference's/, [...QUEUE, 'jobs'], wrong);
  console.log(
    `the addon's jobs: every length to ${MAX_LENGTH} on ${availableBackends.join(', ')}; ` +
      `the public calls on ${FASTEST}`,
  );
}

/** The checked build's back ends and test, with the rest of the core as it is released. */
async function unchecked(): Promise<Program> {
  const sources = CORE_SOURCES.filter((file) => file.startsWith('native/core/'));
  const { compiler, objects } = await build('unchecked', [CLANG, ...FLAGS], sources);
  const others = (await listsTest()).objects.filter((object) => !object.includes('native-core-'));
  return { compiler, objects: [...objects, ...others] };
}

async function controls(): Promise<void> {
  // A real fault would spoil the controls too, and must be what is reported.
  await compareCore();
  const groups: [Program, readonly Control[]][] = [
    [await listsTest(), CONTROLS],
    [await unchecked(), UNCHECKED_CONTROLS],
    [await schemeTest(), LATE_CONTROLS],
  ];
  const caught = await Promise.all(
    groups.flatMap(([program, group]) =>
      group.map(async (control) => {
        const command = [await linkPlanted('lists', program, control), FASTEST];
        await expectFailure(control.name, control.report, command, { ...ALL, MLDSA_LANES: '8' });
        return `caught: ${control.name}`;
      }),
    ),
  );
  console.log(caught.join('\n'));
}

runParts(
  {
    core: compareCore,
    queue,
    controls,
    neon: () => neon(SOME, `every length to 32, and ${MAX_LENGTH},`),
    'all-neon': () => neon(MIXED, `every length to ${MAX_LENGTH}`),
  },
  ['core', 'queue', 'controls', 'neon'],
);
