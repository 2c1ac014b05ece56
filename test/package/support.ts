// A user's machine: the package managers, a PATH with nothing else on it, and a program that signs.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { tools } from '../platforms/support';
import { emptyProject, pack } from '../support/install';
import { run } from '../support/process';
import { root } from '../support/resources';
import { samplesOf } from '../support/samples';

export const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let packed;
export const packOnce = () => (packed ??= pack(folder));

export const RELEASE = 'prebuilds/linux-x64/mldsa.glibc.node';
export const LOCAL = 'prebuilds/linux-x64/mldsa.glibc.local.node';

const PROGRAMS = {
  node: 'node26/bin/node',
  npm: 'npm12/bin/npm-cli.js',
  npx: 'npm12/bin/npx-cli.js',
  pnpm: 'pnpm12/pnpm',
  yarn: 'yarn/bin/yarn.js',
  bun: 'bun/bin/bun',
  bunx: 'bun/bin/bun',
  esbuild: '@esbuild/linux-x64/bin/esbuild',
  ncc: '@vercel/ncc/dist/ncc/cli.js',
  vite: 'vite/bin/vite.js',
};

/** Changes to the programs above, for an older npm on the oldest Node. */
export const olderNpm = (major) => ({
  node: 'node20/bin/node',
  npm: `npm${major}/bin/npm-cli.js`,
  npx: `npm${major}/bin/npx-cli.js`,
});

const SHELL_TOOLS = ['sh', 'cp', 'sed', 'dirname', 'uname', 'git', 'mkdir', 'mktemp'];
const TOOLCHAIN = 'python3 make cc gcc g++ as ld ar grep rm ln touch printf'.split(' ');

function locate(name) {
  // The tests compile the same sources many times.
  const cached = join('/usr/lib/ccache', name);
  if (existsSync(cached)) return cached;
  return ['/usr/local/bin', '/usr/bin', '/bin'].map((bin) => join(bin, name)).find(existsSync);
}

let registry;

/** The settings that `npm run` hands down are dropped, but for the registry. */
function defaultSettings() {
  registry ??= run('npm', ['config', 'get', 'registry']).trim();
  const inherited = Object.keys(process.env).filter((name) =>
    /^(npm_|NODE_ENV$|INIT_CWD$)/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    npm_config_registry: registry,
    YARN_NPM_REGISTRY_SERVER: registry,
    // Their stores, which would keep every tarball.
    XDG_DATA_HOME: join(folder, 'data'),
    YARN_GLOBAL_FOLDER: join(folder, 'yarn'),
    BUN_INSTALL_CACHE_DIR: join(folder, 'bun'),
    NEXT_TELEMETRY_DISABLED: '1',
    NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  };
}

/**
 * Gives `shell(cwd, script)`, whose PATH has only the programs above, with `changes` (null removes
 * one), and a compiler only if asked.
 */
export function machine({ compiler = false, ...changes } = {}) {
  const bin = mkdtempSync(join(folder, 'bin-'));
  const system = [...SHELL_TOOLS, ...(compiler ? TOOLCHAIN : [])];
  const programs = {
    ...Object.fromEntries(system.map((name) => [name, name])),
    ...PROGRAMS,
    ...changes,
  };
  for (const [name, path] of Object.entries(programs)) {
    if (path === null) continue;
    const target = system.includes(name) ? locate(name) : join(tools, path);
    if (target === undefined) throw new Error(`${name} is needed: install it`);
    symlinkSync(target, join(bin, name));
  }
  const env = { ...defaultSettings(), PATH: bin, CCACHE_PATH: '/usr/bin' };
  return (cwd, script) => run('/bin/sh', ['-ec', script], { cwd, env }).trim();
}

// Asks the kernel which binary is in the process.
const REPORT = `
  import { readFileSync } from 'node:fs';
  import { PrivateKey, PublicKey } from 'mldsa';
  async function report() {
    const key = PrivateKey.generate('ML-DSA-65');
    const signature = await key.signAsync('hello');
    const publicKey = PublicKey.import(key.publicKey.export('pem'));
    const binary = readFileSync('/proc/self/maps', 'utf8').match(/\\/.*\\.node\\b.*$/m)?.[0];
    return [publicKey.verify('hello', signature), publicKey.verify('other', signature), binary].join(' ');
  }`;
const APP = `${REPORT}\nreport().then(console.log);`;

/** A project whose app.js and app.mjs print "true false BINARY", as does its route for Next.js. */
export function newProject() {
  const project = emptyProject(mkdtempSync(join(folder, 'p-')));
  for (const file of ['app.js', 'app.mjs']) writeFileSync(join(project, file), APP);
  copyFileSync(join(root, 'test/package/every-entry.mjs'), join(project, 'every-entry.mjs'));
  mkdirSync(join(project, 'app/sign'), { recursive: true });
  writeFileSync(
    join(project, 'app/sign/route.js'),
    `${REPORT}\nexport async function GET() { return new Response(await report()); }`,
  );
  return project;
}

/** The one sample of a page that is marked as tested and matches. */
export function sample(pattern, page = 'docs/platforms.md') {
  const found = samplesOf(page).filter(({ code, note }) => note && pattern.test(code));
  expect(found).toHaveLength(1);
  return found[0].code;
}

/** Moves a build's output away from its project, and calls `use` while the project is gone. */
export function deployed(project, output, use) {
  const server = join(mkdtempSync(join(folder, 'server-')), 'app');
  renameSync(join(project, output), server);
  renameSync(project, `${project}-hidden`);
  try {
    return use(server);
  } finally {
    renameSync(`${project}-hidden`, project);
  }
}

/** The message of the error that `action` throws. */
export function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error.message;
  }
  throw new Error('it did not fail');
}
