// src/updates.cjs
const { readFileSync } = require('node:fs');
const { autoUpdater } = require('electron-updater');
const { requireSignedUpdates } = require('mldsa/electron-updater');

requireSignedUpdates(autoUpdater, {
  app: 'com.example.signer',
  keys: [readFileSync(`${__dirname}/release.pub`)],
});

module.exports = { autoUpdater };
