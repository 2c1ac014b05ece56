// What is made from the repository itself: a git install, and a tarball from a fresh clone.
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { backend } from 'mldsa';
import { expect } from 'vitest';
import { prebuiltTest as test, runTool } from '../platforms/support';
import { run } from '../support/process';
import { root } from '../support/resources';
import { addNext, askNext, buildWithNext } from './next';
import {
  deployed,
  failureOf,
  folder,
  LOCAL,
  machine,
  newProject,
  olderNpm,
  RELEASE,
  sample,
} from './support';

const binariesIn = (mldsa) =>
  readdirSync(mldsa, { recursive: true }).filter((file) => file.endsWith('.node'));

/** Runs the manual's command for one package manager. */
function installFromGit(manager, programs, page = 'docs/platforms.md') {
  const project = newProject();
  const command = sample(new RegExp(`^${manager} .*git\\+`, 'm'), page);
  const shell = machine({ ...programs, compiler: true });
  // Yarn takes no file URL, so git is told that this one stands for the checkout.
  const url = 'https://localhost/mldsa.git';
  const alias = `export GIT_CONFIG_COUNT=1 GIT_CONFIG_VALUE_0=${url} \\
    GIT_CONFIG_KEY_0=url.${pathToFileURL(root).href}.insteadOf`;
  shell(project, `${alias}\n${command.replace('<the URL of this repository>', url)}`);
  return project;
}

for (const [name, manager, node, programs, page] of [
  ['npm 11', 'npm', 'node', olderNpm(11), 'README.md'],
  ['pnpm', 'pnpm', 'node'],
  ['Yarn', 'yarn', 'yarn node'],
  ['Bun', 'bun', 'bun'],
]) {
  test(`${name}: after the manual's git command it signs, and every entry point loads`, () => {
    const [project, shell] = [installFromGit(manager, programs, page), machine(programs)];
    expect(shell(project, `${node} app.mjs`)).toMatch(new RegExp(`^true false ${project}/`));
    expect(shell(project, `${node} every-entry.mjs`)).toBe('Every entry point loads.');
  });
}

test("npm 12: after the README's git command it signs, also from esbuild, Bun and Next.js", () => {
  const [project, shell] = [installFromGit('npm', {}, 'README.md'), machine()];
  expect(binariesIn(join(project, 'node_modules/mldsa'))).toEqual([LOCAL]);
  expect(shell(project, 'node app.mjs')).toBe(`true false ${project}/node_modules/mldsa/${LOCAL}`);
  shell(project, sample(/^esbuild.*dist\/app\.js/));
  deployed(project, 'dist', (server) =>
    expect(shell(server, 'node app.js')).toBe(`true false ${server}/${LOCAL}`),
  );
  shell(project, sample(/^bun build.*--target=bun/));
  deployed(project, 'dist', (server) =>
    expect(shell(server, 'bun app.js')).toContain(`true false ${server}/mldsa.glibc.local`),
  );
  addNext(project);
  buildWithNext(shell, project, sample(/^\/\/ next\.config/));
  expect(askNext(shell, project)).toContain(`true false ./node_modules/mldsa/${LOCAL}`);
});

const clone = join(folder, 'clone');

test('in a fresh clone, npm pack alone makes a tarball that signs with no compiler', () => {
  run('git', ['clone', '--quiet', root, clone]);
  const tarball = machine({ compiler: true })(clone, 'npm pack').split('\n').at(-1);
  const [project, shell] = [newProject(), machine()];
  shell(project, `pnpm add ${join(clone, tarball)}`);
  expect(shell(project, 'node app.mjs')).toMatch(new RegExp(`^true false .*/mldsa/${LOCAL}$`));
});

test('that binary passes for no release binary, even under its name', () => {
  const prebuilds = [
    '--prebuilds',
    join(clone, 'prebuilds'),
    '--json',
    join(folder, 'report.json'),
  ];
  const check = () =>
    runTool('test/prebuilds/main.mts', ['--here', 'linux-x64-glibc', ...prebuilds]);
  expect(check()).toEqual({ status: 1, output: expect.stringContaining('is missing') });
  renameSync(join(clone, LOCAL), join(clone, RELEASE));
  expect(check()).toEqual({ status: 1, output: expect.stringContaining('has no stamp') });
  expect(failureOf(() => machine({ compiler: true })(clone, 'npm pack'))).toContain('has no stamp');
});

test('in a clean clone, npm start alone installs, builds and runs the example', () => {
  for (const made of ['node_modules', 'dist', 'build', RELEASE])
    rmSync(join(clone, made), { recursive: true });
  const output = machine({ compiler: true, ...olderNpm(10) })(clone, 'npm start');
  expect(output).toContain('The file verifies: true\nAnother message verifies: false');
  expect(output).toContain(`Back end: ${backend}`);
});
