// The tarball under each package manager, on its default settings.
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect } from 'vitest';
import { prebuiltTest as test } from '../platforms/support';
import { failureOf, LOCAL, machine, newProject, olderNpm, packOnce, RELEASE } from './support';

const NPM = { add: 'npm install --strict-allow-scripts', exec: 'npx', node: 'node' };
const PNPM = { add: 'pnpm add', exec: 'pnpm exec', node: 'node' };
const YARN = { add: 'yarn add', exec: 'yarn', node: 'yarn node' };
const MANAGERS = [
  ['npm 10', NPM, olderNpm(10)],
  ['npm 12', NPM, {}],
  ['pnpm 10', PNPM, { ...olderNpm(10), pnpm: 'pnpm/bin/pnpm.cjs' }],
  ['pnpm 12', PNPM, {}],
  ['Yarn 4', YARN, {}],
  ['Bun', { add: 'bun add', exec: 'bunx', node: 'bun' }, {}],
];

/** Gives the project, and the package's folder as the running program saw it. */
function install({ add, node }, shell) {
  const project = newProject();
  shell(project, `${add} ${packOnce().tarball}`);
  const output = shell(project, `${node} app.mjs`);
  expect(output).toMatch(new RegExp(`^true false ${project}/.*/mldsa/${RELEASE}$`));
  expect(shell(project, `${node} every-entry.mjs`)).toBe('Every entry point loads.');
  return { project, mldsa: output.slice('true false '.length, -RELEASE.length - 1) };
}

describe.each(MANAGERS)('%s', (_, manager, programs) => {
  let installed;

  test('it installs and signs with no compiler', () => {
    installed = install(manager, machine(programs));
  });

  test('with its binary deleted it says what to run, and signs after that is run', () => {
    const { project, mldsa } = installed;
    const [bare, equipped] = [machine(programs), machine({ ...programs, compiler: true })];
    rmSync(join(mldsa, 'prebuilds'), { recursive: true });
    const message = failureOf(() => bare(project, `${manager.node} app.mjs`));
    const [, remedy] = /mldsa has no binary for linux-x64.* run `(.*)`/.exec(message);

    expect(failureOf(() => bare(project, `${manager.exec} mldsa build`))).toMatch(
      /without Python 3, make, cc, g\+\+\. Install .*apt-get install/,
    );
    equipped(project, remedy);
    expect(bare(project, `${manager.node} app.mjs`)).toBe(`true false ${mldsa}/${LOCAL}`);
  });
});

test("with no npm, it names node-gyp, and then builds with the project's own", () => {
  const shell = machine({ compiler: true, npm: null });
  const { project, mldsa } = install(YARN, shell);
  expect(failureOf(() => shell(project, 'yarn mldsa build'))).toContain(
    'add node-gyp to your project',
  );
  shell(project, 'yarn add --dev node-gyp && yarn mldsa build');
  const output = shell(project, 'yarn node app.mjs');
  expect(output).toMatch(
    new RegExp(`^true false ${dirname(dirname(dirname(mldsa)))}/.*/${LOCAL}$`),
  );
});

describe('beside a prebuilt binary', () => {
  let installed;
  const binaries = () =>
    readdirSync(join(installed.mldsa, dirname(LOCAL))).filter((name) => !name.endsWith('.json'));

  test('a build names the one tool that it lacks', () => {
    installed = install(NPM, machine());
    const shell = machine({ compiler: true, 'g++': null });
    expect(failureOf(() => shell(installed.project, 'npx mldsa build --json'))).toMatch(
      /ended with 2[^]*"code": "MissingTool",\s+"message": "cannot compile the addon without g\+\+\. /,
    );
  });

  test("node-gyp's account of a Visual Studio that it cannot use is kept", () => {
    const { project } = installed;
    const said = ['unknown version "undefined" found at "18"', 'Could not find any Visual Studio'];
    writeFileSync(
      join(project, 'gyp.js'),
      `console.error(...${JSON.stringify(said)}); process.exit(1)`,
    );
    const build = `npm_config_node_gyp=${project}/gyp.js node_modules/.bin/mldsa build`;
    expect(failureOf(() => machine({ compiler: true })(project, build))).toMatch(
      /unknown version "undefined"[^]*cannot compile the addon without Visual Studio/,
    );
  });

  test("a build that fails shows the compiler's error, and changes nothing", () => {
    const shell = machine({ compiler: true });
    expect(failureOf(() => shell(installed.project, 'CFLAGS=-fbogus npx mldsa build'))).toMatch(
      /-fbogus[^]*mldsa: node-gyp failed/,
    );
    expect(binaries()).toEqual(['mldsa.glibc.node', 'mldsa.musl.node']);
  });

  test('a new binary that does not work is not kept', () => {
    const { project } = installed;
    writeFileSync(join(project, 'hide.map'), '{ local: *; };');
    const build = `LDFLAGS=-Wl,--version-script=${project}/hide.map npx mldsa build`;
    expect(failureOf(() => machine({ compiler: true })(project, build))).toMatch(
      /was not kept: .*did not self-register/,
    );
    expect(binaries()).toEqual(['mldsa.glibc.node', 'mldsa.musl.node']);
  });

  test("the user's own build is loaded in its place", () => {
    const { project, mldsa } = installed;
    const shell = machine({ compiler: true });
    expect(JSON.parse(shell(project, 'npx mldsa build --json'))).toEqual({
      binary: join(mldsa, LOCAL),
    });
    expect(shell(project, 'node app.mjs')).toBe(`true false ${mldsa}/${LOCAL}`);
    expect(existsSync(join(mldsa, RELEASE))).toBe(true);
  });
});
