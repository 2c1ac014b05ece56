// The real electron-updater, gated, against a feed on the loopback address.
import { EventEmitter } from 'node:events';
import { MlDsaError } from 'mldsa';
import { requireSignedUpdates } from 'mldsa/electron-updater';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { fromYaml, PAYLOAD, sha512Of, startFeed, toYaml, updateFor } from './feed';
import { APP, KEYS, signed } from './signing';
import { download, newUpdater, UPDATERS } from './updater';

const feed = await startFeed();
afterAll(feed.close);

const UPDATE = updateFor('signer-2.0.0.AppImage');
const UNSIGNED = toYaml(UPDATE);
const GOOD = signed(UNSIGNED);
const OTHER = Buffer.from('what the release key never saw');
const otherFile = { url: 'other.AppImage', sha512: sha512Of(OTHER) };

/** Every signed field is in it. */
const FULL = signed(
  toYaml({
    ...UPDATE,
    files: [
      { ...UPDATE.files[0], blockMapSize: 9, isAdminRightsRequired: false },
      { url: 'signer.deb', sha512: UPDATE.sha512 },
    ],
    sha2: 'ab'.repeat(32),
    packages: { arm64: { path: 'signer.7z', sha512: UPDATE.sha512, size: 1 } },
    minimumSystemVersion: '1.0.0',
  }),
);
const NO_FILES = signed(toYaml({ ...UPDATE, files: [] }));
const ODD_NAME = signed(toYaml(updateFor('a folder/Sïgner_2 Setup+1%20.AppImage?a=b.c')));
const ROTATING = signed(GOOD, { keys: ['next', 'composite'] });
const CRLF = signed(UNSIGNED.replaceAll('\n', '\r\n'));
const OLDER = signed(toYaml(updateFor('signer.AppImage', '0.9.0')));
const FOR_NEWER_SYSTEMS = signed(toYaml({ ...UPDATE, minimumSystemVersion: '999.0.0' }));
const WEB_INSTALLER = signed(
  toYaml({ ...updateFor('a.exe'), packages: { x64: { path: 'a.7z', sha512: UPDATE.sha512 } } }),
  { name: 'latest.yml' },
);

const FOR_MACHINES = [
  ['latest.yml', { platform: 'win32', arch: 'x64' }, { platform: 'win32', arch: 'arm64' }],
  ['beta-mac.yml', { platform: 'darwin', arch: 'x64' }, { platform: 'darwin', arch: 'arm64' }],
  ['my-channel-linux.yml', { platform: 'linux', arch: 'x64' }],
  ['latest-linux-arm64.yml', { platform: 'linux', arch: 'arm64' }],
  ['latest-linux-arm.yml', { platform: 'linux', arch: 'arm' }],
].map(([name, ...machines]) => ({ name, machines, text: signed(UNSIGNED, { name }) }));

function altered(text, change) {
  const update = fromYaml(text);
  change(update);
  return toYaml(update);
}

