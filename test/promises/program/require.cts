// The entry points of commit 52206e8, from CommonJS. Never edit this to make it pass.
import type * as Main from 'mldsa';
import type * as Hazmat from 'mldsa/hazmat';
import type * as Legacy from 'mldsa/legacy';
import type * as Noble from 'mldsa/noble';

const assert: typeof import('node:assert/strict') = require('node:assert/strict');
const main: typeof Main = require('mldsa');
const hazmat: typeof Hazmat = require('mldsa/hazmat');
const legacy: typeof Legacy = require('mldsa/legacy');
const noble: typeof Noble = require('mldsa/noble');

const seed = Buffer.alloc(32, 1);
const key = main.PrivateKey.fromSeed('ML-DSA-44', seed);
assert.ok(hazmat.verifyInternal(key.publicKey, Buffer.from('\0\0a'), key.sign('a')));
assert.ok(key.publicKey.export('raw').equals(noble.ml_dsa44.keygen(seed).publicKey));
assert.equal(legacy.LegacyPrivateKey.fromSeed('ML-DSA-44-ipd', seed).algorithm, 'ML-DSA-44-ipd');
assert.equal(require('mldsa/package.json').name, 'mldsa');
void import('mldsa').then(({ PrivateKey }) => {
  assert.equal(PrivateKey, main.PrivateKey);
  return console.log('kept');
});
