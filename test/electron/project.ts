// Copies of the example app, as a developer has it after `npm install`, and the apps made of them.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { verifyStamp } from '../../scripts/prebuilds/stamp.mts';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { root } from '../support/resources';
import { attempt, electronPath, newNode, requireTool, succeed, tools } from './tools';

export const HERE = TARGETS.find(
  ({ platform, arch, libc }) =>
    platform === process.platform && arch === process.arch && libc !== 'musl',
);

/** What developers leave beside their sources. Each holds `SECRET`. */
export const DECOYS = ['.env', 'release-key.pem', 'keys/seed.txt', 'node_modules/.cache/env.json'];
export const SECRET = 'a decoy that must not be shipped';

export function write(path, content) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content);
}

const readJson = (path) => JSON.parse(fs.readFileSync(path, 'utf8'));

/** The paths of the files and links under `folder`, from there, with forward slashes. */
export function filesIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return entry.name;
    return filesIn(join(folder, entry.name)).map((path) => `${entry.name}/${path}`);
  });
}

/** The folders of a tool's package and of all that it depends on. */
function closureOf(name, from = dirname(tools), found = new Set()) {
  const folder = join(from, 'node_modules', name);
  if (!fs.existsSync(folder)) return closureOf(name, dirname(from), found);
  if (found.has(folder)) return found;
  found.add(folder);
  const { dependencies = {} } = readJson(join(folder, 'package.json'));
  for (const dependency of Object.keys(dependencies)) closureOf(dependency, folder, found);
  return found;
}

const MACH_O = Buffer.from('cffaedfe', 'hex');

/** Only this machine's binary can run, so the others are placeholders that must be left out. */
function installMldsa(modules) {
  const folder = join(modules, 'mldsa');
  for (const part of ['package.json', 'dist', 'vectors/pins.json', 'vectors/compact']) {
    fs.cpSync(join(root, part), join(folder, part), { recursive: true });
  }
  for (const { name, file, platform } of TARGETS) {
    write(
      join(folder, file),
      Buffer.concat([platform === 'darwin' ? MACH_O : Buffer.of(), Buffer.from(name)]),
    );
  }
  fs.copyFileSync(join(root, HERE.file), join(folder, HERE.file));
  for (const name of Object.keys(readJson(join(root, 'package.json')).dependencies ?? {})) {
    fs.cpSync(join(root, 'node_modules', name), join(modules, name), { recursive: true });
  }
}

/** A temporary folder, with Electron in the two forms in which the tools would download it. */
export async function openWorkshop() {
  verifyStamp(HERE);
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'mldsa-')));
  const executable = electronPath();
  const dist = join(dirname(executable), process.platform === 'darwin' ? '../../..' : '');
  const env = { ELECTRON_RUN_AS_NODE: '1' };
  const version = (await succeed([executable, '-p', 'process.versions.electron'], { env })).trim();

  const zip = new (requireTool('yazl').ZipFile)();
  for (const name of filesIn(dist)) {
    const stats = fs.lstatSync(join(dist, name));
    const options = { compress: false, mode: stats.mode };
    if (stats.isFile()) zip.addFile(join(dist, name), name, options);
    else zip.addBuffer(Buffer.from(fs.readlinkSync(join(dist, name))), name, options);
  }
  zip.end();
  const zipName = `electron-v${version}-${process.platform}-${process.arch}.zip`;
  await pipeline(zip.outputStream, fs.createWriteStream(join(folder, zipName)));
  const close = () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  return { folder, dist, version, close };
}

