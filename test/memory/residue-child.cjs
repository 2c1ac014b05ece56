// Runs the cases that residue.ts has put in a folder, and then waits to be searched.
const assert = require('node:assert');
const { once } = require('node:events');
const { openSync, readFileSync, readSync, statSync, writeSync } = require('node:fs');
const { join } = require('node:path');
const { Readable } = require('node:stream');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');

const { watch, recordDraws, saveTraces } = require(process.env.MLDSA_WATCHER);
if (isMainThread) watch(process.env.MLDSA_TEST_ADDON);
require('../support/use-addon.cjs');

// The addon's functions run far down the stack, where the code that follows spares their frames.
const { dlopen } = process;
const PADDING = Array(4096);
process.dlopen = (module, path) => {
  dlopen(module, path);
  for (const [name, call] of Object.entries(module.exports)) {
    if (typeof call !== 'function' || name === 'wipeTraces') continue;
    module.exports[name] = (...args) => Reflect.apply(() => call(...args), undefined, PADDING);
  }
};

/** Passes on a call's result, and preserves what the call left in the registers and the stack. */
const traced = (result) => (saveTraces(), result);

const AsyncFunction = (async () => {}).constructor;

function runSteps(steps, inputs, drawn) {
  const scope = {
    ...require('mldsa'),
    ...inputs,
    assert,
    drawn,
    parentPort,
    Readable,
    require,
    traced,
  };
  return new AsyncFunction(...Object.keys(scope), steps)(...Object.values(scope)).then(traced);
}

/** The kernel makes the only copy, which a worker must share. */
function readInput(path, isShared) {
  const bytes = Buffer.from(new (isShared ? SharedArrayBuffer : ArrayBuffer)(statSync(path).size));
  readSync(openSync(path), bytes);
  return bytes;
}

async function runCases(folder) {
  const cases = JSON.parse(readFileSync(join(folder, 'cases.json')));
  for (const [index, { steps, names, inWorker }] of cases.entries()) {
    const fileOf = (name) => join(folder, `${index}.${name}`);
    const inputs = Object.fromEntries(
      names.map((name) => [name, readInput(fileOf(name), inWorker)]),
    );
    recordDraws(openSync(fileOf('draws'), 'w'));
    if (inWorker) {
      const worker = new Worker(__filename, { workerData: { steps, inputs } });
      await once(
        worker.on('message', () => worker.terminate()),
        'exit',
      );
    } else {
      await runSteps(steps, inputs, () => statSync(fileOf('draws')).size);
      // Jobs that were abandoned still have to come back.
      await once(process, 'beforeExit');
      await new Promise(setImmediate);
    }
    for (const bytes of Object.values(inputs)) bytes.fill(0);
  }
  writeSync(1, 'ready');
  readSync(0, Buffer.alloc(1));
}

void (isMainThread ? runCases(process.argv[2]) : runSteps(workerData.steps, workerData.inputs));
