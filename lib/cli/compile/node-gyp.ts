// Runs node-gyp, and names the tool that a failed build lacks. node-gyp is no dependency: it would
// add many packages to every install, and npm brings one.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { Failure } from '../failure';

const { env, platform } = process;

const TOOLCHAINS: Readonly<Record<string, string>> = {
  linux: 'Python 3, make, gcc and g++ (`apt-get install python3 make g++`, or `apk add` the same)',
  darwin: "Xcode's command line tools (`xcode-select --install`)",
  win32:
    'Python 3, and Visual Studio 2022 or later with "Desktop development with C++". Visual Studio ' +
    '2026 needs node-gyp 12.1 or later: update npm, or add node-gyp to your project',
};

const onPath = (name: string): string[] =>
  (env['PATH'] ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .filter((path) => existsSync(path));

function missing(tool: string, remedy: string): Failure {
  return new Failure('MissingTool', `cannot compile the addon without ${tool}. Install ${remedy}`);
}

/** node-gyp and binding.gyp both need Node itself. */
function findNode(): string {
  if (!['bun', 'deno'].some((runtime) => runtime in process.versions)) return process.execPath;
  const [node] = onPath(platform === 'win32' ? 'node.exe' : 'node');
  if (node === undefined) throw missing('Node', 'Node 20.12 or later');
  return realpathSync(node);
}

/** The project's own, the package manager's, npm's, or one that was installed by itself. */
function findNodeGyp(node: string): string {
  const script = 'node-gyp/bin/node-gyp.js';
  try {
    return require.resolve(script);
  } catch {
    // It is an optional peer.
  }
  const npmFolders = [
    join(dirname(node), platform === 'win32' ? '.' : '../lib', 'node_modules/npm'),
    ...onPath('npm').map((npm) => join(realpathSync(npm), '../..')),
  ];
  const found = [
    env['npm_config_node_gyp'] ?? '',
    ...npmFolders.map((folder) => join(folder, 'node_modules', script)),
    ...onPath('node-gyp').map((path) => realpathSync(path)),
  ].find((path) => path.endsWith('.js') && existsSync(path));
  if (found === undefined) throw missing('node-gyp', 'npm, or add node-gyp to your project');
  return found;
}

const answers = (command: string): boolean =>
  spawnSync(`${command} --version`, { shell: true }).status === 0;

function missingCommands(): string[] {
  const pythons = ['NODE_GYP_FORCE_PYTHON', 'npm_config_python', 'PYTHON'].map((name) => env[name]);
  const commands = [
    env['MAKE'] || (/bsd|aix/.test(platform) ? 'gmake' : 'make'),
    env['CC'] || 'cc',
    env['CXX'] || (platform === 'linux' ? 'g++' : 'c++'),
  ];
  const hasPython = pythons.some(Boolean) || ['python3', 'python'].some(answers);
  return [...(hasPython ? [] : ['Python 3']), ...commands.filter((command) => !answers(command))];
}

function refuseWithout(tools: readonly string[]): void {
  if (tools.length === 0) return;
  const toolchain = TOOLCHAINS[platform] ?? 'Python 3, GNU make, and C11 and C++17 compilers';
  throw missing(tools.join(', '), toolchain);
}

/** Builds `folder`'s binding.gyp. `rebuild` starts afresh. A compiler's errors go to stderr. */
export function runNodeGyp(folder: string, step: 'build' | 'rebuild'): void {
  // On Windows the tools are not on PATH, and node-gyp searches for them.
  if (platform !== 'win32') refuseWithout(missingCommands());
  const node = findNode();
  const jobs = String(Number(env['MLDSA_JOBS']) || 'max');
  const args = [findNodeGyp(node), step, '--jobs', jobs, '--loglevel', 'error'];
  // Most installations of Node hold its headers, which saves node-gyp a download.
  const prefix = join(dirname(node), '..');
  if (existsSync(join(prefix, 'include/node/common.gypi')) && !env['npm_config_nodedir']) {
    args.push(`--nodedir=${prefix}`);
  }
  const { status, stdout, stderr, error } = spawnSync(node, args, {
    cwd: folder,
    env: { ...env, PATH: [env['PATH'], dirname(node)].join(delimiter) },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (error !== undefined) throw error;
  // MSBuild reports errors on stdout.
  const output = platform === 'win32' && status !== 0 ? stdout + stderr : stderr;
  // It says why each installation that node-gyp found would not do.
  process.stderr.write(output);
  refuseWithout(
    ['Python', 'Visual Studio'].filter((tool) => output.includes(`Could not find any ${tool}`)),
  );
  if (status === 0) return;
  throw new Failure(
    'BuildFailed',
    "node-gyp failed, and its output is above. If it could not download Node's headers, " +
      'set npm_config_nodedir to the folder that holds include/node',
  );
}