const CHANGED = /changed after it was signed/;
const changed = (what, change, text = FULL) => [what, altered(text, change), CHANGED];
const withEntry = (change) => altered(GOOD, ({ mldsaSignatures: [entry] }) => change(entry));
const bySameKey = fromYaml(OLDER).mldsaSignatures[0].signature;
const aliases = Array.from(
  { length: 6 },
  (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(50)}]`,
);

const REFUSED = [
  ['no signature', UNSIGNED, /is not signed/],
  ['no signature and an older version', toYaml({ ...UPDATE, version: '0.1.0' }), /is not signed/],
  ...[[], {}, 'text', [null, 1, {}]].map((mldsaSignatures) => [
    `${JSON.stringify(mldsaSignatures)} for signatures`,
    toYaml({ ...UPDATE, mldsaSignatures }),
    /is not signed/,
  ]),
  ["a stranger's signature", signed(UNSIGNED, { keys: ['stranger'] }), /no key that this app/],
  [
    "a stranger's signature under our key's name",
    withEntry((entry) => {
      entry.signature = fromYaml(
        signed(UNSIGNED, { keys: ['stranger'] }),
      ).mldsaSignatures[0].signature;
    }),
    /is not valid/,
  ],
  ["another release's signature", withEntry((e) => (e.signature = bySameKey)), /is not valid/],
  ['a short signature', withEntry((e) => (e.signature = e.signature.slice(4))), /is not valid/],
  ['an empty signature', withEntry((e) => (e.signature = '')), /is not valid/],
  ['a signature for another app', signed(UNSIGNED, { app: `${APP}2` }), /not signed for com\./],

  changed('a later version', (u) => (u.version = '2.0.1')),
  changed('an old release under a new version', (u) => (u.version = '3.0.0'), OLDER),
  changed('another spelling of the version', (u) => (u.version = 'v2.0.0')),
  ...Object.entries({
    url: 'other.AppImage',
    sha512: otherFile.sha512,
    sha2: '00',
    size: String(PAYLOAD.length),
    blockMapSize: 10,
    isAdminRightsRequired: true,
    unheardOf: { a: [1] },
  }).map(([name, value]) => changed(`a file's ${name} changed`, (u) => (u.files[0][name] = value))),
  changed("a file's size removed", (u) => delete u.files[0].size),
  changed('the second file changed', (u) => (u.files[1].sha512 = otherFile.sha512)),
  changed('a file put first', (u) => u.files.unshift(otherFile)),
  changed('a file put last', (u) => u.files.push(otherFile)),
  changed('a file removed', (u) => u.files.pop()),
  changed('the files reordered', (u) => (u.files = u.files.toReversed())),
  changed('the files emptied', (u) => (u.files = [])),
  ...['files', 'path', 'sha512', 'sha2', 'packages', 'minimumSystemVersion'].map((name) =>
    changed(`${name} removed`, (u) => delete u[name]),
  ),
  ...['path', 'sha512', 'sha2'].map((name) =>
    changed(`${name} changed where it has no files`, (u) => (u[name] = 'other'), NO_FILES),
  ),
  changed('files added', (u) => (u.files = [otherFile]), NO_FILES),
  changed('packages added', (u) => (u.packages = { x64: { path: 'a', sha512: 'b' } }), GOOD),
  changed('a package moved', (u) => (u.packages = { x64: u.packages.arm64 })),
  changed("a package's path changed", (u) => (u.packages.arm64.path = 'other.7z')),
  changed("a package's sha512 changed", (u) => (u.packages.arm64.sha512 = otherFile.sha512)),
  changed('minimumSystemVersion raised', (u) => (u.minimumSystemVersion = '999.0.0')),
  changed('minimumSystemVersion added', (u) => (u.minimumSystemVersion = '999.0.0'), GOOD),
  ['a field merged in', `${GOOD}<<: { packages: { x64: { path: a, sha512: b } } }`, CHANGED],
  ['a __proto__ in a file', GOOD.replace('    size', '    __proto__: { a: 1 }\n$&'), CHANGED],

  ["a file's digest removed", altered(GOOD, (u) => delete u.files[0].sha512), /has no sha512/],
  ["a package's digest removed", altered(FULL, (u) => delete u.packages.arm64.sha512), /no sha512/],
  ['files that only look like a list', altered(GOOD, (u) => (u.files = { ...u.files })), /a list/],
  ['a value that JSON would turn to null', GOOD.replace(/size: \d+/, 'size: .nan'), /JSON cannot/],
  ['a value that JSON would turn to text', GOOD.replace(/size: \d+/, 'size: 2026-01-01'), /JSON/],
  ['a value that holds itself', `${GOOD}sha2: &a [*a]`, /too deeply nested/],
  ['aliases that multiply', `${GOOD}a0: &a0 text\n${aliases.join('\n')}\nsha2: *a6`, /too large/],
  ['text for its content', 'an error page', /not a plain mapping/],
];

