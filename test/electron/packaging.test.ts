// Packages the example with the settings that docs/guides/electron.md prints, and starts the result.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { root } from '../support/resources';
import { samplesOf } from '../support/samples';
import { startFeed, toYaml, updateFor } from './feed';
import {
  contentsOf,
  expectedContents,
  HERE,
  newProject,
  openWorkshop,
  PACKAGERS,
  packageWith,
  start,
  write,
} from './project';
import { mldsaCommand, succeed } from './tools';

const samples = samplesOf('docs/guides/electron.md');

/** Runs the guide's block of commands that contains `text`. */
function followGuide(text, project) {
  const { code } = samples.find((sample) => sample.language === 'sh' && sample.code.includes(text));
  const env = { NODE: process.execPath, MLDSA: mldsaCommand };
  const script = `npx() { shift; "$NODE" "$MLDSA" "$@"; }\n${code}`;
  return succeed(['bash', '-ec', script], { cwd: project, env });
}

function edit(path, from, to) {
  const text = readFileSync(path, 'utf8');
  expect(text).toMatch(from);
  writeFileSync(path, text.replace(from, to));
}

let workshop;
beforeAll(async () => void (workshop = await openWorkshop()));
afterAll(() => workshop?.close());

test("each script in the guide is one of the example's files", () => {
  const scripts = samples.filter(({ language }) => language === 'js');
  expect(scripts).toHaveLength(6);
  for (const { code } of scripts) {
    const [, name] = code.match(/^\/\/ (.*)/);
    expect(code).toBe(readFileSync(join(root, 'examples/electron', name), 'utf8'));
  }
});

describe.each(Object.keys(PACKAGERS))('%s', (tool) => {
  let project, app;
  beforeAll(async () => {
    project = newProject(workshop);
    await followGuide('--out ../release.pem', project);
    await followGuide('--out ../licence.pem', project);
    app = await packageWith(tool, project);
  });

  test("packs no secret, and unpacks the target's release binary and nothing else", () => {
    expect(contentsOf(app)).toEqual(expectedContents(HERE));
    const unpacked = join(app.resources, 'app.asar.unpacked/node_modules/mldsa', HERE.file);
    expect(readFileSync(unpacked).equals(readFileSync(join(root, HERE.file)))).toBe(true);
  });

  test('makes an app that signs in a utility process and verifies in the main one', async () => {
    const { status, output } = await start(app, project, ['--file=package.json']);
    expect(output).toContain('Signed and verified package.json with ML-DSA-65');
    expect(status).toBe(0);
  });

  // electron-updater needs an app that electron-builder made.
  if (tool === 'electron-builder') {
    test('makes an app that takes a licence, unless it is altered or has expired', async () => {
      const open = async () => (await start(app, project, ['--licence=licence.json'])).output;
      expect(await open()).toContain('Licensed to Example Ltd until 2099-01-01.');
      edit(join(project, 'licence.json'), '2099', '2001');
      expect(await open()).toContain('the signature does not match');
      const sign = 'sign --key ../licence.pem --context signer/licence licence.json'.split(' ');
      await succeed([process.execPath, mldsaCommand, ...sign], { cwd: project });
      expect(await open()).toContain('the licence has expired');
    });

    test('makes an app that downloads an update only once it is signed', async (context) => {
      const feed = await startFeed();
      context.onTestFinished(feed.close);
      write(join(app.resources, 'app-update.yml'), toYaml(feed.generic));
      const [suffix, extension] = {
        linux: [HERE.arch === 'x64' ? '-linux' : `-linux-${HERE.arch}`, 'AppImage'],
        darwin: ['-mac', 'zip'],
        win32: ['', 'exe'],
      }[HERE.platform];
      const channelFile = join(project, `dist/latest${suffix}.yml`);
      const update = () => {
        feed.offer(readFileSync(channelFile));
        return start(app, project, ['--update'], { APPIMAGE: join(project, 'README.md') });
      };

      write(channelFile, toYaml(updateFor(`signer-2.0.0.${extension}`)));
      expect((await update()).output).toContain('refused: version "2.0.0" is not signed');
      expect(feed.downloads).toEqual([]);

      await followGuide('sign-update', project);
      const { output } = await update();
      expect(feed.downloads).toContain(`signer-2.0.0.${extension}`);
      // On macOS the download then goes to Squirrel, which refuses an app with no code signature.
      if (HERE.platform !== 'darwin')
        expect(output).toContain('Downloaded the signed version 2.0.0');
    });
  }

  test('fails when the target has no binary', async () => {
    rmSync(dirname(join(project, 'node_modules/mldsa', HERE.file)), { recursive: true });
    const lacking = `mldsa lacks ${HERE.platform}-${HERE.arch}`;
    await expect(packageWith(tool, project)).rejects.toThrow(lacking);
  });
});

test('careless settings are seen to pack the secrets and leave every binary in the asar', async () => {
  const project = newProject(workshop);
  edit(join(project, 'packager-options.mjs'), /ignore:[^]*afterCopy.*/, 'asar: {},');
  const { binaries, unpacked, withSecret } = contentsOf(
    await packageWith('@electron/packager', project),
  );
  expect(binaries).toHaveLength(TARGETS.length);
  expect({ unpacked, withSecret }).toEqual({ unpacked: [], withSecret: ['app.asar'] });
});
