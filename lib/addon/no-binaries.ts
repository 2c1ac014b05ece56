// Stands for bun-binaries.ts in every bundler but Bun's.
import { join } from 'node:path';

export const requireBinary = (): unknown => undefined;

/** Never called. ncc takes along a folder that is named so, but only in a file of ES2020 syntax. */
export const folderForNcc = (): string => join(__dirname + '/../../prebuilds');