describe.each(UPDATERS)('%s', (name) => {
  function gated({ keys = ['current'], provider = 'generic', ...machine } = {}) {
    const updater = newUpdater(name, feed[provider], machine);
    requireSignedUpdates(updater, { app: APP, keys: keys.map((key) => KEYS[key].publicKey) });
    return updater;
  }

  async function expectRefusal(updater, reason) {
    const offered = vi.fn();
    updater.on('update-available', offered);
    const error = await updater.checkForUpdates().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MlDsaError);
    expect(error).toMatchObject({
      code: 'InvalidSignature',
      message: expect.stringMatching(reason),
    });
    await expect(updater.downloadUpdate()).rejects.toThrow();
    expect(offered).not.toHaveBeenCalled();
    expect(feed.downloads).toEqual([]);
  }

  test('without the gate, it downloads whatever the server offers', async () => {
    feed.offer(
      altered(GOOD, (u) => (u.files = [otherFile])),
      OTHER,
    );
    expect(await download(newUpdater(name, feed.generic))).toEqual([OTHER]);
  });

  describe.each(['generic', 'github'])('from the %s provider', (provider) => {
    const unsignedEdits = { stagingPercentage: 100, releaseName: 'New', releaseNotes: 'a\nb' };
    test.each([
      ['a signed update', GOOD],
      ['one with every field', FULL],
      ['one with no files', NO_FILES],
      ['one with an odd name', ODD_NAME],
      ['one that was signed with CRLF', CRLF],
      ['one that got CRLF later', GOOD.replaceAll('\n', '\r\n')],
      ['one that was laid out anew', JSON.stringify(fromYaml(GOOD))],
      ['one with new notes', altered(GOOD, (u) => Object.assign(u, unsignedEdits))],
    ])('it downloads %s', async (_, text) => {
      feed.offer(text);
      expect(await download(gated({ provider }))).toEqual([PAYLOAD]);
    });

    // GitHub's provider fails by itself on what is no mapping.
    const cases = provider === 'github' ? REFUSED.slice(0, -1) : REFUSED;
    test.each(cases)('it refuses a channel file with %s', async (_, text, reason) => {
      feed.offer(text, OTHER);
      await expectRefusal(gated({ provider }), reason);
    });

    test('other bytes fail its own check of the signed digest, wherever a tag points', async () => {
      feed.offer(`${GOOD}tag: v6.6.6`, OTHER);
      await expect(download(gated({ provider }))).rejects.toThrow('checksum mismatch');
    });
  });

  test.each(['v2/another.AppImage#', 'v2/another.AppImage?', 'v2/another%2EAppImage#'])(
    'the tag %s cannot rename the download, as it does without the gate',
    async (tag) => {
      feed.offer(`${GOOD}tag: '${tag}'`);
      await expectRefusal(gated({ provider: 'github' }), /the name that was signed/);
      const { downloadPromise } = await newUpdater(name, feed.github).checkForUpdates();
      expect(Object.values(await downloadPromise)[0]).toMatch(/another\.AppImage$/);
    },
  );

  test("a private repository's asset may have a number, but no other name", async () => {
    const fromPrivate = () => {
      const updater = gated();
      updater.setFeedURL({ ...feed.github, private: true, token: 'a token' });
      return updater;
    };
    feed.offer(GOOD).asset = 'another.AppImage';
    await expectRefusal(fromPrivate(), /the name that was signed/);
    feed.offer(GOOD).asset = '123';
    expect(await download(fromPrivate())).toEqual([PAYLOAD]);
  });

  for (const machine of FOR_MACHINES.flatMap(({ machines }) => machines)) {
    test(`${machine.platform}-${machine.arch} takes only a file signed under its name`, async () => {
      const updater = Object.assign(gated(machine), { autoDownload: false });
      for (const { text, machines } of FOR_MACHINES) {
        feed.offer(text);
        const check = updater.checkForUpdates();
        if (machines.includes(machine)) expect((await check).updateInfo.version).toBe('2.0.0');
        else await expect(check).rejects.toThrow(`not signed for ${APP} on ${machine.platform}`);
      }
    });
  }

  test('it downloads both parts of a web installer', async () => {
    const windows = () =>
      Object.assign(gated({ kind: 'NsisUpdater', platform: 'win32' }), {
        disableWebInstaller: false,
      });
    feed.offer(WEB_INSTALLER);
    expect(await download(windows())).toEqual([PAYLOAD, PAYLOAD]);
  });

  test.each([[['current']], [['next']], [['composite']], [['stranger', 'next']]])(
    'while keys rotate, an app that trusts %s updates',
    async (keys) => {
      feed.offer(ROTATING);
      expect(await download(gated({ keys }))).toEqual([PAYLOAD]);
    },
  );

  test('an app that has dropped a key refuses it', async () => {
    feed.offer(GOOD);
    await expectRefusal(gated({ keys: ['next', 'composite'] }), /no key that this app trusts/);
  });

  test("a bad signature by one trusted key does not spoil another's", async () => {
    feed.offer(altered(ROTATING, (u) => (u.mldsaSignatures[0].signature = bySameKey)));
    expect(await download(gated({ keys: ['current', 'next'] }))).toEqual([PAYLOAD]);
  });

  test('a composite signature needs its classical half too', async () => {
    const cut = (entry) => (entry.signature = `${entry.signature.slice(0, -20)}${'A'.repeat(20)}`);
    feed.offer(altered(ROTATING, (u) => cut(u.mldsaSignatures[2])));
    await expectRefusal(gated({ keys: ['composite'] }), /is not valid/);
  });

  test("the updater's own checks still run", async () => {
    const held = [OLDER, `${GOOD}stagingPercentage: 0`];
    // The oldest has no such field.
    if (name !== UPDATERS[0]) held.push(FOR_NEWER_SYSTEMS);
    for (const text of held) {
      feed.offer(text);
      expect(await download(gated())).toEqual([]);
    }
    feed.offer(OLDER);
    expect(await download(Object.assign(gated(), { allowDowngrade: true }))).toEqual([PAYLOAD]);
  });

  test('no hook turns the gate off, set before or after, and each still has its say', async () => {
    const hooks = { isUpdateSupported: () => true, isUserWithinRollout: () => true };
    const updater = Object.assign(newUpdater(name, feed.generic), hooks);
    requireSignedUpdates(updater, { app: APP, keys: [KEYS.current.publicKey] });
    feed.offer(UNSIGNED);
    await expectRefusal(updater, /is not signed/);
    Object.assign(updater, hooks).removeAllListeners('update-available').setFeedURL(feed.github);
    expect(() => (updater.isUpdateAvailable = async () => true)).toThrow(TypeError);
    await expectRefusal(updater, /is not signed/);
    feed.offer(GOOD);
    updater.isUpdateSupported = () => false;
    expect(await download(updater)).toEqual(name === UPDATERS[0] ? [PAYLOAD] : []);
  });

  test('a listener cannot change what is downloaded', async () => {
    feed.offer(GOOD, OTHER);
    const updater = gated().on('update-available', (update) => (update.files = [otherFile]));
    await expect(download(updater)).rejects.toThrow(CHANGED);
    expect(feed.downloads).toEqual([]);
  });

  test('a second gate adds to the first', async () => {
    const updater = gated();
    requireSignedUpdates(updater, { app: APP, keys: [KEYS.stranger.publicKey] });
    feed.offer(signed(UNSIGNED, { keys: ['stranger'] }));
    await expectRefusal(updater, /no key that this app trusts/);
  });

  test('a late call gates a check that is under way or over, but not a download', async () => {
    const late = (updater) =>
      requireSignedUpdates(updater, { app: APP, keys: [KEYS.next.publicKey] });
    const [checking, checked, done] = [1, 2, 3].map(() => newUpdater(name, feed.generic));
    feed.offer(UNSIGNED);
    const check = checking.checkForUpdates();
    late(checking);
    await expect(check).rejects.toThrow('is not signed');

    await Object.assign(checked, { autoDownload: false }).checkForUpdates();
    late(checked);
    await expect(checked.downloadUpdate()).rejects.toThrow('is not signed');
    expect(feed.downloads).toEqual([]);

    await download(done);
    expect(() => late(done)).toThrow(/already begun a download/);
  });
});