/** Gives the project's folder. Its settings are the example's, but for where Electron comes from. */
export function newProject({ folder, dist, version }) {
  const project = join(fs.mkdtempSync(join(folder, 'project-')), 'signer');
  const modules = join(project, 'node_modules');
  const isSource = (path) => !/^(node_modules|out|dist|.*\.pub)$/.test(basename(path));
  fs.cpSync(join(root, 'examples/electron'), project, { recursive: true, filter: isSource });
  for (const path of DECOYS) write(join(project, path), SECRET);

  installMldsa(modules);
  for (const from of closureOf('electron-updater')) {
    fs.cpSync(from, join(modules, relative(tools, from)), { recursive: true });
  }
  const manifest = readJson(join(project, 'package.json'));
  manifest.dependencies.mldsa = '*';
  manifest.devDependencies.electron = version;
  // The tools stay where they are installed, and the project has a forwarder for each.
  for (const [name, range] of Object.entries(manifest.devDependencies)) {
    const forwarder = { name, version: range.replace('^', ''), main: 'index.mjs' };
    write(join(modules, name, 'package.json'), JSON.stringify(forwarder));
  }
  for (const name of ['@electron/packager', 'electron-builder']) {
    const url = pathToFileURL(requireTool.resolve(name));
    write(join(modules, name, 'index.mjs'), `export * from '${url}';`);
  }
  write(join(project, 'package.json'), JSON.stringify(manifest));

  const offline = (file, object, settings) =>
    fs.appendFileSync(
      join(project, file),
      `Object.assign(${object}, ${JSON.stringify(settings)});`,
    );
  offline('packager-options.mjs', 'options', { electronZipDir: folder, electronVersion: version });
  offline('electron-builder.cjs', 'module.exports', { electronDist: dist });
  return project;
}

/** The example's npm scripts, and the folder in which each leaves its app. */
export const PACKAGERS = {
  'electron-builder': { script: 'package:builder', output: 'dist' },
  'Electron Forge': { script: 'package:forge', output: 'out' },
  '@electron/packager': { script: 'package', output: 'out' },
};

const PROGRAMS = {
  'electron-builder': [join(tools, 'electron-builder/cli.js')],
  'electron-forge': [join(tools, '@electron-forge/cli/dist/electron-forge.js')],
  node: [],
};

/** Gives the packaged app's executable and its folder of resources. */
export async function packageWith(tool, project, flags = []) {
  const { script, output } = PACKAGERS[tool];
  const [program, ...args] = readJson(join(project, 'package.json')).scripts[script].split(' ');
  const env = { NO_UPDATE_NOTIFIER: '1', CSC_IDENTITY_AUTO_DISCOVERY: 'false' };
  await succeed([newNode(), ...PROGRAMS[program], ...args, ...flags], { cwd: project, env });
  const files = filesIn(join(project, output)).map((path) => join(project, output, path));
  return {
    executable: files.find((path) => /^signer(\.exe)?$/.test(basename(path))),
    resources: dirname(files.find((path) => basename(path) === 'app.asar')),
  };
}

/** What `contentsOf` must give for an app for that target. */
export function expectedContents({ platform, file }) {
  const own = platform === 'darwin' ? TARGETS.filter((t) => t.platform === platform) : [{ file }];
  const binaries = own.map((target) => `node_modules/mldsa/${target.file}`).toSorted();
  const topLevel = ['node_modules', 'package.json', 'src'];
  return { topLevel, binaries, unpacked: binaries, withSecret: [] };
}

/** What an app holds besides Electron. */
export function contentsOf({ resources }) {
  const archive = join(resources, 'app.asar');
  const packed = requireTool('@electron/asar')
    .listPackage(archive, { isPack: false })
    .map((path) => path.slice(1).replaceAll(sep, '/'));
  return {
    topLevel: packed.filter((path) => !path.includes('/')).toSorted(),
    binaries: packed.filter((path) => path.endsWith('.node')).toSorted(),
    unpacked: fs.existsSync(`${archive}.unpacked`) ? filesIn(`${archive}.unpacked`).toSorted() : [],
    withSecret: filesIn(resources).filter((path) =>
      fs.readFileSync(join(resources, path)).includes(SECRET),
    ),
  };
}

/** Starts an app with an empty profile. No name resolves in it, so it reaches only the loopback. */
export function start({ executable }, project, args, env = {}) {
  const profile = fs.mkdtempSync(join(dirname(project), 'profile-'));
  const needsDisplay = process.platform === 'linux' && !process.env.DISPLAY;
  const command = [
    ...(needsDisplay ? ['xvfb-run', '--auto-servernum'] : []),
    executable,
    // Chromium's sandbox needs a set-up that CI machines lack.
    '--no-sandbox',
    '--disable-gpu',
    '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    `--user-data-dir=${profile}`,
    ...args,
  ];
  const caches = { XDG_CACHE_HOME: profile, LOCALAPPDATA: profile };
  return attempt(command, { cwd: project, env: { ...caches, ...env } });
}
