// Each recipe of docs/platforms.md. Its output is moved, and runs while the project is gone.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { prebuiltTest as test, tools } from '../platforms/support';
import { addNext, askNext, buildWithNext } from './next';
import { deployed, failureOf, machine, newProject, packOnce, RELEASE, sample } from './support';

let installed;
function setUp() {
  if (installed === undefined) {
    installed = { shell: machine(), project: newProject() };
    installed.shell(installed.project, `npm install ${packOnce().tarball}`);
  }
  rmSync(join(installed.project, 'dist'), { recursive: true, force: true });
  return installed;
}

const WEBPACK = `node -e "require('${tools}/webpack')(require('./webpack.config.js'), (error, stats) =>
  assert.equal(error ?? stats.toString('errors-warnings'), 'webpack compiled successfully'))"`;
const COPY = 'cp -R node_modules/mldsa/prebuilds dist/';

function configured(file, command) {
  writeFileSync(join(setUp().project, file), sample(new RegExp(`^// ${file}`)));
  return command;
}

// These take their binaries from a folder beside the bundle.
for (const [name, recipe, bundle] of [
  ['esbuild', () => sample(/^esbuild.*dist\/app\.js/), 'app.js'],
  ['esbuild, as an ES module', () => sample(/^esbuild.*--format=esm/), 'app.mjs'],
  ['webpack', () => configured('webpack.config.js', WEBPACK), 'app.js'],
  ['Vite', () => configured('vite.config.mjs', 'vite build'), 'app.mjs'],
  ['Bun, for Node', () => sample(/^bun build.*--target=node/), 'app.mjs'],
  ['ncc', () => sample(/^ncc/), 'index.js'],
]) {
  test(`${name}: the bundle signs, and without its binaries it says what to copy`, () => {
    const { shell, project } = setUp();
    shell(project, recipe());
    deployed(project, 'dist', (server) => {
      const start = () => shell('/', `node ${server}/${bundle}`);
      expect(start()).toBe(`true false ${server}/${RELEASE}`);
      rmSync(join(server, 'prebuilds'), { recursive: true });
      expect(failureOf(start)).toContain(
        `in ${server}. Copy node_modules/mldsa/prebuilds next to the bundle`,
      );
      shell(server, `cp -R ${project}-hidden/node_modules/mldsa/prebuilds .`);
      expect(start()).toBe(`true false ${server}/${RELEASE}`);
    });
  });
}

test('Bun: the bundle takes its binaries along', () => {
  const { shell, project } = setUp();
  shell(project, sample(/^bun build.*--target=bun/));
  deployed(project, 'dist', (server) => {
    expect(shell('/', `bun ${server}/app.js`)).toMatch(
      new RegExp(`^true false ${server}/mldsa.glibc-`),
    );
    shell(server, 'for file in *.node; do echo broken > $file; done');
    expect(failureOf(() => shell(server, 'bun app.js'))).toContain(
      'mldsa cannot load its binary on linux-x64',
    );
  });
});

test('Bun: the executable is the only file', () => {
  const { shell, project } = setUp();
  shell(project, sample(/^bun build.*--compile/));
  deployed(project, 'dist', (server) => {
    expect(readdirSync(server)).toEqual(['app']);
    expect(shell('/', `${server}/app`)).toMatch(/^true false/);
  });
});

test("Node's single executable is the only file, and leaves none behind", () => {
  const { shell, project } = setUp();
  writeFileSync(join(project, 'sea.json'), sample(/"assets"/));
  shell(project, sample(/--build-sea/));
  deployed(project, 'dist', (server) => {
    expect(readdirSync(server)).toEqual(['app']);
    expect(shell('/', `TMPDIR=${server} ${server}/app`)).toMatch(
      new RegExp(`^true false ${server}/mldsa-\\w+/mldsa.node \\(deleted\\)$`),
    );
    expect(readdirSync(server)).toEqual(['app']);
  });
});

test('a single executable without the asset names it, and also looks beside itself', () => {
  const { shell, project } = setUp();
  writeFileSync(
    join(project, 'sea.json'),
    JSON.stringify({ ...JSON.parse(sample(/"assets"/)), assets: {} }),
  );
  shell(project, sample(/--build-sea/));
  expect(failureOf(() => shell(project, 'dist/app'))).toContain(
    `Add node_modules/mldsa/${RELEASE} to the executable's assets as "mldsa.node"`,
  );
  shell(project, COPY);
  deployed(project, 'dist', (server) => {
    expect(shell('/', `${server}/app`)).toBe(`true false ${server}/${RELEASE}`);
  });
});

test('a startup snapshot is refused, and works once the package is required after it', () => {
  const { shell, project } = setUp();
  const snapshot = (source) => {
    writeFileSync(join(project, 'snapshot.js'), source);
    return shell(
      project,
      `esbuild snapshot.js --bundle --platform=node --outfile=dist/app.js && ${COPY}
      node --snapshot-blob dist/blob --build-snapshot dist/app.js
      node --snapshot-blob dist/blob`,
    );
  };
  expect(failureOf(() => snapshot("require('./app.js')"))).toMatch(
    /ended with 1\n[^]*cannot be part of a startup snapshot.*setDeserializeMainFunction/,
  );
  expect(
    snapshot(
      "require('node:v8').startupSnapshot.setDeserializeMainFunction(() => require('./app.js'))",
    ),
  ).toBe(`true false ${project}/dist/${RELEASE}`);
});

test('Next.js: the error names the setting that is missing, and with it the build signs', () => {
  const { shell, project } = setUp();
  addNext(project);
  expect(failureOf(() => buildWithNext(shell, project, 'module.exports = {}'))).toContain(
    "add serverExternalPackages: ['mldsa'] to next.config.js",
  );
  buildWithNext(shell, project, sample(/^\/\/ next\.config/));
  expect(askNext(shell, project)).toContain(`true false ./node_modules/mldsa/${RELEASE}`);
});
