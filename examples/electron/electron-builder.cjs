// electron-builder.cjs
const { existsSync } = require('node:fs');
const { Arch } = require('electron-builder');

// Without 'src', a list of exclusions would pack the whole project.
const files = (own) => ['src', `!**/mldsa/prebuilds/!(${own})/**`, '!**/mldsa.musl.*'];

module.exports = {
  appId: 'com.example.signer',
  publish: { provider: 'generic', url: 'https://example.com/signer' },
  asar: { smartUnpack: false },
  asarUnpack: '**/*.node',
  linux: { files: files('linux-${arch}') },
  win: { files: files('win32-${arch}') },
  mac: { files: files('darwin-*'), x64ArchFiles: 'mldsa*.node' },
  afterPack({ packager, appOutDir, arch }) {
    const own = `${packager.platform.nodeName}-${Arch[arch]}`;
    const modules = `${packager.getResourcesDir(appOutDir)}/app.asar.unpacked/node_modules`;
    if (arch !== Arch.universal && !existsSync(`${modules}/mldsa/prebuilds/${own}`)) {
      throw new Error(`mldsa lacks ${own}`);
    }
  },
};