test('version 7 installs a pending update only if the feed that confirms it is signed', async () => {
  const updater = newUpdater('electron-updater-next', feed.generic);
  requireSignedUpdates(updater, { app: APP, keys: [KEYS.current.publicKey] });
  const install = vi.spyOn(updater, 'doInstall').mockReturnValue(true);
  feed.offer(GOOD);
  await download(updater);
  updater.downloadedUpdateHelper.markInstallOnNextLaunchSync(updater.logger);
  feed.offer(UNSIGNED);
  await expect(updater.installPendingUpdateIfAvailable()).rejects.toThrow('is not signed');
  expect(install).not.toHaveBeenCalled();
  feed.offer(GOOD);
  expect(await updater.installPendingUpdateIfAvailable()).toBe(true);
});

test("fields that a custom provider's result inherits are refused", async () => {
  const update = fromYaml(GOOD);
  Object.setPrototypeOf(update.files[0], { isAdminRightsRequired: true });
  class updateProvider {
    setRequestHeaders() {}
    getLatestVersion = async () => update;
  }
  const updater = newUpdater('electron-updater', { provider: 'custom', updateProvider });
  requireSignedUpdates(updater, { app: APP, keys: [KEYS.current.publicKey] });
  await expect(updater.checkForUpdates()).rejects.toThrow(MlDsaError);
});

