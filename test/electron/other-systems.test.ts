// The example's settings for macOS and Windows, from Linux. The tools are real, but Electron and the
// binaries are placeholders, so these tests show only which files are packed.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { root } from '../support/resources';
import { contentsOf, expectedContents, newProject, packageWith, write } from './project';
import { newNode, succeed } from './tools';

const folder = mkdtempSync(join(tmpdir(), 'mldsa-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const dist = join(folder, 'electron');
const workshop = { folder, dist, version: '25.0.0' };
const expectedFor = (name) => expectedContents(TARGETS.find((target) => target.name === name));

describe.runIf(process.platform === 'linux')('from Linux', () => {
  async function layOut(project, platform, arch) {
    rmSync(join(project, 'out'), { recursive: true, force: true });
    const script = join(root, 'test/electron/lay-out.mjs');
    await succeed([newNode(), script, platform, arch], { cwd: project });
    return contentsOf({ resources: join(project, `out/${arch}.app/Contents/Resources`) });
  }

  test('@electron/packager packs for Windows and for a universal Mac app', async () => {
    const project = newProject(workshop);
    expect(await layOut(project, 'win32', 'arm64')).toEqual(expectedFor('win32-arm64'));
    expect(await layOut(project, 'mas', 'universal')).toEqual(expectedFor('darwin-x64'));

    const options = join(project, 'packager-options.mjs');
    write(options, readFileSync(options, 'utf8').replace(/osxUniversal.*/, ''));
    await expect(layOut(project, 'darwin', 'universal')).rejects.toThrow('x64ArchFiles');
    rmSync(join(project, 'node_modules/mldsa/prebuilds/darwin-x64'), { recursive: true });
    await expect(layOut(project, 'darwin', 'x64')).rejects.toThrow('mldsa lacks darwin-x64');
  });

  test('electron-builder packs for Windows and macOS', async () => {
    const plist = '<plist version="1.0"><dict></dict></plist>';
    write(join(dist, 'electron.exe'), '');
    for (const name of ['', ' Helper', ' Helper (GPU)', ' Helper (Plugin)', ' Helper (Renderer)']) {
      const bundle = name && `Frameworks/Electron${name}.app/Contents`;
      write(join(dist, 'Electron.app/Contents', bundle, 'Info.plist'), plist);
      write(join(dist, 'Electron.app/Contents', bundle, `MacOS/Electron${name}`), '');
    }
    const project = newProject(workshop);
    // Each of these would edit the executable.
    const flags = ['-c.win.signAndEditExecutable=false', '-c.disableAsarIntegrity=true'];
    await packageWith('electron-builder', project, ['--win', '--mac', '--arm64', ...flags]);
    const contentsAt = (path) => contentsOf({ resources: join(project, 'dist', path) });
    expect(contentsAt('win-arm64-unpacked/resources')).toEqual(expectedFor('win32-arm64'));
    expect(contentsAt('mac-arm64/signer.app/Contents/Resources')).toEqual(
      expectedFor('darwin-arm64'),
    );
  });
});
