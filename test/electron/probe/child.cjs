// Runs as a utility process, a preload script or a page's script, and reports to the main process.
require('./node-20.cjs');

const report = process.parentPort
  ? (result) => process.parentPort.postMessage(result)
  : (result) => require('electron').ipcRenderer.send('result', result);

(async () => require('./exercise.cjs').exercise())().then(report, (error) =>
  report({ error: error.stack }),
);
