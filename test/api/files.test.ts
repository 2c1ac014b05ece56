// signFile and verifyFile, for plain and composite keys.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { CompositePrivateKey } from 'mldsa/composite';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { keyOf } from './support';

const SLICE = 512 * 1024;
const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'mldsa-files-')));
afterAll(() => fs.rmSync(folder, { recursive: true }));

let files = 0;
function fileOf(content) {
  const path = join(folder, `é #${files++}`);
  fs.writeFileSync(path, content);
  return path;
}

function newPipe() {
  const path = join(folder, `pipe ${files++}`);
  execFileSync('mkfifo', [path]);
  return path;
}

/** What this process has open in the folder. */
const openPaths = () =>
  fs.readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      const path = fs.readlinkSync(`/proc/self/fd/${descriptor}`);
      return path.startsWith(folder) ? [path] : [];
    } catch {
      return [];
    }
  });

const onLinux = test.runIf(process.platform === 'linux');

describe.each([
  ['a plain key', keyOf],
  ['a composite key', () => CompositePrivateKey.generate('MLDSA65-Ed25519-SHA512')],
])('%s', (_, newKey) => {
  const key = newKey();
  const { publicKey } = key;
  const options = { context: 'files' };

  test.each([0, 1, SLICE - 1, SLICE, SLICE + 1, 2 * SLICE])(
    'a file of %i bytes is its bytes',
    async (length) => {
      const content = randomBytes(length);
      const path = fileOf(content);
      expect(publicKey.verify(content, await key.signFile(path, options), options)).toBe(true);
      const signature = key.sign(content, options);
      expect(await publicKey.verifyFile(pathToFileURL(path), signature, options)).toBe(true);
      expect(await publicKey.verifyFile(path, signature)).toBe(false);
      expect(await publicKey.verifyFile(path, signature.subarray(1), options)).toBe(false);
    },
  );

  test('an error of the file system keeps its code, whatever the signature is', async () => {
    for (const [path, code] of [
      [join(folder, 'missing'), 'ENOENT'],
      [folder, 'EISDIR'],
    ]) {
      await expect(key.signFile(path)).rejects.toMatchObject({ code });
      await expect(publicKey.verifyFile(path, Buffer.alloc(1))).rejects.toMatchObject({ code });
    }
  });

  test('only a string or a file URL is a path', async () => {
    for (const path of [0, undefined, Buffer.from(fileOf('a')), new URL('data:,a'), 'a\0']) {
      await expect(key.signFile(path)).rejects.toThrow(TypeError);
      await expect(publicKey.verifyFile(path, key.sign('a'))).rejects.toThrow(TypeError);
    }
  });

  test('the other arguments are refused before the file is opened', async () => {
    const [missing, destroyed] = [join(folder, 'missing'), newKey()];
    destroyed.destroy();
    await expect(key.signFile(missing, { ctx: '' })).rejects.toThrow(TypeError);
    await expect(publicKey.verifyFile(missing, 'signature')).rejects.toThrow(TypeError);
    await expect(key.signFile(missing, { signal: AbortSignal.abort('no') })).rejects.toBe('no');
    await expect(destroyed.signFile(missing)).rejects.toMatchObject({ code: 'KeyDestroyed' });
    await expect(key.signFile(missing, { context: 'x'.repeat(256) })).rejects.toMatchObject({
      code: 'InvalidContext',
    });
  });

  test('a call that was accepted outlives destroy()', async () => {
    const own = newKey();
    const pending = own.signFile(fileOf('a'));
    own.destroy();
    expect(own.publicKey.verify('a', await pending)).toBe(true);
  });

  onLinux('the file is closed when the call settles', async () => {
    const path = fileOf('a');
    await key.signFile(path);
    await expect(key.signFile(folder)).rejects.toThrow(/EISDIR/);
    expect(openPaths()).toEqual([]);

    fs.truncateSync(path, 2 ** 33);
    const signal = AbortSignal.timeout(50);
    await expect(key.signFile(path, { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
    await vi.waitFor(() => expect(openPaths()).toEqual([]));
  });

  onLinux('a file that reports no size is read to its end', async () => {
    const signature = key.sign(fs.readFileSync('/proc/version'));
    expect(await publicKey.verifyFile('/proc/version', signature)).toBe(true);
  });

  onLinux('a pipe is read to its end', async () => {
    const [path, content] = [newPipe(), randomBytes(SLICE + 100_000)];
    const [made] = await Promise.all([key.signFile(path), fs.promises.writeFile(path, content)]);
    expect(publicKey.verify(content, made)).toBe(true);
  });

  onLinux(
    'an abort does not wait for a pipe, which is closed when it next gives data',
    async () => {
      const [path, controller] = [newPipe(), new AbortController()];
      const pending = key.signFile(path, { signal: controller.signal });
      const writer = await fs.promises.open(path, 'r+');
      await vi.waitFor(() => expect(openPaths()).toHaveLength(2));
      await turn();
      controller.abort('enough');
      await expect(pending).rejects.toBe('enough');
      await writer.write('a');
      await vi.waitFor(() => expect(openPaths()).toHaveLength(1));
      await writer.close();
    },
  );
});

test('signFile takes the options of signAsync', async () => {
  const [key, path] = [keyOf(), fileOf('a')];
  for (const options of [{ deterministic: true }, { random: randomBytes(32) }])
    expect(await key.signFile(path, options)).toEqual(key.sign('a', options));
});
