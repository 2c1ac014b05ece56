// Runs our own vectors on a copy of the package that ../core.mts made, and prints the score.
// Plain JavaScript, because it starts once for each fault and a compiler would double the cost.
const assert = require('node:assert/strict');
const { realpathSync } = require('node:fs');
const { join } = require('node:path');

// The sound package follows the recipes, so a faulty signer still meets the right signatures.
const builder = require('../../../dist/conformance/index.js').ownAdapter();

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

/**
 * @param {import('../../../dist/conformance/index.js').Case[]} cases
 * @param {Partial<import('../../../dist/conformance/index.js').Adapter>} changes
 */
async function countFailures(cases, changes) {
  const checker = new Checker({ ...ownAdapter(), errorCodes: false, ...changes });
  let failed = 0;
  for (const testCase of cases) if ((await checker.check(testCase)).status !== 'passed') failed++;
  assert.deepEqual(loaded, [realpathSync(addon)]);
  return failed;
}

async function score() {
  const all = ownFiles().flatMap((file) => loadCases(file, () => builder));
  if (mode === 'below-key-check') {
    // As valid cases, they must be signed, and to the byte.
    const cases = all
      .filter(({ result }) => result === 'acceptable')
      .map((testCase) => ({ ...testCase, result: /** @type {const} */ ('valid') }));
    return { ran: cases.length, failed: await countFailures(cases, { strictKeys: false }) };
  }
  if (mode === 'signing') {
    // No key is exported, so only the bytes of a signature can give the fault away.
    const cases = all.filter(({ task, result }) => task.operation === 'sign' && result === 'valid');
    return {
      ran: cases.length,
      failed: await countFailures(cases, { deriveKeys: undefined }),
      unverified: await countFailures(cases, { deriveKeys: undefined, ownRandomness: true }),
    };
  }
  return { ran: all.length, failed: await countFailures(all, {}) };
}

void score().then((result) => console.log(JSON.stringify(result)));
