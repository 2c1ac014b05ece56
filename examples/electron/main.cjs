// The main process asks for a file, has it signed in another process, and verifies the signature.
// With --file=PATH it opens no dialog and prints the result.
const { createReadStream } = require('node:fs');
const { join } = require('node:path');
const { app, dialog, utilityProcess } = require('electron');
const { backend, PublicKey } = require('mldsa');

const context = 'mldsa-electron-example/v1';
const givenFile = app.commandLine.getSwitchValue('file');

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

/** @returns {Promise<void>} */
async function run() {
  await app.whenReady();
  const path = givenFile || (await dialog.showOpenDialog({ title: 'Sign a file' })).filePaths[0];
  if (path === undefined) return;

  const { publicKey, signature } = await signElsewhere(path);
  const key = PublicKey.import(publicKey);
  if (!(await key.verifyAsync(createReadStream(path), signature, { context }))) {
    throw new Error(`${path} changed after it was signed`);
  }
  const message = `Signed and verified ${path} with ${key.algorithm} on the ${backend} back end.`;
  if (givenFile) console.log(message);
  else await dialog.showMessageBox({ message, detail: `Key ${key.thumbprint()}` });
}

run().then(
  () => app.exit(0),
  (error) => {
    if (givenFile) console.error(error.message);
    else dialog.showErrorBox('The file was not signed', error.message);
    app.exit(1);
  },
);
