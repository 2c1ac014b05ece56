// Electron's entry point: runs the probe in the main process, or with --utility in a utility process.
// @ts-expect-error: Electron is not installed where this is type-checked.
const { app, utilityProcess } = require('electron');
const { probe } = require('./probe.cjs');

const jobFile = String(process.argv.at(-1));

/** @returns {Promise<number>} the exit code */
async function run() {
  await app.whenReady();
  if (process.argv.includes('--utility')) {
    const child = utilityProcess.fork(require.resolve('./utility.cjs'), [jobFile]);
    return new Promise((resolve) => child.once('exit', resolve));
  }
  await probe(jobFile);
  return 0;
}

run().then(
  (code) => app.exit(code),
  (error) => {
    console.error(error);
    app.exit(1);
  },
);