describe('the arguments', () => {
  const call = (options, updater = newUpdater('electron-updater', feed.generic)) => {
    requireSignedUpdates(updater, { app: APP, keys: [KEYS.current.publicKey], ...options });
    return updater;
  };

  test.each([
    ...['pem', 'der', 'jwk', 'raw'].map((format) => ['current', format]),
    ...['pem', 'der'].map((format) => ['composite', format]),
  ])('the %s key may be given as %s', async (key, format) => {
    feed.offer(ROTATING);
    expect(await download(call({ keys: [KEYS[key].publicKey.export(format)] }))).toEqual([PAYLOAD]);
  });

  test('a later change to the list of keys has no effect', async () => {
    const keys = [KEYS.next.publicKey];
    const updater = call({ keys });
    keys.push(KEYS.current.publicKey);
    feed.offer(GOOD);
    await expect(download(updater)).rejects.toThrow('no key that this app trusts');
  });

  test.each([
    [{ app: undefined }, /^app must be/],
    [{ app: '' }, /^app must be/],
    [{ keys: [] }, /^keys must be an array.*an empty one/],
    [{ keys: KEYS.current.publicKey }, /^keys must be an array/],
    [{ keys: [undefined] }, /got undefined/],
    [{ key: 1 }, /unknown option "key"/],
  ])('%o is a TypeError', (options, message) => {
    expect(() => call(options)).toThrow(TypeError);
    expect(() => call(options)).toThrow(message);
  });

  test('a private key has no place in an app', () => {
    expect(() => call({ keys: [KEYS.current.export('pem')] })).toThrow(/private key/);
    expect(() => call({ keys: [KEYS.composite.export('pem')] })).toThrow(/private key/);
    expect(() => call({ keys: [KEYS.current] })).toThrow(/private key/i);
    expect(() => call({ keys: ['release.pub'] })).toThrow(MlDsaError);
  });

  test("what is not electron-updater's cannot be gated", () => {
    const electrons = Object.assign(new EventEmitter(), { checkForUpdates() {}, setFeedURL() {} });
    for (const updater of [null, {}, 'autoUpdater', electrons]) {
      expect(() => call({}, updater)).toThrow(TypeError);
      expect(() => call({}, updater)).toThrow('cannot be gated');
    }
  });
});
