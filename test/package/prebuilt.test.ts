// The package with its prebuilt binaries, installed and bundled as docs/platforms.md says.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { prebuiltTest as test, tools } from '../platforms/support';
import { emptyProject, pack } from '../support/install';
import { run } from '../support/process';
import { samplesOf } from '../support/samples';

const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let packed;
const packOnce = () => (packed ??= pack(folder));

/** An environment whose PATH has only these programs, and so no compiler. */
function bareEnvironment() {
  const bin = join(folder, 'bin');
  if (!existsSync(bin)) {
    mkdirSync(bin);
    for (const name of ['npm', 'sh', 'cp']) {
      symlinkSync(run('sh', ['-c', `command -v ${name}`]).trim(), join(bin, name));
    }
    symlinkSync(process.execPath, join(bin, 'node'));
    symlinkSync(join(tools, '@esbuild/linux-x64/bin/esbuild'), join(bin, 'esbuild'));
  }
  return { PATH: bin, NEXT_TELEMETRY_DISABLED: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1' };
}

const runBare = (cwd, command, ...args) => run(command, args, { cwd, env: bareEnvironment() });

// Uses a lazily loaded part too, and asks the kernel which binary is in the process.
const REPORT = `
  import { readFileSync } from 'node:fs';
  import { PrivateKey, PublicKey } from 'mldsa';
  async function report() {
    const key = PrivateKey.generate('ML-DSA-65');
    const signature = await key.signAsync('hello');
    const publicKey = PublicKey.import(key.publicKey.export('pem'));
    const binary = readFileSync('/proc/self/maps', 'utf8').match(/\\/.*mldsa[^/]*\\.node$/m)[0];
    return [publicKey.verify('hello', signature), publicKey.verify('other', signature), binary].join(' ');
  }`;
const APP = `${REPORT}\nreport().then(console.log);`;
const BINARY = 'prebuilds/linux-x64/mldsa.glibc.node';

function installed(name, ...flags) {
  const project = emptyProject(folder, name);
  runBare(
    project,
    'npm',
    'install',
    '--prefer-offline',
    '--no-audit',
    ...flags,
    packOnce().tarball,
  );
  return project;
}

function runApp(project) {
  writeFileSync(join(project, 'app.mjs'), APP);
  return runBare(project, 'node', 'app.mjs').trim();
}

function sample(pattern) {
  const found = samplesOf('docs/platforms.md').filter(
    ({ code, note }) => note && pattern.test(code),
  );
  expect(found).toHaveLength(1);
  return found[0].code;
}

/** Moves a build's output away, and deletes the project that it came from. */
function deploy(project, output) {
  const deployed = `${project}-deployed`;
  renameSync(join(project, output), deployed);
  rmSync(project, { recursive: true });
  return deployed;
}

test('the tarball holds all eight binaries and is under 2 MB', () => {
  const { files, size } = packOnce();
  expect(files.filter((file) => file.endsWith('.node')).toSorted()).toEqual(
    TARGETS.map(({ file }) => file).toSorted(),
  );
  expect(TARGETS).toHaveLength(8);
  expect(size).toBeLessThan(2_000_000);
});

for (const flag of ['--ignore-scripts', '--ignore-scripts=false']) {
  test(`it runs when installed with ${flag} and no compiler`, () => {
    const project = installed(`npm${flag.length}`, flag);
    expect(runApp(project)).toBe(`true false ${project}/node_modules/mldsa/${BINARY}`);
  });
}

test('with no binary and no compiler, loading and rebuilding both name the remedy', () => {
  const project = installed('nothing', '--ignore-scripts');
  rmSync(join(project, 'node_modules/mldsa/prebuilds'), { recursive: true });
  expect(() => runApp(project)).toThrow(
    /no binary for linux-x64.*`npm rebuild mldsa --ignore-scripts=false`/,
  );
  expect(() => runBare(project, 'npm', 'rebuild', 'mldsa', '--ignore-scripts=false')).toThrow(
    /could not be compiled for linux-x64[^]*apt-get install/,
  );
});

test('it runs when installed with pnpm', () => {
  const project = emptyProject(folder, 'pnpm');
  const options = ['store', 'cache', 'state'].map(
    (kind) => `--config.${kind}-dir=${folder}/pnpm-${kind}`,
  );
  const pnpm = [join(tools, 'pnpm/bin/pnpm.cjs'), '--config.update-notifier=false', ...options];
  runBare(project, 'node', ...pnpm, 'add', packOnce().tarball);
  expect(runApp(project)).toMatch(
    new RegExp(`^true false ${project}/node_modules/.pnpm/.*/${BINARY}$`),
  );
});

for (const bundle of ['app.js', 'app.mjs']) {
  test(`it runs from esbuild's ${bundle}, moved to another folder`, () => {
    const project = installed(`esbuild-${bundle}`, '--ignore-scripts');
    writeFileSync(join(project, 'app.js'), APP);
    runBare(project, 'sh', '-ec', sample(new RegExp(`--outfile=dist/${bundle}`)));
    const deployed = deploy(project, 'dist');
    expect(runBare('/', 'node', join(deployed, bundle))).toBe(`true false ${deployed}/${BINARY}\n`);

    rmSync(join(deployed, 'prebuilds'), { recursive: true });
    expect(() => runBare('/', 'node', join(deployed, bundle))).toThrow('next to the bundle');
  });
}

test("it runs from webpack's bundle, moved to another folder", () => {
  const project = installed('webpack', '--ignore-scripts');
  writeFileSync(join(project, 'app.js'), APP);
  writeFileSync(join(project, 'webpack.config.js'), sample(/webpack\.config/));
  const build = `require(process.argv[1])(require('./webpack.config.js'), (error, stats) =>
    console.log(error ?? stats.toString('errors-warnings')))`;
  expect(runBare(project, 'node', '-e', build, join(tools, 'webpack')).trim()).toBe(
    'webpack compiled successfully',
  );
  const deployed = deploy(project, 'dist');
  expect(runBare('/', 'node', join(deployed, 'app.js'))).toBe(`true false ${deployed}/${BINARY}\n`);
});

test("it runs from Next.js's standalone build, moved to another folder", () => {
  const project = installed('next', '--ignore-scripts');
  // Next.js follows no link out of the project.
  for (const name of readdirSync(tools).filter(
    (entry) => !/^(\.|node\d|bun|deno|pnpm|webpack)/.test(entry),
  )) {
    cpSync(join(tools, name), join(project, 'node_modules', name), { recursive: true });
  }
  const route = join(project, 'app/sign/route.js');
  mkdirSync(dirname(route), { recursive: true });
  writeFileSync(
    route,
    `${REPORT}\nexport async function GET() { return new Response(await report()); }`,
  );
  writeFileSync(join(project, 'next.config.js'), sample(/next\.config/));
  runBare(project, 'node', 'node_modules/next/dist/bin/next', 'build');

  const deployed = deploy(project, '.next/standalone');
  const request = `
    const probe = net.createServer().listen(0, '127.0.0.1', async () => {
      const { port } = probe.address();
      await new Promise((resolve) => probe.close(resolve));
      Object.assign(process.env, { HOSTNAME: '127.0.0.1', PORT: port });
      require('./server.js');
      for (let attempt = 0; attempt < 200; attempt++) {
        const response = await fetch('http://127.0.0.1:' + port + '/sign').catch(() => {});
        if (response) console.log(await response.text()), process.exit();
        await timers.promises.setTimeout(300);
      }
      process.exit(1);
    });`;
  expect(runBare(deployed, 'node', '-e', request)).toContain(
    `true false ${deployed}/node_modules/mldsa/${BINARY}`,
  );
});
