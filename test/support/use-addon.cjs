// Preloaded with --require: the package then loads the binary at MLDSA_TEST_ADDON, not its own.
const { basename } = require('node:path');

const dlopen = process.dlopen.bind(process);
const replacement = process.env['MLDSA_TEST_ADDON'];
if (replacement === undefined) throw new Error('MLDSA_TEST_ADDON is not set');

process.dlopen = (module, path, ...flags) =>
  dlopen(module, basename(path).startsWith('mldsa.') ? replacement : path, ...flags);
