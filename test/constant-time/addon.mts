// Follows secrets through the addon, inside Node under valgrind.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLANG, GLUE_FLAGS } from '../../scripts/prebuilds/flags.mts';
import { NODE_API_HEADERS } from '../../scripts/prebuilds/targets.mts';
import { ADDON_SOURCES, compile, freshFolder, ROOT, run } from '../../scripts/tools.mts';
import { TAINT_FLAGS, VALGRIND_OPTIONS } from './taint.mts';

const FOLDER = 'native/test/constant_time';
const HEADERS = [NODE_API_HEADERS, 'node_modules/node-addon-api'].map((path) => `-isystem${path}`);

/** The addon's calls of these go to addon_probe.c. */
const PROBED = ['syscall', 'mldsa_generate', 'mldsa_check_private_key', 'mldsa_sign'];

/** So do its calls of this, which is inline and must be renamed after its definition. */
const PROBED_WIPE = `#include "backends/secret.h"
extern "C" void probed_mldsa_wipe(void *memory, size_t length);
#define mldsa_wipe probed_mldsa_wipe
`;

async function build(core: readonly string[], folder: string): Promise<[string, string]> {
  const [addon, marks, glue] = ['probed.node', 'marks.node', 'glue.cc'].map((name) =>
    join(folder, name),
  ) as [string, string, string];
  // One translation unit, as in the prebuilds.
  const includes = ADDON_SOURCES.map((file) => `#include "${join(ROOT, file)}"\n`);
  writeFileSync(glue, PROBED_WIPE + includes.join(''));
  const renames = PROBED.map((name) => `-D${name}=probed_${name}`);
  const c = [CLANG, '-O2', '-fPIC', ...TAINT_FLAGS, ...HEADERS];
  const objects = await Promise.all([
    compile([CLANG, ...GLUE_FLAGS, ...TAINT_FLAGS, ...HEADERS, ...renames], [glue], folder),
    compile(c, [`${FOLDER}/addon_probe.c`], folder),
  ]);
  await run([CLANG, '-shared', ...objects.flat(), ...core, '-o', addon]);
  await run([...c, '-Inative', '-shared', `${FOLDER}/marks.c`, '-o', marks]);
  return [addon, marks];
}

/** `core` is the core's objects, from a taint build with the prebuilds' flags. */
export async function checkAddon(core: readonly string[]): Promise<string> {
  const folder = freshFolder('taint addon');
  const [addon, marks] = await build(core, folder);
  const log = join(folder, 'valgrind.xml');
  // XML output turns the search for lost memory back on, and Node loses some of its own at exit.
  const xml = ['--xml=yes', `--xml-file=${log}`, '--show-leak-kinds=none'];
  const valgrind = [...VALGRIND_OPTIONS, '--error-exitcode=0', '--error-limit=no', ...xml];
  const node = [process.execPath, '--jitless', '--require=./test/support/use-addon.cjs'];
  const workload = ['test/constant-time/addon-workload.cjs', marks];
  const output = await run(['valgrind', ...valgrind, ...node, ...workload], {
    MLDSA_TEST_ADDON: addon,
    UV_THREADPOOL_SIZE: '2',
  });
  if (!/^finished$/m.test(output)) throw new Error(`the addon's workload stopped early\n${output}`);

  // Node draws reports of its own. Ours have the addon on the stack.
  const reports = (readFileSync(log, 'utf8').match(/<error>[^]*?<\/error>/g) ?? [])
    .filter((report) => report.includes(`<obj>${addon}</obj>`))
    .map((report) => report.match(/(?<=<(what|fn|file|line)>)[^<]+/g)?.join(' ') ?? report);
  const leaks = reports.filter((report) => !report.includes(' planted_'));
  if (leaks.length > 0) throw new Error(`the addon leaks:\n${leaks.join('\n')}`);

  const plants = output.match(/(?<=^planted )\w+/gm) ?? [];
  const missed = plants.find((name) => !reports.some((text) => text.includes(`planted_${name} `)));
  if (missed !== undefined) throw new Error(`the addon's planted ${missed} was not caught`);
  return `no report through the addon, in Node; ${plants.length} leaks planted there were caught`;
}
