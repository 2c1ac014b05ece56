import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runScript, withFolder } from '../support/process';
import { root } from '../support/resources';
import { BUILT, layOut, PREBUILT, sourceBuild } from './support';

const addon = { copy: sourceBuild };

/** Gives the path that was loaded, from the package's root, or the error's message. */
function load(files, { before = '', loader = './dist/addon/load.js' } = {}) {
  return withFolder((folder) => {
    layOut(folder, files);
    const script = `${before};
      const loader = require(${JSON.stringify(loader)});
      try {
        loader.loadAddon();
        console.log(path.relative('.', loader.addonPath).replaceAll(path.sep, '/'));
      } catch (error) {
        console.log(error.message);
      }`;
    return runScript(script, { cwd: folder }).trim();
  });
}

describe('on this machine', () => {
  test('it loads the prebuilt binary', async () => {
    expect(await load({ [PREBUILT]: addon })).toBe(PREBUILT);
  });

  test('a prebuilt binary never shadows a source build, or stands in for a broken one', async () => {
    expect(await load({ [PREBUILT]: addon, [BUILT]: addon })).toBe(BUILT);
    expect(await load({ [PREBUILT]: addon, [BUILT]: 'broken' })).toMatch(/cannot load .*Release/);
  });

  test.each([
    ['no binary', {}, 'has no binary'],
    ['a broken binary', { [PREBUILT]: 'broken' }, 'cannot load'],
  ])('with %s, the error names the platform and the remedy', async (_, files, problem) => {
    const message = await load(files);
    expect(message).toContain(problem);
    expect(message).toContain(`${process.platform}-${process.arch}`);
    expect(message).toMatch(/compiler.*npm rebuild mldsa/);
  });
});

describe('in a bundle', () => {
  const loader = './app/bundle.js';
  const bundle = { [loader]: { copy: join(root, 'dist/addon/load.js') } };

  test('it looks beside the bundle', async () => {
    expect(await load({ ...bundle, [`app/${PREBUILT}`]: addon }, { loader })).toBe(
      `app/${PREBUILT}`,
    );
  });

  test('it never looks above the bundle', async () => {
    const message = await load({ ...bundle, [PREBUILT]: addon, [BUILT]: addon }, { loader });
    expect(message).toContain('Copy node_modules/mldsa/prebuilds next to the bundle');
  });
});

describe('on a pretended machine', () => {
  const files = Object.fromEntries(
    [
      'linux-arm64/mldsa.glibc',
      'linux-arm64/mldsa.musl',
      'darwin-arm64/mldsa',
      'win32-arm64/mldsa',
    ].map((name) => [`prebuilds/${name}.node`, '']),
  );

  /** Without `library`, /proc cannot be read. `refuses` is a file that will not load. */
  const on = (platform, { library, refuses = 'nothing' } = {}) =>
    load(files, {
      before: `
        Object.defineProperties(process, { platform: { value: '${platform}' }, arch: { value: 'arm64' } });
        process.dlopen = (_, file) => assert(!file.endsWith('${refuses}'));
        const { readFileSync } = fs, library = ${JSON.stringify(library)};
        fs.readFileSync = (file, ...rest) => {
          if (file !== '/proc/self/maps') return readFileSync(file, ...rest);
          assert(library);
          return '1000-2000 r-xp 0 08:01 7 /home/musl/node\\n3000-4000 r-xp 0 08:01 9 ' + library + '\\n';
        }`,
    });

  test.each([
    ['Debian', '/usr/lib/aarch64-linux-gnu/libc.so.6', 'glibc'],
    ['CentOS 7', '/usr/lib64/libc-2.17.so', 'glibc'],
    ['a system just upgraded', '/usr/lib64/libc.so.6 (deleted)', 'glibc'],
    ['Alpine', '/lib/ld-musl-aarch64.so.1', 'musl'],
    ["Debian's musl", '/usr/lib/aarch64-linux-musl/libc.so', 'musl'],
    ['Void and OpenWrt', '/usr/lib/libc.so', 'musl'],
  ])('%s, with %s, gets %s', async (_, library, libc) => {
    expect(await on('linux', { library })).toBe(`prebuilds/linux-arm64/mldsa.${libc}.node`);
  });

  test('without /proc, the binary that loads decides', async () => {
    expect(await on('linux')).toBe('prebuilds/linux-arm64/mldsa.musl.node');
    expect(await on('linux', { refuses: 'musl.node' })).toBe(
      'prebuilds/linux-arm64/mldsa.glibc.node',
    );
  });

  test.each(['darwin', 'win32'])('%s gets its own', async (platform) => {
    expect(await on(platform)).toBe(`prebuilds/${platform}-arm64/mldsa.node`);
  });

  test('another system gets an error that names it', async () => {
    expect(await on('freebsd')).toContain('has no binary for freebsd-arm64');
  });
});
