// What a foreign binary needs around it in order to run on Debian x86-64. Each is made once.
import { copyFileSync, existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, type Command, ROOT, run } from '../../scripts/tools.mts';
import { CLANG } from '../../scripts/prebuilds/flags.mts';
import { muslLibc } from '../../scripts/prebuilds/musl.mts';
import { type Arch, NODE_API_HEADERS } from '../../scripts/prebuilds/targets.mts';

const RIGS = join(ROOT, 'out/prebuilds/rigs');

export const ARM64_SYSROOT = '/usr/aarch64-linux-gnu';

const GNU = {
  x64: {
    triple: 'x86_64-linux-gnu',
    libraries: '/usr/lib/x86_64-linux-gnu',
    loader: 'ld-linux-x86-64.so.2',
  },
  arm64: {
    triple: 'aarch64-linux-gnu',
    libraries: `${ARM64_SYSROOT}/lib`,
    loader: 'ld-linux-aarch64.so.1',
  },
};

const made = new Map<string, Promise<string>>();

/** Calls `make` with an empty folder, the first time that `name` is asked for. */
function rig(name: string, make: (folder: string) => Promise<string>): Promise<string> {
  if (!made.has(name)) {
    const folder = join(RIGS, name);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    made.set(name, make(folder));
  }
  return made.get(name)!;
}

async function sharedLibrary(
  arch: Arch,
  sources: string[],
  output: string,
  flags: string[] = [],
): Promise<string> {
  await run([
    CLANG,
    `--target=${GNU[arch].triple}`,
    ...'-std=c11 -O1 -fno-strict-aliasing -fPIC -shared -fuse-ld=lld'.split(' '),
    `-I${NODE_API_HEADERS}`,
    ...sources.map((source) => `native/test/hosts/${source}`),
    ...flags,
    '-o',
    output,
  ]);
  return output;
}

/** The addon that loads Mach-O and PE files. */
export function testLoader(arch: Arch): Promise<string> {
  return rig(`loader-${arch}`, (folder) =>
    sharedLibrary(arch, ['host.c', 'macho.c', 'pe.c'], join(folder, 'loader.node')),
  );
}

/** Goes before a program that is linked for musl. */
export async function muslLauncher(arch: Arch): Promise<Command> {
  const libraries = await rig(`musl-${arch}`, async (folder) => {
    for (const name of ['libstdc++.so.6', 'libgcc_s.so.1']) {
      symlinkSync(join(GNU[arch].libraries, name), join(folder, name));
    }
    // On x64, libstdc++ also asks for a library of this name.
    await sharedLibrary(arch, ['glibc_on_musl.c'], join(folder, GNU[arch].loader), ['-nostdlib']);
    return folder;
  });
  return [
    muslLibc(arch),
    '--library-path',
    libraries,
    '--preload',
    join(libraries, GNU[arch].loader),
  ];
}

const WINE_PREFIX = join(ROOT, 'out/prebuilds/wine');
const WINE_ENV = [
  'env',
  `WINEPREFIX=${WINE_PREFIX}`,
  'WINEDEBUG=-all',
  'WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=',
];

/**
 * Under wine, Node cannot write to a Unix pipe, and wine's own server would hold one open. So the
 * output goes through a file.
 */
const THROUGH_A_FILE = [
  'sh',
  '-c',
  'log=$(mktemp); "$@" >"$log" 2>&1 </dev/null; status=$?; cat "$log"; rm "$log"; exit $status',
  'sh',
];

/** Every Windows has this library, but wine 8 does not. */
async function addProcessPrng(): Promise<string> {
  const library = join(WINE_PREFIX, 'drive_c/windows/system32/bcryptprimitives.dll');
  const source = 'native/test/hosts/process_prng.c';
  return run(['x86_64-w64-mingw32-gcc-posix', '-shared', source, '-o', library]);
}

/** Goes before a Windows program. */
export async function wineLauncher(): Promise<Command> {
  const wine = [...THROUGH_A_FILE, ...WINE_ENV, 'wine'];
  // The first command makes the prefix. Node refuses wine's default version of Windows.
  await rig('wine', () => run([...wine, 'winecfg', '-v', 'win10']).then(addProcessPrng));
  return wine;
}

/** Stops the server of our own prefix, if it was started. */
export async function stopWine(): Promise<void> {
  if (made.has('wine') && existsSync(WINE_PREFIX)) await attempt([...WINE_ENV, 'wineserver', '-k']);
}

/** A copy of node.exe by another name, as Electron is, with no node.exe beside it. */
export function renamedExe(exe: string): Promise<string> {
  return rig('renamed', async (folder) => {
    copyFileSync(exe, join(folder, 'app.exe'));
    return join(folder, 'app.exe');
  });
}
