// package.mjs
import { packager } from '@electron/packager';
import { options } from './packager-options.mjs';

await packager({ dir: '.', out: 'out', overwrite: true, ...options });
