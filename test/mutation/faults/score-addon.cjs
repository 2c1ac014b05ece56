// Runs our own vectors on a copy of the package that mutate-core.mts made, and prints the score.
// Plain JavaScript, because it starts once for each fault and a compiler would double the cost.
const assert = require('node:assert/strict');
const { realpathSync } = require('node:fs');
const { join } = require('node:path');

const [copy = '', addon = '', mode] = process.argv.slice(2);

/** @type {string[]} */
const loaded = [];
const { dlopen } = process;
process.dlopen = (module, path) => {
  loaded.push(realpathSync(path));
  dlopen(module, path);
};

/** @type {typeof import('../../../dist/conformance/index.js')} */
const { Checker, loadCases, ownAdapter, ownFiles } = require(join(copy, 'dist/conformance'));

async function score() {
  let cases = ownFiles().flatMap((file) => loadCases(file));
  assert.deepEqual(loaded, [realpathSync(addon)]);
  if (mode === 'below-key-check') {
    // As valid cases, they must be signed, and to the byte.
    cases = cases
      .filter(({ result }) => result === 'acceptable')
      .map((testCase) => ({ ...testCase, result: 'valid' }));
  }
  const checker = new Checker({ ...ownAdapter(), errorCodes: false, strictKeys: mode === 'all' });
  let failed = 0;
  for (const testCase of cases) if ((await checker.check(testCase)).status !== 'passed') failed++;
  console.log(JSON.stringify({ ran: cases.length, failed }));
}

void score();
