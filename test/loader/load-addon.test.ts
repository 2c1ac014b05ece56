import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { TARGETS } from '../../scripts/prebuilds/targets.mts';
import { runScript, withFolder } from '../support/process';
import { root } from '../support/resources';
import { BUILT, bundleLoader, CORE_FILE, layOut, LOCAL, PREBUILT, sourceBuild } from './support';

const addon = { copy: sourceBuild };

/** Gives the path that was loaded, from the package's root, or the error's message. */
function load(files, { before = '', loader = `./${CORE_FILE}`, ...options } = {}) {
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
    return runScript(script, { cwd: folder, ...options }).trim();
  });
}

describe('on this machine', () => {
  test('it loads the prebuilt binary', async () => {
    expect(await load({ [PREBUILT]: addon })).toBe(PREBUILT);
  });

  test.each([BUILT, LOCAL])(
    'a prebuilt binary never shadows %s, or stands in for it',
    async (own) => {
      expect(await load({ [PREBUILT]: addon, [own]: addon })).toBe(own);
      expect((await load({ [PREBUILT]: addon, [own]: 'broken' })).replaceAll('\\', '/')).toMatch(
        new RegExp(`cannot load .*${own} on`),
      );
    },
  );

  test.each([
    ['no binary', {}, 'has no binary'],
    ['a broken binary', { [PREBUILT]: 'broken' }, 'cannot load'],
  ])('with %s, the error names the platform and the remedy', async (_, files, problem) => {
    const message = await load(files);
    expect(message).toContain(problem);
    expect(message).toContain(`${process.platform}-${process.arch}`);
    expect(message).toMatch(/"mldsa build": run `node ".*main.js" build`$/);
  });
});

describe('in a bundle', () => {
  const loader = './app/bundle.js';
  const bundled = (options) => ({ [loader]: bundleLoader(options) });
  const bundle = bundled();

  test('it looks beside the bundle', async () => {
    expect(await load({ ...bundle, [`app/${PREBUILT}`]: addon }, { loader })).toBe(
      `app/${PREBUILT}`,
    );
  });

  test('it never looks above the bundle', async () => {
    const message = await load({ ...bundle, [PREBUILT]: addon, [BUILT]: addon }, { loader });
    expect(message).toContain('Copy node_modules/mldsa/prebuilds next to the bundle');
  });

  test("it ignores a source's path that the bundler wrote in, and leaves Error as it was", async () => {
    const files = bundled({
      define: { __filename: JSON.stringify(join(root, CORE_FILE)) },
    });
    const before = `
      const hook = (Error.prepareStackTrace = () => 'mine');
      Error.stackTraceLimit = 0;
      process.on('exit', () => assert(Error.prepareStackTrace === hook && Error.stackTraceLimit === 0))`;
    expect(await load({ ...files, [`app/${PREBUILT}`]: addon }, { loader, before })).toBe(
      `app/${PREBUILT}`,
    );
  });

  test('where it cannot find its own file, it does not fall back on the working folder', async () => {
    const files = { ...bundled({ define: { __filename: 'undefined' } }), [PREBUILT]: addon };
    const before = 'Object.freeze(Error)';
    expect(await load(files, { loader, before })).toContain('cannot tell which file it runs from');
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

test("Bun's bundler is shown every target's binaries, each under its own name", () => {
  const source = readFileSync(join(root, 'lib/addon/bun-binaries.ts'), 'utf8');
  const cases = source.matchAll(/case '(.*)':\s+return require\('\.\.\/\.\.\/\1'\)/g);
  expect([...cases].map(([, name]) => name).toSorted()).toEqual(
    TARGETS.flatMap(({ file }) => [file, file.replace(/node$/, 'local.node')]).toSorted(),
  );
});
