// Supplies what an Electron with Node 18 lacks, which is below the package's floor.
const crypto = require('node:crypto');

crypto.hash ??= (name, data, encoding = 'hex') =>
  crypto.createHash(name).update(data).digest(encoding);
globalThis.crypto ??= crypto.webcrypto;
