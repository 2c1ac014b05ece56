// The entry points load the binary, which `--help` and `mldsa build` must be able to do without.
export const library = (): typeof import('../index') => require('../index');
