// Takes the place of the example's main script, and writes what it sees to a file.
require('./node-20.cjs');
const { once } = require('node:events');
const { writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { app, BrowserWindow, ipcMain, utilityProcess } = require('electron');
const { CompositePrivateKey } = require('mldsa/composite');
const { exercise } = require('./exercise.cjs');

const { composites, vectors, output } = JSON.parse(process.env.PROBE_JOB);
const child = join(__dirname, 'child.cjs');

async function inUtilityProcess() {
  const [result] = await once(utilityProcess.fork(child), 'message');
  return result;
}

/** Gives the results of the first load and of two reloads, which reuse the window's process. */
async function inWindow(preferences) {
  const webPreferences = { ...preferences, spellcheck: false };
  const window = new BrowserWindow({ show: false, webPreferences });
  window.webContents.on('render-process-gone', (_, { reason }) => fail(`the window: ${reason}`));
  const reload = () => window.reload();
  const results = [];
  for (const load of [() => window.loadFile(join(__dirname, 'page.html')), reload, reload]) {
    const loaded = once(window.webContents, 'did-finish-load');
    const [[, result]] = await Promise.all([once(ipcMain, 'result'), loaded, load()]);
    results.push(result);
  }
  return results;
}

function tryComposite(algorithm) {
  try {
    const key = CompositePrivateKey.generate(algorithm);
    const signature = key.sign('message').toString('base64');
    const isValid = key.publicKey.verify('message', Buffer.from(signature, 'base64'));
    return { algorithm, publicKey: key.publicKey.export('pem'), signature, isValid };
  } catch ({ name, code, message }) {
    return { algorithm, error: { name, code, message } };
  }
}

async function observe() {
  await app.whenReady();
  const packageRoot = dirname(require.resolve('mldsa/package.json'));
  const { runVectors } = require(join(packageRoot, 'dist/conformance/index.js'));
  return {
    versions: process.versions,
    packageRoot,
    main: await exercise(),
    utility: await inUtilityProcess(),
    preload: await inWindow({ preload: child, sandbox: false }),
    page: await inWindow({ nodeIntegration: true, contextIsolation: false }),
    composites: composites.map(tryComposite),
    vectors: await runVectors(vectors),
  };
}

function fail(error) {
  console.error(error);
  app.exit(1);
}

// Electron would show a dialog, and wait.
process.on('uncaughtException', fail);
observe()
  .then((seen) => writeFileSync(output, JSON.stringify(seen)))
  .then(() => app.exit(0), fail);
