// Run in a project that has installed mldsa. Every entry point must load under both `import` and
// `require`, as one instance, and throw the main entry point's class of error.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const entries = Object.keys(require('mldsa/package.json').exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => path.replace('.', 'mldsa'));

for (const entry of entries) {
  const imported = await import(entry);
  for (const [name, value] of Object.entries(require(entry)))
    assert.equal(imported[name], value, `${name} of ${entry}`);
}

const { MlDsaError, PrivateKey } = await import('mldsa');
const key = PrivateKey.generate('ML-DSA-44');
for (const refused of [
  () => require('mldsa/composite').CompositePublicKey.import('none'),
  () => require('mldsa/legacy').LegacyPublicKey.import('none'),
  () => require('mldsa/hazmat').signInternal(key, Buffer.of(), Buffer.of()),
]) {
  assert.throws(refused, MlDsaError);
}
console.log('Every entry point loads.');
