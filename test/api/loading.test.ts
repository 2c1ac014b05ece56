import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { availableBackends } from 'mldsa';
import { expect, test } from 'vitest';
import { run, runScript, withFolder } from '../support/process';
import { ENTRIES, node26 } from '../support/resources';
import { hex, keyOf } from './support';

const backendWith = (MLDSA_BACKEND) =>
  runScript(`process.stdout.write(require('mldsa').backend)`, { env: { MLDSA_BACKEND } });

test('the fastest back end is the default, and MLDSA_BACKEND picks another', () => {
  expect(availableBackends.at(-1)).toBe('portable');
  expect(backendWith('')).toBe(availableBackends[0]);
  for (const name of availableBackends) expect(backendWith(name)).toBe(name);
});

test('a back end that is unknown, or that this CPU lacks, is an error at load', () => {
  const lacking = ['avx2', 'avx512', 'neon'].filter((name) => !availableBackends.includes(name));
  for (const name of ['sse', ...lacking])
    expect(() => backendWith(name)).toThrow(`MLDSA_BACKEND is "${name}"`);
});

test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'the back ends are those that the kernel reports',
  () => {
    const flags = readFileSync('/proc/cpuinfo', 'utf8')
      .match(/^flags.*/m)[0]
      .split(' ');
    const avx512 = ['f', 'bw', 'dq', 'vl', 'vbmi'].map((name) => `avx512${name}`);
    const needs = { avx512, avx2: ['avx2', 'bmi1', 'bmi2'], portable: [] };
    expect(availableBackends).toEqual(
      Object.keys(needs).filter((name) => needs[name].every((flag) => flags.includes(flag))),
    );
  },
);

test('import and require give one instance', () => {
  const script = `import('mldsa').then((m) => console.log(m.PrivateKey === require('mldsa').PrivateKey, m.backend === require('mldsa').backend))`;
  expect(runScript(script)).toBe('true true\n');
});

test.each(ENTRIES)('%s loads nothing but entry points and the core', (entry) => {
  const script = `require('${entry}'); console.log(Object.keys(require.cache).map((file) => path.basename(file, '.js')).join())`;
  const bundles = ['mldsa-core', 'index', ...ENTRIES.map((name) => name.slice('mldsa/'.length))];
  const loaded = runScript(script).trim().split(',');
  expect(loaded).toContain('mldsa-core');
  expect(bundles).toEqual(expect.arrayContaining(loaded));
});

test('a first signature loads none of node:crypto, node:os and node:stream', ({ skip }) => {
  if (!process.getBuiltinModule) skip('this Node cannot load them later');
  return withFolder((folder) => {
    const script = `
      const loaded = () => process.moduleLoadList.filter((name) => /^NativeModule (crypto|os|stream)$/.test(name));
      const { PrivateKey } = require(${JSON.stringify(process.cwd())});
      const key = PrivateKey.import(PrivateKey.generate('ML-DSA-44').export('pem'));
      key.publicKey.verify('m', key.sign('m'));
      const before = loaded();
      key.publicKey.thumbprint();
      console.log(before.length, loaded().length);`;
    // --eval would load them ahead.
    writeFileSync(join(folder, 'first.cjs'), script);
    expect(run(process.execPath, [join(folder, 'first.cjs')])).toMatch(/^0 [12]/);
  });
});

test("every entry point throws the main one's MlDsaError, and stack traces name our functions", () => {
  const script = `
    const { MlDsaError, PrivateKey } = require('mldsa');
    const calls = [
      () => PrivateKey.import(''),
      () => require('mldsa/legacy').LegacyPrivateKey.import(''),
      () => require('mldsa/composite').CompositePublicKey.import(''),
      () => require('mldsa/hazmat').signInternal(PrivateKey.generate('ML-DSA-44'), Buffer.of(), Buffer.of()),
    ];
    Error.stackTraceLimit = 99;
    for (const call of calls) try { call(); } catch (error) { console.log(error instanceof MlDsaError, error.stack); }`;
  const output = runScript(script);
  expect(output.match(/^true MlDsaError/gm)).toHaveLength(4);
  for (const name of ['PrivateKey.import', 'importPublicKey', 'signInternal'])
    expect(output).toContain(name);
});

test.each(ENTRIES)('the classes and functions of %s keep their names', (entry) => {
  const script = `console.log(Object.entries(require('${entry}')).filter(([name, value]) => typeof value === 'function' && value.name !== name))`;
  expect(runScript(script)).toBe('[]\n');
});

test('worker threads sign at the same time as the main thread', () => {
  const sign = `require('mldsa').PrivateKey.fromSeed('ML-DSA-44', Buffer.alloc(32, 7)).signAsync('a', { deterministic: true }).then((s) => s.toString('hex'))`;
  const script = `
    const { Worker } = require('node:worker_threads');
    const source = ${JSON.stringify(`${sign}.then((s) => require('node:worker_threads').parentPort.postMessage(s))`)};
    const workers = [1, 2, 3].map(() => new Promise((resolve) => new Worker(source, { eval: true }).on('message', resolve)));
    Promise.all([...workers, ${sign}]).then((all) => console.log(JSON.stringify(all)));`;
  expect(JSON.parse(runScript(script))).toEqual(
    Array(4).fill(hex(keyOf().sign('a', { deterministic: true }))),
  );
});

test('the tables of constants are what their generators make', () => {
  expect(run(process.execPath, ['--import', 'tsx', 'scripts/tables/generate.mts', '--check'])).toBe(
    '',
  );
});

node26.test('OpenSSL verifies our signatures and we verify its, on every back end', () => {
  const script = `
    const crypto = require('node:crypto');
    const { PrivateKey } = require('mldsa');
    const verdicts = ['ML-DSA-44', 'ML-DSA-65', 'ML-DSA-87'].flatMap((algorithm) => {
      const { privateKey, publicKey } = crypto.generateKeyPairSync(algorithm.toLowerCase());
      const ours = PrivateKey.fromSeed(algorithm, Buffer.from(privateKey.export({ format: 'jwk' }).priv, 'base64url'));
      const message = Buffer.from('message');
      return [crypto.verify(null, message, publicKey, ours.sign(message)), ours.publicKey.verify(message, crypto.sign(null, message, privateKey))];
    });
    console.log(JSON.stringify(verdicts));`;
  for (const MLDSA_BACKEND of availableBackends) {
    expect(JSON.parse(runScript(script, { node: node26.path, env: { MLDSA_BACKEND } }))).toEqual(
      Array(6).fill(true),
    );
  }
});
