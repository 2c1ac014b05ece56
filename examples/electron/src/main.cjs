// The main process. With --file=PATH, --licence=PATH or --update it opens no dialog, and prints.
const { join } = require('node:path');
const { app, dialog, utilityProcess } = require('electron');
const { backend, PublicKey } = require('mldsa');

const context = 'mldsa-electron-example/v1';
const given = ['file', 'licence', 'update'].find((name) => app.commandLine.hasSwitch(name));

/** @param {string} path @returns {Promise<{ publicKey: string, signature: Uint8Array }>} */
function signElsewhere(path) {
  const signer = utilityProcess.fork(join(__dirname, 'signer.cjs'));
  return new Promise((resolve, reject) => {
    signer.once('message', (reply) =>
      reply.error ? reject(new Error(reply.error)) : resolve(reply),
    );
    signer.once('exit', (code) => reject(new Error(`the signer ended with ${code}`)));
    signer.postMessage({ path, context });
  }).finally(() => signer.kill());
}

/** @param {string} name @param {string} title @returns {Promise<string>} */
async function choosePath(name, title) {
  const path = given
    ? app.commandLine.getSwitchValue(name)
    : (await dialog.showOpenDialog({ title })).filePaths[0];
  if (!path) throw new Error('no file was chosen');
  return path;
}

/** @returns {Promise<string>} */
async function signFile() {
  const path = await choosePath('file', 'Sign a file');
  const { publicKey, signature } = await signElsewhere(path);
  const key = PublicKey.import(publicKey);
  if (!(await key.verifyFile(path, signature, { context }))) {
    throw new Error(`${path} changed after it was signed`);
  }
  return `Signed and verified ${path} with ${key.algorithm} on the ${backend} back end.`;
}

/** @returns {Promise<string>} */
async function checkLicence() {
  const { readLicence } = require('./licence.cjs');
  const { name, expires } = readLicence(await choosePath('licence', 'Open a licence'));
  return `Licensed to ${name} until ${expires}.`;
}

/** @returns {Promise<string>} */
async function downloadUpdate() {
  const { autoUpdater } = require('./updates.cjs');
  autoUpdater.logger = null;
  // A real app would leave this on, or call quitAndInstall.
  autoUpdater.autoInstallOnAppQuit = false;
  const result = await autoUpdater.checkForUpdates();
  if (!result?.downloadPromise) return 'There is no update.';
  await result.downloadPromise;
  return `Downloaded the signed version ${result.updateInfo.version}.`;
}

const TASKS = { file: signFile, licence: checkLicence, update: downloadUpdate };

/** @returns {Promise<string>} */
async function chooseTask() {
  const buttons = ['Sign a file', 'Open a licence', 'Check for updates'];
  const { response } = await dialog.showMessageBox({ message: 'What shall it do?', buttons });
  return Object.keys(TASKS)[response];
}

/** @returns {Promise<void>} */
async function run() {
  await app.whenReady();
  const message = await TASKS[given ?? (await chooseTask())]();
  if (given) console.log(message);
  else await dialog.showMessageBox({ message });
}

run().then(
  () => app.exit(0),
  (error) => {
    if (given) console.error(error.message);
    else dialog.showErrorBox('That did not work', error.message);
    app.exit(1);
  },
);
