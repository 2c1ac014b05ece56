// Runs on the runtime under test, as `probe.cjs JOB.json`. It loads mldsa as any program would,
// runs the vectors, and writes what it saw to a file. The judging is done outside.
const assert = require('node:assert');
const { createHash } = require('node:crypto');
const { readFileSync, writeFileSync } = require('node:fs');
const { join, relative, sep, toNamespacedPath } = require('node:path');

/** @import { Job, Observation } from '../protocol.mts' with { 'resolution-mode': 'import' } */
/** @typedef {typeof import('../../../dist/index.js')} Mldsa */

const PACKAGE = join(__dirname, 'node_modules', 'mldsa');

/**
 * Loads the package, and watches which file its loader opens. With `job.loader`, the package is
 * told that it is on another platform, and the file that it picks is given to the test loader.
 * @param {Job} job @returns {{ mldsa: Mldsa, path: string }}
 */
function load({ loader }) {
  const { dlopen, platform } = process;
  let path = '';
  process.dlopen = (module, file) => {
    if (loader) Object.assign(module, { exports: { binary: file, hideSha3: loader.hideSha3 } });
    dlopen(module, loader?.path ?? file);
    path = file;
  };
  if (loader) Object.defineProperty(process, 'platform', { value: loader.platform });
  try {
    return { mldsa: require(PACKAGE), path };
  } finally {
    process.dlopen = dlopen;
    if (loader) Object.defineProperty(process, 'platform', { value: platform });
  }
}

/**
 * The vectors make only synchronous calls. These run the binary on the pool's threads too.
 * @param {Mldsa} mldsa
 */
async function checkAsyncCalls({ PrivateKey, verifyBatch }) {
  const key = PrivateKey.generate('ML-DSA-87');
  const { publicKey } = key;
  const messages = ['', 'a', 'b', 'c', Buffer.alloc(300_000, 'd')];
  const expected = messages.map((message) => key.sign(message, { deterministic: true }));
  assert.deepStrictEqual(await key.signBatch(messages, { deterministic: true }), expected);

  const signature = await key.signAsync('a');
  assert.strictEqual(await publicKey.verifyAsync('a', signature), true);
  const verdicts = await verifyBatch(
    messages.map((message) => ({ publicKey, message, signature })),
  );
  assert.deepStrictEqual(verdicts, [false, true, false, false, false]);
  key.destroy();
}

/** @returns {string} */
function runtimeName() {
  const name = ['bun', 'deno'].find((other) => other in process.versions) ?? 'node';
  return `${name} ${process.versions[name]}`;
}

/** @param {Job} job @returns {Promise<Observation>} */
async function observe(job) {
  if (job.backend) process.env['MLDSA_BACKEND'] = job.backend;
  else delete process.env['MLDSA_BACKEND'];
  const { mldsa, path } = load(job);
  const seen = {
    runtime: runtimeName(),
    path,
    file: relative(toNamespacedPath(PACKAGE), path).replaceAll(sep, '/'),
    sha256: createHash('sha256').update(readFileSync(path)).digest('hex'),
    backend: mldsa.backend,
    availableBackends: mldsa.availableBackends,
  };
  await checkAsyncCalls(mldsa);
  const { runVectors } = require(join(PACKAGE, 'dist/conformance/index.js'));
  const { total, passed, failed, skipped, suites, failures } = await runVectors(job.vectors);
  const counts = { total, passed, failed, skipped };
  return { ...seen, vectors: { counts, suites, failures: failures.slice(0, 5) } };
}

/** @param {string} jobFile */
async function probe(jobFile) {
  /** @type {Job} */
  const job = JSON.parse(readFileSync(jobFile, 'utf8'));
  writeFileSync(job.output, JSON.stringify(await observe(job)));
}

void probe(String(process.argv[2]));
