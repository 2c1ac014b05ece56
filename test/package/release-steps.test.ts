// The workflow's steps from the tag to npm, as far as they run without GitHub.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { prebuiltTest as test } from '../platforms/support';
import { root } from '../support/resources';
import { failureOf, folder, machine, newProject, packOnce } from './support';

const manifestOf = (project) => JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
const { version } = manifestOf(root);

test('the package is named after its repository, and a tag of another version is refused', () => {
  const project = newProject();
  copyFileSync(join(root, 'package.json'), join(project, 'package.json'));
  const name = (tag) =>
    machine()(
      project,
      `GITHUB_SERVER_URL=https://git.example GITHUB_REPOSITORY=owner/mldsa GITHUB_REF_TYPE=tag \
        GITHUB_REF_NAME=${tag} sh ${root}/.github/name-release.sh`,
    );
  expect(failureOf(() => name('v99.0.0'))).toContain(`package.json has version ${version}`);
  name(`v${version}`);
  expect(manifestOf(project).repository.url).toBe('git+https://git.example/owner/mldsa.git');
});

test('the tarball installs with no script allowed, and passes its vectors', () => {
  const script = `TMPDIR=${folder} sh ${root}/.github/try-tarball.sh ${packOnce().tarball}`;
  expect(machine()(folder, script)).toMatch(/Every entry point loads[^]*^all +(\d+) +\1 +0 +0$/m);
});

test('npm accepts the publishing command, in a dry run', () => {
  const workflow = readFileSync(join(root, '.github/workflows/platforms.yml'), 'utf8');
  const [publish] = /npm publish .*/.exec(workflow);
  packOnce();
  const output = machine()(folder, `CHANNEL=next; ${publish} --dry-run --offline 2>&1`);
  expect(output).toContain(`+ mldsa@${version}`);
});
