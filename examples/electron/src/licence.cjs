// src/licence.cjs
const { readFileSync } = require('node:fs');
const { PublicKey } = require('mldsa');

const key = PublicKey.import(readFileSync(`${__dirname}/licence.pub`));

/** @param {string} path */
exports.readLicence = (path) => {
  const bytes = readFileSync(path);
  key.verifyOrThrow(bytes, readFileSync(`${path}.sig`), { context: 'signer/licence' });
  const licence = JSON.parse(bytes);
  if (Date.now() < Date.parse(licence.expires)) return licence;
  throw new Error('the licence has expired');
};
