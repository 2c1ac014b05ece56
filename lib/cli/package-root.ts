import { join } from 'node:path';

/** The command is one file, dist/cli/main.js. */
export const PACKAGE_ROOT = join(__dirname, '../..');
